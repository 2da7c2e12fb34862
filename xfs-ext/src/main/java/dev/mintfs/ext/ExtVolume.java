package dev.mintfs.ext;

import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.util.Objects.requireNonNull;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.ext.directory.Namespace;
import dev.mintfs.ext.directory.Structures;
import dev.mintfs.ext.format.FormatPlan;
import dev.mintfs.ext.layout.Attributes;
import dev.mintfs.ext.layout.Geometry;
import dev.mintfs.ext.layout.HeldBlock;
import dev.mintfs.ext.layout.Inode;
import dev.mintfs.ext.layout.Superblock;
import dev.mintfs.ext.layout.VolumeIo;
import dev.mintfs.ext.layout.WriteOrder;
import dev.mintfs.ext.recognition.Opening;
import dev.mintfs.ext.space.Allocator;
import dev.mintfs.ext.space.Transactions;
import dev.mintfs.parts.BootBlock;
import dev.mintfs.xfs.BootCode;
import dev.mintfs.xfs.Capabilities;
import dev.mintfs.xfs.Feature;
import dev.mintfs.xfs.Options;
import dev.mintfs.xfs.Space;
import dev.mintfs.xfs.Stat;
import dev.mintfs.xfs.Volume;
import dev.mintfs.xfs.Volume.EntryVisitor;
import dev.mintfs.xfs.Volume.SpaceVisitor;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A mounted volume. A node is an inode number. */
final class ExtVolume implements Volume {
  private final Opening opening;
  private final Structures volume;
  private final VolumeIo io;
  private final Geometry geometry;
  private final Options options;
  private final Capabilities capabilities;

  /** The files and directories whose last changes are in fast commits, and so cannot be shown. */
  private final Set<Long> outdated;

  private @Nullable Writer writer;

  ExtVolume(Opening opening, Options options) throws IOException {
    this.opening = opening;
    this.options = options;
    volume = opening.volume;
    io = volume.io;
    geometry = io.geometry;
    outdated = opening.recovery == null ? Set.of() : opening.recovery.fastCommitted();
    volume.directory(Inode.ROOT);

    Capabilities found =
        Capabilities.of(
                Feature.DIRECTORIES,
                Feature.HARD_LINKS,
                Feature.SYMLINKS,
                Feature.SPECIAL_FILES,
                Feature.LARGE_DEVICE_NUMBERS,
                Feature.POSIX_ATTRIBUTES,
                Feature.ACCESS_TIME,
                Feature.HOLES,
                Feature.LABEL)
            .withMaxFileSize(volume.contents.sizeLimit(volume.contents.newMap()));
    if (geometry.inodeSize > Geometry.OLD_INODE_SIZE) {
      found = found.with(Feature.CREATION_TIME).withTimeResolution(Duration.ofNanos(1));
    }
    if (io.superblock.get(Superblock.REVISION) > 0) {
      found = found.with(Feature.EXTENDED_ATTRIBUTES);
    }
    capabilities =
        opening.whyReadOnly() == null
            ? found.with(Feature.WRITE, Feature.SURVIVES_POWER_CUT)
            : found;
  }

  @Override
  public Capabilities capabilities() {
    return capabilities;
  }

  @Override
  public Optional<String> readOnlyReason() {
    return Optional.ofNullable(opening.whyReadOnly());
  }

  @Override
  public Optional<String> warning() {
    return Optional.ofNullable(opening.warning());
  }

  @Override
  public List<String> cautions() {
    return FormatPlan.cautions(io.superblock, options);
  }

  @Override
  public String type() {
    return io.superblock.type();
  }

  @Override
  public Map<String, Object> details() throws IOException {
    Superblock superblock = superblock();
    Map<String, Object> facts = new LinkedHashMap<>();
    facts.put("uuid", superblock.uuid().toString());
    if (io.order.equals(BIG_ENDIAN)) {
      facts.put("byteOrder", "big");
    }
    facts.put("revision", superblock.get(Superblock.REVISION));
    facts.put("features", String.join(" ", superblock.features()));
    facts.put("blockSize", io.blockSize);
    facts.put("blocks", geometry.blocks);
    facts.put("reservedBlocks", superblock.get(Superblock.RESERVED_BLOCKS));
    facts.put("groups", geometry.groups);
    facts.put("inodes", geometry.inodes);
    facts.put("inodeSize", geometry.inodeSize);
    facts.put(
        "clean", io.superblock.isClean() && !io.superblock.hasErrors() && opening.recovery == null);
    String whyReadOnly = opening.whyReadOnly();
    if (whyReadOnly != null) {
      facts.put("readOnly", whyReadOnly);
    }
    return facts;
  }

  @Override
  public long root() {
    return Inode.ROOT;
  }

  @Override
  public void list(long directory, long cursor, EntryVisitor visitor) throws IOException {
    if (volume.list(volume.directory(directory), cursor, visitor)) {
      requireCurrent(directory);
    }
  }

  @Override
  public long lookup(long directory, String name) throws IOException {
    Inode inode = volume.directory(directory);
    byte[] bytes = volume.names.bytesOf(name);
    long found = bytes == null || bytes.length == 0 ? 0 : volume.directories.find(inode, bytes);
    if (found == 0) {
      requireCurrent(directory);
    }
    return found == 0 ? NONE : found;
  }

  @Override
  public Stat stat(long node) throws IOException {
    Inode inode = volume.node(node);
    if (!inode.isDirectory()) {
      requireCurrent(node);
    }
    return Attributes.of(inode);
  }

  @Override
  public void read(long file, long position, ByteBuffer buffer) throws IOException {
    volume.contents.read(plain(file), position, buffer);
  }

  @Override
  public void mapFile(long file, long position, RunVisitor visitor) throws IOException {
    volume.contents.map(plain(file), position, visitor);
  }

  @Override
  public String readLink(long link) throws IOException {
    byte[] target = volume.contents.readTarget(plain(link));
    return volume.names.spellPath(target, target.length);
  }

  @Override
  public List<String> listXattrs(long node) throws IOException {
    return volume.xattrs.names(volume.node(node));
  }

  @Override
  public byte @Nullable [] getXattr(long node, String name) throws IOException {
    return volume.xattrs.get(volume.node(node), name);
  }

  @Override
  public Space space() throws IOException {
    Allocator allocator = volume.allocator;
    long total = geometry.clusters() - (allocator.zones().total() >> geometry.clusterShift);
    return new Space(
        io.blockSize << geometry.clusterShift,
        total,
        Math.min(total, allocator.blocks().available(Long.MAX_VALUE)),
        geometry.inodes,
        allocator.inodes().available(Long.MAX_VALUE));
  }

  /** The bitmaps of big-endian volumes have their bits in an order that depends on the machine. */
  @Override
  public void mapSpace(SpaceVisitor visitor) throws IOException {
    if (io.order.equals(LITTLE_ENDIAN)) {
      volume.allocator.mapSpace(visitor);
    }
  }

  @Override
  public String label() throws IOException {
    return volume.names.spellPath(superblock().bytes(Superblock.LABEL_AT), Superblock.TEXT);
  }

  @Override
  public void checkRoom(long size, long replaced) throws IOException {
    if (replaced == NONE) {
      volume.allocator.requireInode();
      volume.allocator.requireBlocks(volume.contents.blocksFor(size), 0);
    } else {
      volume.contents.requireRoomInPlaceOf(volume.node(replaced), size);
    }
  }

  @Override
  public long create(long directory, String name, Stat initial) throws IOException {
    return create(directory, name, initial, null);
  }

  @Override
  public long symlink(long directory, String name, String target, Stat initial) throws IOException {
    return create(directory, name, initial, bytesOf(target));
  }

  @Override
  public void link(long directory, String name, long node) throws IOException {
    Writer writing = writer();
    writing.transactions.apply(() -> writing.namespace.link(directory, name, node, options.now()));
  }

  @Override
  public void write(long file, long position, ByteBuffer buffer) throws IOException {
    writer().files.write(file, position, buffer, options.now());
  }

  @Override
  public void truncate(long file, long size) throws IOException {
    writer().files.truncate(file, size, options.now());
  }

  @Override
  public void setAttributes(long node, Stat wanted) throws IOException {
    change(
        () -> {
          Inode inode = changeable(node);
          Attributes.change(inode, wanted, options.now());
          volume.inodes.store(inode, WriteOrder.INODE);
        });
  }

  @Override
  public void setXattr(long node, String name, byte[] value) throws IOException {
    change(() -> volume.xattrs.set(changeable(node), name, value));
  }

  @Override
  public void removeXattr(long node, String name) throws IOException {
    change(() -> volume.xattrs.set(changeable(node), name, null));
  }

  @Override
  public void rename(long fromDirectory, String fromName, long toDirectory, String toName)
      throws IOException {
    Namespace namespace = writer().namespace;
    change(() -> namespace.rename(fromDirectory, fromName, toDirectory, toName, options.now()));
  }

  @Override
  public boolean makesUnnamedNodes() {
    return true;
  }

  @Override
  public long createUnnamed(long directory, Stat initial, @Nullable String target)
      throws IOException {
    byte[] bytes = target == null ? null : bytesOf(target);
    Writer writing = writer();
    return writing.transactions.run(
        () -> writing.namespace.createUnnamed(initial, bytes, options.now()));
  }

  @Override
  public void linkOver(long directory, String name, long node) throws IOException {
    Namespace namespace = writer().namespace;
    change(() -> namespace.linkOver(directory, name, node, options.now()));
  }

  @Override
  public void remove(long directory, String name) throws IOException {
    Namespace namespace = writer().namespace;
    change(() -> namespace.remove(directory, name, options.now()));
  }

  @Override
  public void release(long node) throws IOException {
    writer().files.delete(node, options.now());
  }

  @Override
  public void setLabel(String label) throws IOException {
    change(
        () -> {
          Superblock superblock = io.currentSuperblock();
          superblock.setLabel(label, volume.names);
          io.store(superblock);
        });
  }

  @Override
  public Optional<BootCode> bootCode() throws IOException {
    return Optional.of(BootBlock.of(bootBlock()));
  }

  @Override
  public void setBootCode(byte[] code) throws IOException {
    storeBootBlock(
        BootBlock.holding(code, io.order.equals(BIG_ENDIAN) || BootBlock.isOnAtari(io.di)));
  }

  @Override
  public void disableBootCode() throws IOException {
    byte[] block = bootBlock();
    if (BootCode.hasAtariChecksum(block)) {
      storeBootBlock(BootBlock.disabled(block));
    }
  }

  private byte[] bootBlock() throws IOException {
    byte[] block = new byte[BootBlock.SIZE];
    io.read(0).get(0, block);
    return block;
  }

  /** Above 1 KiB, the block is also the superblock's, which the journal may hold. */
  private void storeBootBlock(byte[] bytes) throws IOException {
    change(
        () -> {
          HeldBlock block = io.edit(0);
          block.view().put(0, bytes);
          io.draft.mark(block, WriteOrder.GROUP);
          io.store(io.currentSuperblock());
        });
  }

  @Override
  public boolean holdsChanges() {
    return writer != null && writer.transactions.holdsChanges();
  }

  @Override
  public void sync() throws IOException {
    if (holdsChanges()) {
      requireNonNull(writer).transactions.barrier();
    }
  }

  @Override
  public void unmount() throws IOException {
    if (writer != null) {
      writer.close();
    }
  }

  private long create(long directory, String name, Stat initial, byte @Nullable [] target)
      throws IOException {
    Writer writing = writer();
    return writing.transactions.run(
        () -> writing.namespace.create(directory, name, initial, target, options.now()));
  }

  private byte[] bytesOf(String target) throws MintException {
    byte[] bytes = volume.names.bytesOfPath(target);
    if (bytes.length >= io.blockSize) {
      throw new MintException(
          ErrorCode.ENAMETOOLONG,
          "link target too long: "
              + bytes.length
              + " bytes, and this volume takes "
              + (io.blockSize - 1));
    }
    return bytes;
  }

  private void change(Transactions.Change change) throws IOException {
    writer().transactions.apply(change);
  }

  private Writer writer() throws IOException {
    Writer made = writer != null ? writer : new Writer(opening, options);
    writer = made;
    made.recover();
    return made;
  }

  /** Returns an inode whose attributes are about to change, stamped. */
  private Inode changeable(long node) throws IOException {
    Inode inode = volume.node(node);
    inode.requireNone(Inode.IMMUTABLE | Inode.APPEND_ONLY);
    Attributes.changed(inode, options.now());
    return inode;
  }

  private Inode plain(long node) throws IOException {
    Inode inode = volume.node(node);
    inode.requirePlain();
    return inode;
  }

  private Superblock superblock() throws IOException {
    return opening.superblockDoubt == null ? io.currentSuperblock() : io.superblock;
  }

  private void requireCurrent(long node) throws MintException {
    if (!outdated.isEmpty() && outdated.contains(node)) {
      throw new MintException(
          ErrorCode.ENOSYS,
          "its last changes are in a fast commit (feature fast_commit), which e2fsck can replay");
    }
  }
}
