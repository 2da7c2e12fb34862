package dev.mintfs.testing;

import static dev.mintfs.testing.SnapshotXfs.BLOCK;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.xfs.Capabilities;
import dev.mintfs.xfs.Space;
import dev.mintfs.xfs.Stat;
import dev.mintfs.xfs.Volume;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A volume of a {@link SnapshotXfs}. Its limits make sure that a snapshot fits in half of the
 * drive.
 */
final class SnapshotVolume implements Volume {
  private static final int MAX_NODES = 100;
  private static final int MAX_NAMES = 200;
  private static final int MAX_TARGET = 300;

  /** The most that nodes and names take. */
  static final int TABLE_BYTES = MAX_NODES * (64 + MAX_TARGET) + MAX_NAMES * 200;

  private final SnapshotXfs.Halves halves;
  private final Map<Long, SnapshotNode> nodes;
  private final Capabilities capabilities;
  private boolean changed;

  SnapshotVolume(
      SnapshotXfs.Halves halves, Map<Long, SnapshotNode> nodes, Capabilities capabilities) {
    this.halves = halves;
    this.nodes = nodes;
    this.capabilities = capabilities;
  }

  @Override
  public Capabilities capabilities() {
    return capabilities;
  }

  @Override
  public String type() {
    return "Snapshot";
  }

  @Override
  public long root() {
    return 0;
  }

  @Override
  public void list(long directory, long cursor, EntryVisitor visitor) {
    for (Map.Entry<Long, SnapshotNode.Name> slot :
        node(directory).names.tailMap(cursor).entrySet()) {
      if (!visitor.visit(slot.getValue().text(), slot.getValue().node(), slot.getKey() + 1)) {
        return;
      }
    }
  }

  @Override
  public Stat stat(long number) {
    SnapshotNode node = node(number);
    return node.attributes.toBuilder()
        .size(node.size)
        .links(node.links)
        .allocated(node.usedBlocks() * BLOCK)
        .build();
  }

  @Override
  public void read(long file, long position, ByteBuffer buffer) {
    for (long at = position; buffer.hasRemaining(); at += BLOCK - at % BLOCK) {
      int within = (int) (at % BLOCK);
      buffer.put(
          node(file).blocks.getOrDefault(at / BLOCK, new byte[BLOCK]),
          within,
          Math.min(BLOCK - within, buffer.remaining()));
    }
  }

  @Override
  public void mapFile(long file, long position, RunVisitor visitor) {
    for (long block : node(file).blocks.tailMap(position / BLOCK).keySet()) {
      long start = Math.max(position, block * BLOCK);
      if (!visitor.visit(
          start, Math.min(node(file).size, (block + 1) * BLOCK) - start, RunVisitor.UNKNOWN)) {
        return;
      }
    }
  }

  @Override
  public String readLink(long link) {
    return node(link).target;
  }

  @Override
  public List<String> listXattrs(long node) {
    return List.copyOf(node(node).xattrs.keySet());
  }

  @Override
  public byte @Nullable [] getXattr(long node, String name) {
    return node(node).xattrs.get(name);
  }

  @Override
  public Space space() {
    long total = (halves.room() - TABLE_BYTES) / (BLOCK + Long.BYTES);
    long used = nodes.values().stream().mapToLong(SnapshotNode::usedBlocks).sum();
    return new Space(BLOCK, total, total - used, MAX_NODES, MAX_NODES - nodes.size());
  }

  @Override
  public long create(long directory, String name, Stat initial) throws IOException {
    requireRoom(nodes.size() < MAX_NODES);
    long node = 1;
    while (nodes.containsKey(node)) {
      node++;
    }
    addName(directory, name, node);
    nodes.put(node, new SnapshotNode(initial));
    return node;
  }

  @Override
  public long symlink(long directory, String name, String target, Stat initial) throws IOException {
    int length = target.getBytes(UTF_8).length;
    if (length > MAX_TARGET) {
      throw new MintException(ErrorCode.ENAMETOOLONG);
    }
    long link = create(directory, name, initial);
    node(link).target = target;
    node(link).size = length;
    return link;
  }

  @Override
  public void link(long directory, String name, long node) throws IOException {
    addName(directory, name, node);
    node(node).links++;
  }

  @Override
  public void write(long file, long position, ByteBuffer buffer) throws IOException {
    long end = position + buffer.remaining();
    long first = position / BLOCK;
    long last = (end - 1) / BLOCK;
    requireRoom(
        last + 1 - first - node(file).blocks.subMap(first, last + 1).size()
            <= space().freeBlocks());
    SnapshotNode node = changing(file);
    for (long at = position; at < end; at += BLOCK - at % BLOCK) {
      int within = (int) (at % BLOCK);
      buffer.get(
          node.blocks.computeIfAbsent(at / BLOCK, block -> new byte[BLOCK]),
          within,
          Math.min(BLOCK - within, buffer.remaining()));
    }
    node.size = Math.max(node.size, end);
  }

  @Override
  public void truncate(long file, long size) {
    SnapshotNode node = changing(file);
    node.blocks.tailMap((size + BLOCK - 1) / BLOCK).clear();
    Arrays.fill(
        node.blocks.getOrDefault(size / BLOCK, new byte[BLOCK]),
        (int) (size % BLOCK),
        BLOCK,
        (byte) 0);
    node.size = size;
  }

  @Override
  public void setAttributes(long node, Stat wanted) {
    changing(node).attributes = SnapshotNode.storable(wanted);
  }

  @Override
  public void setXattr(long node, String name, byte[] value) throws IOException {
    if (name.startsWith("system.") && !name.startsWith("system.posix_acl_")) {
      throw new MintException(ErrorCode.ENOSYS, "Snapshot cannot hold " + name);
    }
    requireRoom(
        SnapshotNode.blocksFor(name, value) - SnapshotNode.blocksFor(name, getXattr(node, name))
            <= space().freeBlocks());
    changing(node).xattrs.put(name, value);
  }

  @Override
  public void removeXattr(long node, String name) {
    changing(node).xattrs.remove(name);
  }

  @Override
  public void rename(long fromDirectory, String fromName, long toDirectory, String toName)
      throws IOException {
    long node = lookup(fromDirectory, fromName);
    if (lookup(toDirectory, toName) != NONE) {
      remove(toDirectory, toName);
    }
    remove(fromDirectory, fromName);
    link(toDirectory, toName, node);
  }

  @Override
  public void remove(long directory, String name) throws IOException {
    node(lookup(directory, name)).links--;
    changing(directory).names.values().removeIf(slot -> slot.text().equals(name));
  }

  @Override
  public void release(long node) {
    nodes.remove(node);
  }

  @Override
  public void sync() throws IOException {
    if (changed) {
      halves.store(nodes);
      changed = false;
    }
  }

  private void addName(long directory, String name, long node) throws MintException {
    requireRoom(nodes.values().stream().mapToInt(any -> any.names.size()).sum() < MAX_NAMES);
    NavigableMap<Long, SnapshotNode.Name> names = changing(directory).names;
    names.put(names.isEmpty() ? 0 : names.lastKey() + 1, new SnapshotNode.Name(name, node));
  }

  private SnapshotNode node(long number) {
    return Objects.requireNonNull(nodes.get(number));
  }

  private SnapshotNode changing(long number) {
    changed = true;
    return node(number);
  }

  private static void requireRoom(boolean enough) throws MintException {
    if (!enough) {
      throw new MintException(ErrorCode.ENOSPC);
    }
  }
}
