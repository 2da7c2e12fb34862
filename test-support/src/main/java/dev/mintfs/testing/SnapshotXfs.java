package dev.mintfs.testing;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.bio.MintException;
import dev.mintfs.xfs.Blocks;
import dev.mintfs.xfs.Capabilities;
import dev.mintfs.xfs.Evidence;
import dev.mintfs.xfs.Feature;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Options;
import dev.mintfs.xfs.PlannedFile;
import dev.mintfs.xfs.Stat;
import dev.mintfs.xfs.Volume;
import dev.mintfs.xfs.Xfs;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.CRC32C;

/**
 * A driver for the corners of the contract that FAT and Minix leave out. Its format has no
 * signature, no times and only two DOS flags, but extended attributes and large device numbers.
 *
 * <p>The volume lives in memory. A sync stores all of it in the older half of the drive, behind a
 * serial number, a length and a checksum.
 */
public class SnapshotXfs implements Xfs {
  static final int BLOCK = 512;
  private static final int HEADER = 16;

  @Override
  public String name() {
    return "snapshot";
  }

  @Override
  public int bioVersion() {
    return 3;
  }

  @Override
  public int bioRevision() {
    return 0;
  }

  @Override
  public boolean usesPartialSector() {
    return true;
  }

  @Override
  public Evidence probe(Bio bio, Di di) {
    return Evidence.NONE;
  }

  @Override
  public List<String> formatTypes() {
    return List.of("snapshot");
  }

  @Override
  public Volume mount(Bio bio, Di di, Options options) throws IOException {
    Halves halves = new Halves(bio, di);
    return new SnapshotVolume(halves, halves.load(), capabilities());
  }

  @Override
  public void format(Bio bio, Di di, String type, Options options, List<PlannedFile> contents)
      throws IOException {
    Halves halves = new Halves(bio, di);
    Map<Long, SnapshotNode> empty =
        Map.of(0L, new SnapshotNode(Stat.builder(NodeType.DIRECTORY).build()));
    halves.store(empty);
    halves.store(empty);
  }

  /** Returns what its volumes declare. */
  protected Capabilities capabilities() {
    return Capabilities.of(Feature.WRITE, Feature.DIRECTORIES, Feature.HARD_LINKS, Feature.SYMLINKS)
        .with(Feature.SPECIAL_FILES, Feature.LARGE_DEVICE_NUMBERS, Feature.POSIX_ATTRIBUTES)
        .with(Feature.HOLES, Feature.EXTENDED_ATTRIBUTES)
        .withoutTimes()
        .withDosFlags(Stat.READ_ONLY | Stat.SYSTEM)
        .withMaxNameLength(60)
        .withMaxFileSize(1L << 40);
  }

  /** The same format, from a driver that cannot write. */
  public static final class ReadOnly extends SnapshotXfs {
    @Override
    public String name() {
      return "frozen";
    }

    @Override
    public List<String> formatTypes() {
      return List.of();
    }

    @Override
    protected Capabilities capabilities() {
      return Capabilities.of(Feature.DIRECTORIES).withoutTimes();
    }
  }

  /** The two places for a snapshot. */
  static final class Halves {
    private final Blocks blocks;
    private final long size;
    private long serial;

    Halves(Bio bio, Di di) throws IOException {
      blocks = new Blocks(bio, di, 0, BLOCK);
      size = di.sizeInBytes() / BLOCK / 2 * BLOCK;
      if (room() <= SnapshotVolume.TABLE_BYTES) {
        throw MintException.damaged("the drive is too small");
      }
    }

    long room() {
      return size - HEADER;
    }

    Map<Long, SnapshotNode> load() throws IOException {
      byte[] newest = null;
      for (long start : new long[] {0, size}) {
        ByteBuffer header = blocks.readBytes(start, HEADER);
        int length = header.getInt(8);
        if (length > 0 && length <= room() && header.getLong(0) > serial) {
          byte[] bytes = blocks.readBytes(start + HEADER, length).array();
          if (header.getInt(12) == checksum(bytes)) {
            newest = bytes;
            serial = header.getLong(0);
          }
        }
      }
      if (newest == null) {
        throw MintException.damaged("neither half holds a snapshot");
      }
      DataInputStream in = new DataInputStream(new ByteArrayInputStream(newest));
      Map<Long, SnapshotNode> nodes = new TreeMap<>();
      while (in.available() > 0) {
        nodes.put(in.readLong(), SnapshotNode.read(in));
      }
      return nodes;
    }

    void store(Map<Long, SnapshotNode> nodes) throws IOException {
      ByteArrayOutputStream buffer = new ByteArrayOutputStream();
      DataOutputStream out = new DataOutputStream(buffer);
      for (Map.Entry<Long, SnapshotNode> node : nodes.entrySet()) {
        if (node.getValue().links > 0) {
          out.writeLong(node.getKey());
          node.getValue().write(out);
        }
      }
      byte[] bytes = buffer.toByteArray();
      ByteBuffer half =
          ByteBuffer.allocate(HEADER + bytes.length)
              .putLong(serial + 1)
              .putInt(bytes.length)
              .putInt(checksum(bytes))
              .put(bytes);
      blocks.appendBytes((serial & 1) * size, half.flip());
      blocks.sync();
      serial++;
    }

    private static int checksum(byte[] bytes) {
      CRC32C sum = new CRC32C();
      sum.update(bytes);
      return (int) sum.getValue();
    }
  }
}
