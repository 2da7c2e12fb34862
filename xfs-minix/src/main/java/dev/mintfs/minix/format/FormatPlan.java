package dev.mintfs.minix.format;

import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.minix.directory.Directories;
import dev.mintfs.minix.layout.BitOrder;
import dev.mintfs.minix.layout.EntrySize;
import dev.mintfs.minix.layout.Inode;
import dev.mintfs.minix.layout.Superblock;
import dev.mintfs.minix.layout.Version;
import dev.mintfs.parts.ByteNames;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Options;
import dev.mintfs.xfs.PlannedFile;
import dev.mintfs.xfs.Sizes;
import java.nio.ByteOrder;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/** What a new volume is to be like, and the geometry that follows from it for a drive. */
public final class FormatPlan {
  public static final List<String> TYPES = List.of("minix1", "minix2", "minix3", "mint");

  /** The most that a field of 16 bits counts. */
  private static final int MAX_SHORT = 0xFFFF;

  private static final long MAX_V3_INODES = 500_000_000;
  private static final int MAX_BLOCKS_PER_ZONE = 16;
  private static final int MIN_INODES = 16;

  /** With more blocks of zone bitmap, too little room for inodes is left below zone 65,536. */
  private static final int COMFORTABLE_ZONE_MAP = 16384;

  /** V1 may leave so much of a drive unused, as it does with the last block of 64 MiB. */
  private static final long V1_SLACK = 1 << 20;

  final int entrySize;
  final BitOrder bitOrder;
  final int rootMode;

  /** Whether the volume is one that MINIX 2 mounts, and so has to suit its fsck. */
  final boolean forMinix2;

  private final String type;
  private final Version version;
  private final ByteOrder order;
  private final int magic;
  private final List<PlannedFile> contents;
  private final long neededInodes;

  // As the options give them, or 0.
  private final int givenBlockSize;
  private final int givenZoneSize;
  private final long givenInodes;

  public FormatPlan(String type, Options options, List<PlannedFile> contents) throws MintException {
    if (!TYPES.contains(type)) {
      throw invalid("the type must be one of " + String.join(", ", TYPES) + ", not '" + type + "'");
    }
    if (!options.text("label").orElse("").isEmpty()) {
      throw invalid("a Minix volume has no label");
    }
    // The mount that follows would refuse a bad code page too late.
    ByteNames.charsetIn(options);
    this.type = type;
    this.contents = contents;
    boolean mint = type.equals("mint");
    version = type.equals("minix1") ? Version.V1 : type.equals("minix3") ? Version.V3 : Version.V2;
    String[] orders = mint ? new String[] {"big"} : new String[] {"little", "big"};
    boolean big = options.choice("byteOrder", orders).orElse(orders[0]).equals("big");
    order = big ? BIG_ENDIAN : LITTLE_ENDIAN;
    bitOrder = bitOrder(options, mint, big);
    entrySize = nameLength(options, mint) + version.numberSize;
    magic = magic(mint || entrySize == EntrySize.SMALLEST);
    forMinix2 = !big && version != Version.V3 && entrySize == EntrySize.SMALLEST;
    rootMode = mint ? 0777 : 0755;
    givenBlockSize =
        powerOfTwo(options, "blockSize", version == Version.V3 ? Superblock.MAX_BLOCK_SIZE : 1024);
    int largestBlock = version == Version.V3 ? Superblock.MAX_BLOCK_SIZE : 1024;
    givenZoneSize =
        powerOfTwo(options, "zoneSize", mint ? 1024 : MAX_BLOCKS_PER_ZONE * largestBlock);
    givenInodes = options.number("inodes", 1, maxInodes()).orElse(0);
    neededInodes = measure(1024, 1024).inodes();
    if (neededInodes > (givenInodes > 0 ? givenInodes : maxInodes())) {
      throw new MintException(
          ErrorCode.ENOSPC,
          "the files need "
              + neededInodes
              + " inodes, but the volume would have "
              + (givenInodes > 0 ? givenInodes : maxInodes()));
    }
  }

  /** Returns the geometry for a drive, or says why there is none. */
  Superblock fit(long bytes, int sectorSize) throws MintException {
    Superblock plan = layOut(bytes, sectorSize);
    if (plan.blockSize() < sectorSize) {
      throw invalid(
          "blocks of "
              + plan.blockSize()
              + " bytes are smaller than the drive's sectors of "
              + sectorSize
              + "; use minix3 with a blockSize of at least that");
    }
    if (plan.zones() <= plan.firstZone() + 1) {
      throw new MintException(
          ErrorCode.ENOSPC,
          Sizes.format(bytes) + " is too small for " + type + " with " + plan.inodes() + " inodes");
    }
    long slack = version == Version.V1 ? V1_SLACK : plan.zoneSize();
    if (bytes - plan.zones() * plan.zoneSize() > slack
        || plan.zoneMapBlocks() > MAX_SHORT
        || (version != Version.V3 && plan.firstZone() > MAX_SHORT)) {
      throw invalid(
          Sizes.format(bytes)
              + " is too large for "
              + type
              + (version == Version.V1 ? ", which ends at 65,535 zones" : "")
              + (version == Version.V3 ? "; use a larger blockSize" : "; use minix3"));
    }
    return plan;
  }

  /** Returns the size of a drive that holds the contents, and a few zones more. */
  public long size() throws MintException {
    long bytes = 16 << 10;
    while (true) {
      Superblock plan = layOut(bytes, 512);
      long data = measure(plan.blockSize(), plan.zoneSize()).zones();
      long wanted = (plan.firstZone() + data + data / 200 + 8) * plan.zoneSize();
      if (wanted <= bytes) {
        Superblock fitted = fit(bytes, 512);
        if (fitted.zones() - fitted.firstZone() < data) {
          throw new MintException(ErrorCode.ENOSPC, "the files are too large for " + type);
        }
        return bytes;
      }
      bytes = Superblock.ceilDiv(wanted, 4096) * 4096;
    }
  }

  /** Blocks stay at 1 KiB where they can, because fsck.minix reads no others. */
  private Superblock layOut(long bytes, int sectorSize) throws MintException {
    if (givenBlockSize > 0 || version != Version.V3) {
      return layOutBlocks(bytes, Math.max(1024, givenBlockSize));
    }
    int largest = givenZoneSize > 0 ? givenZoneSize : Superblock.MAX_BLOCK_SIZE;
    int blockSize = Math.max(Math.max(1024, sectorSize), givenZoneSize / MAX_BLOCKS_PER_ZONE);
    Superblock plan = layOutBlocks(bytes, blockSize);
    while ((plan.zoneMapBlocks() > COMFORTABLE_ZONE_MAP || plan.firstZone() > MAX_SHORT)
        && plan.blockSize() < Math.min(largest, Superblock.MAX_BLOCK_SIZE)) {
      plan = layOutBlocks(bytes, plan.blockSize() * 2);
    }
    return plan;
  }

  private Superblock layOutBlocks(long bytes, int blockSize) throws MintException {
    int zoneSize = givenZoneSize > 0 ? givenZoneSize : blockSize;
    if (zoneSize < blockSize || zoneSize > MAX_BLOCKS_PER_ZONE * blockSize) {
      throw invalid("zoneSize must be from 1 to 16 blocks of " + blockSize + ", not " + zoneSize);
    }
    int shift = Integer.numberOfTrailingZeros(zoneSize / blockSize);
    long zones = Math.min(bytes / zoneSize, version == Version.V1 ? MAX_SHORT : 0xFFFFFFFFL);
    long bits = blockSize * 8L;
    long zoneMap = Superblock.ceilDiv(zones, bits);
    long inodes = givenInodes;
    if (inodes == 0) {
      // Linux mounts a volume only if the first data zone fits its field.
      long tableBlocks = (((long) MAX_SHORT << shift) - zoneMap - 4) * 99 / 100;
      int perBlock = blockSize / version.inodeSize;
      long usual = Math.min(usualInodes(bytes, zones), tableBlocks * perBlock);
      long wanted = Math.max(usual, neededInodes + MIN_INODES - 1);
      inodes = Math.min(maxInodes(), Superblock.ceilDiv(wanted, perBlock) * perBlock);
    }
    long inodeMap = Superblock.ceilDiv(inodes + 1, bits);
    long pointers = blockSize / version.pointerSize;
    // MINIX 2 has no triple indirect zones.
    long fileZones =
        forMinix2 ? Inode.DIRECT + pointers + pointers * pointers : version.reach(blockSize);
    long reach = Math.min(fileZones, Integer.MAX_VALUE) * zoneSize;
    return new Superblock(
        magic,
        order,
        blockSize,
        shift,
        inodes,
        zones,
        (int) inodeMap,
        (int) zoneMap,
        Superblock.zoneAfterTables(version, blockSize, shift, inodeMap + zoneMap, inodes),
        Math.min(reach, Integer.MAX_VALUE),
        Superblock.CLEAN);
  }

  /** One inode for 3 KiB; on a large volume, whose files tend to be larger, one for 8 or 16. */
  private static long usualInodes(long bytes, long zones) {
    long kib = bytes >> 10;
    long inodes = Math.max(Math.min(kib / 3, 1 << 17), Math.min(kib / 8, 1 << 18));
    return Math.min(zones, Math.max(inodes, kib / 16));
  }

  private record Need(long inodes, long zones) {}

  private Need measure(int blockSize, int zoneSize) {
    long inodes = 1;
    long zones = 0;
    Deque<List<PlannedFile>> directories = new ArrayDeque<>();
    directories.add(contents);
    while (!directories.isEmpty()) {
      List<PlannedFile> files = directories.remove();
      inodes += files.size();
      long size = ((long) files.size() + Directories.DOT_SLOTS) * entrySize;
      zones += version.zonesFor(size, blockSize, zoneSize);
      for (PlannedFile file : files) {
        if (file.type() == NodeType.DIRECTORY) {
          directories.add(file.children());
        } else {
          // A larger file is refused when it is written, with its name.
          zones += version.zonesFor(Math.min(file.size(), 1L << 31), blockSize, zoneSize);
        }
      }
    }
    return new Need(inodes, zones);
  }

  private long maxInodes() {
    return version == Version.V3 ? MAX_V3_INODES : MAX_SHORT;
  }

  private int magic(boolean shortNames) {
    if (version == Version.V3) {
      return Superblock.V3;
    }
    if (version == Version.V1) {
      return shortNames ? Superblock.V1_14 : Superblock.V1_30;
    }
    return shortNames ? Superblock.V2_14 : Superblock.V2_30;
  }

  private int nameLength(Options options, boolean mint) throws MintException {
    if (mint) {
      return Integer.parseInt(
          options.choice("nameLength", "14", "30", "62", "126", "254").orElse("62"));
    }
    return Integer.parseInt(
        version == Version.V3
            ? options.choice("nameLength", "60").orElse("60")
            : options.choice("nameLength", "14", "30").orElse("30"));
  }

  private static BitOrder bitOrder(Options options, boolean mint, boolean big)
      throws MintException {
    BitOrder chosen = BitOrder.chosenIn(options);
    if (mint && chosen != null && chosen != BitOrder.WORDS_16) {
      throw invalid("bitmapWord must be 16 for FreeMiNT");
    }
    return !big ? BitOrder.BYTES : chosen == null ? BitOrder.WORDS_16 : chosen;
  }

  private int powerOfTwo(Options options, String name, int max) throws MintException {
    long size = options.number(name, 1, Long.MAX_VALUE).orElse(0);
    if (size != 0 && (size < 1024 || size > max || Long.bitCount(size) != 1)) {
      String allowed = max == 1024 ? "1024" : "a power of two from 1024 to " + max;
      throw invalid(name + " must be " + allowed + " for " + type + ", not " + size);
    }
    return (int) size;
  }

  private static MintException invalid(String message) {
    return new MintException(ErrorCode.EINVAL, message);
  }
}
