package dev.mintfs.minix;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.minix.directory.Namespace;
import dev.mintfs.minix.directory.Structures;
import dev.mintfs.minix.layout.Attributes;
import dev.mintfs.minix.layout.DirEntry;
import dev.mintfs.minix.layout.Inode;
import dev.mintfs.minix.layout.InodeTable;
import dev.mintfs.minix.layout.Superblock;
import dev.mintfs.minix.layout.Version;
import dev.mintfs.minix.layout.VolumeIo;
import dev.mintfs.minix.layout.WriteOrder;
import dev.mintfs.minix.space.Allocator;
import dev.mintfs.minix.space.StoredBitmap;
import dev.mintfs.minix.space.VolumeState;
import dev.mintfs.parts.Bitmap;
import dev.mintfs.parts.BootBlock;
import dev.mintfs.parts.FreeSpace;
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
import java.nio.ByteOrder;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A mounted volume. A node is an inode number, and a cursor the slot of a directory. */
final class MinixVolume implements Volume {

  private static final int MAX_FREEMINT_TARGET = 1022;

  private final Structures volume;
  private final VolumeIo io;
  private final Superblock superblock;
  private final InodeTable inodes;
  private final Allocator allocator;
  private final VolumeState state;
  private final Namespace namespace;
  private final Options options;
  private final Capabilities capabilities;

  MinixVolume(Structures volume, Options options) {
    this.volume = volume;
    this.options = options;
    io = volume.io;
    superblock = io.superblock;
    inodes = volume.inodes;
    allocator = volume.allocator;
    state = volume.state;
    namespace = new Namespace(volume);
    Capabilities common =
        Capabilities.of(
                Feature.WRITE,
                Feature.DIRECTORIES,
                Feature.HARD_LINKS,
                Feature.SYMLINKS,
                Feature.SPECIAL_FILES,
                Feature.POSIX_ATTRIBUTES,
                Feature.HOLES,
                Feature.SURVIVES_POWER_CUT)
            .withMaxNameLength(volume.names.maxLength())
            .withMaxFileSize(superblock.sizeLimit());
    capabilities = io.version == Version.V1 ? common : common.with(Feature.ACCESS_TIME);
  }

  @Override
  public Capabilities capabilities() {
    return capabilities;
  }

  @Override
  public String type() {
    return "Minix " + io.version + (superblock.isFreeMint() ? " (FreeMiNT)" : "");
  }

  @Override
  public Map<String, Object> details() throws IOException {
    Map<String, Object> facts = new LinkedHashMap<>();
    boolean big = superblock.order().equals(ByteOrder.BIG_ENDIAN);
    facts.put("byteOrder", big ? "big" : "little");
    if (big) {
      StoredBitmap zones = allocator.zones();
      facts.put("bitmapWord", zones.isOrderKnown() ? zones.bitOrder.wordBits : "unknown");
    }
    facts.put("nameLength", volume.names.maxLength());
    facts.put("blockSize", io.blockSize);
    facts.put("zoneSize", io.zoneSize);
    facts.put("zones", superblock.zones());
    facts.put("firstDataZone", superblock.firstZone());
    facts.put("inodes", inodes.count);
    facts.put("maxFileSize", superblock.sizeLimit());
    boolean clean = superblock.isClean();
    if (clean || superblock.tracksState()) {
      facts.put("clean", clean);
    }
    return facts;
  }

  @Override
  public Optional<BootCode> bootCode() throws IOException {
    return Optional.of(BootBlock.of(bootBlock()));
  }

  @Override
  public void setBootCode(byte[] code) throws IOException {
    boolean atari = superblock.order().equals(ByteOrder.BIG_ENDIAN) || BootBlock.isOnAtari(io.di);
    io.blocks.writeBytes(0, ByteBuffer.wrap(BootBlock.holding(code, atari)), WriteOrder.DATA);
  }

  @Override
  public void disableBootCode() throws IOException {
    io.blocks.writeBytes(0, ByteBuffer.wrap(BootBlock.disabled(bootBlock())), WriteOrder.DATA);
  }

  private byte[] bootBlock() throws IOException {
    byte[] block = new byte[BootBlock.SIZE];
    io.blocks.readBytes(0, ByteBuffer.wrap(block));
    return block;
  }

  @Override
  public long root() {
    return Inode.ROOT;
  }

  @Override
  public void list(long directory, long cursor, EntryVisitor visitor) throws IOException {
    Inode inode = directory(directory);
    int slots = volume.directories.slots(inode);
    volume.directories.scan(
        inode,
        (int) Math.min(cursor, slots),
        slots,
        entry ->
            entry.isFree()
                || entry.isDots()
                || visitor.visit(
                    volume.names.spell(entry.name, entry.length), entry.number, entry.slot + 1L));
  }

  @Override
  public long lookup(long directory, String name) throws IOException {
    DirEntry entry = namespace.find(directory(directory), name);
    return entry == null ? NONE : entry.number;
  }

  @Override
  public Stat stat(long node) throws IOException {
    Inode inode = inodes.get(node);
    return Attributes.of(inode, zonesOf(inode) * io.zoneSize);
  }

  @Override
  public void read(long file, long position, ByteBuffer buffer) throws IOException {
    volume.contents.read(inodes.get(file), position, buffer);
  }

  @Override
  public void mapFile(long file, long position, RunVisitor visitor) throws IOException {
    volume.contents.map(inodes.get(file), position, visitor);
  }

  @Override
  public String readLink(long link) throws IOException {
    Inode inode = inodes.get(link);
    if (inode.size > Math.max(Inode.MAX_TARGET, io.blockSize)) {
      throw inode.damaged("a symbolic link of " + inode.size + " bytes is impossible");
    }
    byte[] target = new byte[(int) inode.size];
    volume.contents.read(inode, 0, ByteBuffer.wrap(target));
    // Early FreeMiNT counted the closing NUL.
    String text = volume.names.spellPath(target, target.length);
    if (text.isEmpty()) {
      throw inode.damaged("the symbolic link has no target");
    }
    return text;
  }

  @Override
  public Space space() throws IOException {
    Bitmap zones = allocator.zones();
    return new Space(
        io.zoneSize,
        zones.end() - 1,
        zones.available(Long.MAX_VALUE),
        inodes.count,
        allocator.inodes().available(Long.MAX_VALUE));
  }

  @Override
  public void mapSpace(SpaceVisitor visitor) throws IOException {
    visitor.visit(Space.Use.SYSTEM, io.offsetOf(superblock.firstZone()));
    allocator
        .zones()
        .forEachRun(
            (run, set) ->
                visitor.visit(set ? Space.Use.USED : Space.Use.FREE, run.length() * io.zoneSize));
  }

  @Override
  public void checkRoom(long size, long replaced) throws IOException {
    volume.contents.requireFits(size);
    if (replaced == NONE && allocator.inodes().available(1) == 0) {
      throw allocator.noInode();
    }
    long needed = io.version.zonesFor(size, io.blockSize, io.zoneSize);
    long regained = replaced == NONE ? 0 : zonesOf(inodes.get(replaced));
    long free = allocator.zones().available(needed - regained) + regained;
    if (free < needed) {
      throw FreeSpace.noSpace(io.offsetOf(needed), io.offsetOf(free));
    }
  }

  @Override
  public long create(long directory, String name, Stat initial) throws IOException {
    Inode inode = namespace.create(directory(directory), name, initial, null, now());
    state.end();
    return inode.number;
  }

  @Override
  public long symlink(long directory, String name, String target, Stat initial) throws IOException {
    Inode inode = namespace.create(directory(directory), name, initial, bytesOf(target), now());
    state.end();
    return inode.number;
  }

  @Override
  public void link(long directory, String name, long node) throws IOException {
    namespace.link(directory(directory), name, inodes.get(node), now());
    state.end();
  }

  @Override
  public void write(long file, long position, ByteBuffer buffer) throws IOException {
    volume.contents.write(inodes.get(file), position, buffer, now());
    state.end();
  }

  @Override
  public void truncate(long file, long size) throws IOException {
    volume.contents.truncate(inodes.get(file), size, now());
    state.end();
  }

  @Override
  public void setAttributes(long node, Stat wanted) throws IOException {
    Inode inode = inodes.get(node);
    Attributes.change(inode, io.version, wanted, now());
    state.begin();
    inodes.store(inode, WriteOrder.INODE);
    state.end();
  }

  @Override
  public void rename(long fromDirectory, String fromName, long toDirectory, String toName)
      throws IOException {
    Inode from = directory(fromDirectory);
    if (fromDirectory == toDirectory) {
      namespace.rename(from, fromName, toName, now());
    } else {
      namespace.move(from, fromName, directory(toDirectory), toName, now());
    }
    state.end();
  }

  @Override
  public boolean makesUnnamedNodes() {
    return true;
  }

  @Override
  public long createUnnamed(long directory, Stat initial, @Nullable String target)
      throws IOException {
    Inode inode = namespace.createUnnamed(initial, target == null ? null : bytesOf(target), now());
    state.end();
    return inode.number;
  }

  @Override
  public void linkOver(long directory, String name, long node) throws IOException {
    namespace.linkOver(directory(directory), name, inodes.get(node), now());
    state.end();
  }

  @Override
  public void remove(long directory, String name) throws IOException {
    namespace.remove(directory(directory), name, now());
    state.end();
  }

  @Override
  public void release(long node) throws IOException {
    namespace.release(inodes.get(node));
    state.end();
  }

  @Override
  public void sync() throws IOException {
    allocator.settle();
  }

  @Override
  public boolean holdsChanges() {
    return inodes.hasPostponed();
  }

  @Override
  public void unmount() throws IOException {
    try (volume) {
      allocator.settle();
      state.unmount();
    }
  }

  private byte[] bytesOf(String target) throws MintException {
    byte[] bytes = volume.names.bytesOfPath(target);
    int most =
        superblock.isFreeMint()
            ? MAX_FREEMINT_TARGET
            : Math.min(Inode.MAX_TARGET, io.blockSize - 1);
    if (bytes.length == 0) {
      throw new MintException(ErrorCode.EINVAL, "a symbolic link needs a target");
    }
    if (bytes.length > most) {
      throw new MintException(
          ErrorCode.ENAMETOOLONG,
          "link target too long: " + bytes.length + " bytes, and this volume takes " + most);
    }
    return bytes;
  }

  private Inode directory(long node) throws IOException {
    Inode inode = inodes.get(node);
    if (!inode.isDirectory()) {
      throw inode.damaged("it should be a directory");
    }
    return inode;
  }

  /** A file with a damaged table still has attributes, and a part that can be read. */
  private long zonesOf(Inode inode) throws IOException {
    try {
      return inode.hasContents() ? volume.map.count(inode) : 0;
    } catch (MintException e) {
      if (e.code() != ErrorCode.EFTYPE) {
        throw e;
      }
      return 0;
    }
  }

  private long now() {
    return Inode.seconds(options.now());
  }
}
