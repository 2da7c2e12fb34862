package dev.mintfs.minix.recognition;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.bio.Unit;
import dev.mintfs.minix.layout.Field;
import dev.mintfs.minix.layout.Superblock;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * Another value for one field of a superblock.
 *
 * @param result the superblock with that value
 */
record Correction(Field field, long wrong, long right, Superblock result) {
  /**
   * Returns what is worth trying: each field of the geometry with one bit flipped, and with the
   * values that follow from the other fields and from the drive.
   */
  static List<Correction> all(Bio bio, Di di, ByteBuffer bytes) throws IOException {
    List<Correction> all = new ArrayList<>();
    Superblock stated = Superblock.find(bytes);
    if (stated == null) {
      // A magic number that is far off was wiped on purpose.
      Superblock near = Superblock.find(bytes, 1);
      if (near != null) {
        all.add(of(bytes, near, Field.MAGIC, near.magic()));
      }
      return all;
    }
    for (Field field : Field.values()) {
      long end = 1L << (8 * field.width(stated.version()));
      if (end > 1 && field != Field.MAX_SIZE && field != Field.STATE) {
        long wrong = field.get(stated.version(), bytes.order(stated.order()));
        Set<Long> values = new LinkedHashSet<>();
        for (long bit = 1; bit < end && field != Field.MAGIC; bit *= 2) {
          values.add(wrong ^ bit);
        }
        values.addAll(computed(field, stated, end - 1, di));
        values.addAll(witnessed(field, bio, di, bytes, stated));
        for (long value : values) {
          if (value != wrong && value < end && value >= (field == Field.ZONE_SHIFT ? 0 : 1)) {
            all.add(of(bytes, stated, field, value));
          }
        }
        if (field == Field.FIRST_ZONE && wrong != 0 && isTooLargeToStore(stated)) {
          all.add(of(bytes, stated, field, 0));
        }
      }
    }
    return all;
  }

  boolean isOneBit() {
    return Long.bitCount(wrong ^ right) == 1;
  }

  /** Returns whether it takes inodes or zones out of sight, and with them their faults. */
  boolean shrinks() {
    return (field == Field.INODES || field == Field.ZONES) && right < wrong;
  }

  String problem() {
    String form = field == Field.MAGIC ? "%s is 0x%X, not 0x%X" : "%s is %d, not %d";
    return form.formatted(field.title, wrong, right);
  }

  void store(Bio bio, Di di) throws IOException {
    Unit unit = bio.read(di, Superblock.sector(di), Superblock.unitSize(di));
    field.put(result.version(), Superblock.view(unit).order(result.order()), right);
    bio.markModified(unit);
  }

  private static Correction of(ByteBuffer bytes, Superblock stated, Field field, long value) {
    ByteBuffer copy =
        ByteBuffer.allocate(Field.LENGTH).put(0, bytes, 0, Field.LENGTH).order(stated.order());
    long wrong = field.get(stated.version(), copy);
    field.put(stated.version(), copy, value);
    int magic = field == Field.MAGIC ? (int) value : stated.magic();
    return new Correction(field, wrong, value, Superblock.parse(magic, copy));
  }

  private static boolean isTooLargeToStore(Superblock stated) {
    return stated.magic() == Superblock.V3 && hasUnits(stated) && stated.zoneAfterTables() > 0xFFFF;
  }

  private static boolean hasUnits(Superblock stated) {
    return stated.blockSize() >= 1024 && stated.zoneShift() <= Superblock.MAX_ZONE_SHIFT;
  }

  private static List<Long> computed(Field field, Superblock stated, long most, Di di) {
    if (field == Field.MAGIC) {
      return stated.magic() == Superblock.V3
          ? List.of()
          : List.of(
              (long) Superblock.V1_14,
              (long) Superblock.V1_30,
              (long) Superblock.V2_14,
              (long) Superblock.V2_30);
    }
    if (field == Field.ZONE_SHIFT) {
      return List.of(0L, 1L, 2L, 3L, 4L);
    }
    if (field == Field.BLOCK_SIZE) {
      return List.of(1024L, 2048L, 4096L, 8192L, 16384L, 32768L);
    }
    if (!hasUnits(stated)) {
      return List.of();
    }
    long bits = stated.bitsPerBlock();
    long perBlock = stated.blockSize() / stated.version().inodeSize;
    long table = (stated.firstZone() << stated.zoneShift()) - stated.inodeTableBlock();
    long spare = table - Superblock.ceilDiv(stated.inodes(), perBlock);
    return switch (field) {
      case INODES ->
          List.of(Math.min(most, Math.min(table * perBlock, stated.inodeMapBlocks() * bits - 1)));
      case ZONES -> List.of(Math.min(most, di.sizeInBytes() / stated.zoneSize()));
      case INODE_MAP_BLOCKS ->
          List.of(stated.inodeMapBlocks() + spare, Superblock.ceilDiv(stated.inodes() + 1, bits));
      case ZONE_MAP_BLOCKS ->
          List.of(stated.zoneMapBlocks() + spare, Superblock.ceilDiv(stated.zones(), bits));
      default -> List.of(stated.zoneAfterTables());
    };
  }

  /** The root and the bitmaps are found with a harmless value in the field that is in question. */
  private static List<Long> witnessed(
      Field field, Bio bio, Di di, ByteBuffer bytes, Superblock stated) throws IOException {
    if (!hasUnits(stated)
        || (field != Field.INODES && field != Field.ZONES && field != Field.FIRST_ZONE)) {
      return List.of();
    }
    long harmless =
        field == Field.INODES
            ? 1
            : field == Field.ZONES ? stated.firstZone() + 1 : stated.zoneAfterTables();
    Testimony testimony = Testimony.of(bio, di, of(bytes, stated, field, harmless).result);
    if (testimony == null) {
      return List.of();
    }
    return List.of(
        field == Field.INODES
            ? testimony.inodesBeforePadding()
            : field == Field.ZONES ? testimony.zonesBeforePadding() : testimony.rootZone());
  }
}
