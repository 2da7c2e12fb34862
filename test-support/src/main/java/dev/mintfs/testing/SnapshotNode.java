package dev.mintfs.testing;

import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Stat;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A node of a {@link SnapshotXfs}, and its stored form. */
final class SnapshotNode {
  /** The type, the device, and what can be set. */
  Stat attributes;

  long size;
  int links = 1;
  String target = "";
  final NavigableMap<Long, byte[]> blocks = new TreeMap<>();
  final Map<String, byte[]> xattrs = new TreeMap<>();

  /** A directory's names by their slots, which serve as cursors. */
  final NavigableMap<Long, Name> names = new TreeMap<>();

  record Name(String text, long node) {}

  SnapshotNode(Stat initial) {
    attributes = storable(initial);
  }

  static Stat storable(Stat stat) {
    return Stat.builder(stat.type())
        .mode(stat.mode())
        .uid(stat.uid())
        .gid(stat.gid())
        .device(stat.major(), stat.minor())
        .dosFlags(stat.dosFlags() & (Stat.READ_ONLY | Stat.SYSTEM))
        .build();
  }

  static int blocksFor(String name, byte @Nullable [] value) {
    return value == null ? 0 : 1 + (3 * name.length() + value.length) / SnapshotXfs.BLOCK;
  }

  long usedBlocks() {
    long used = blocks.size();
    for (Map.Entry<String, byte[]> xattr : xattrs.entrySet()) {
      used += blocksFor(xattr.getKey(), xattr.getValue());
    }
    return used;
  }

  static SnapshotNode read(DataInputStream in) throws IOException {
    Stat.Builder stat =
        Stat.builder(NodeType.ofMode(in.readChar()).orElseThrow())
            .mode(in.readChar())
            .uid(in.readInt())
            .gid(in.readInt());
    SnapshotNode node =
        new SnapshotNode(stat.device(in.readLong()).dosFlags(in.readByte()).build());
    node.size = in.readLong();
    node.links = in.readInt();
    node.target = in.readUTF();
    for (int left = in.readInt(); left > 0; left--) {
      node.blocks.put(in.readLong(), in.readNBytes(SnapshotXfs.BLOCK));
    }
    for (int left = in.readInt(); left > 0; left--) {
      node.xattrs.put(in.readUTF(), in.readNBytes(in.readInt()));
    }
    for (int left = in.readInt(); left > 0; left--) {
      node.names.put(in.readLong(), new Name(in.readUTF(), in.readLong()));
    }
    return node;
  }

  void write(DataOutputStream out) throws IOException {
    out.writeChar(attributes.type().modeBits());
    out.writeChar(attributes.mode());
    out.writeInt(attributes.uid());
    out.writeInt(attributes.gid());
    out.writeLong(attributes.device());
    out.writeByte(attributes.dosFlags());
    out.writeLong(size);
    out.writeInt(links);
    out.writeUTF(target);
    out.writeInt(blocks.size());
    for (Map.Entry<Long, byte[]> block : blocks.entrySet()) {
      out.writeLong(block.getKey());
      out.write(block.getValue());
    }
    out.writeInt(xattrs.size());
    for (Map.Entry<String, byte[]> xattr : xattrs.entrySet()) {
      out.writeUTF(xattr.getKey());
      out.writeInt(xattr.getValue().length);
      out.write(xattr.getValue());
    }
    out.writeInt(names.size());
    for (Map.Entry<Long, Name> name : names.entrySet()) {
      out.writeLong(name.getKey());
      out.writeUTF(name.getValue().text);
      out.writeLong(name.getValue().node);
    }
  }
}
