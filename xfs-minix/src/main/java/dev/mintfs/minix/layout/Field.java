package dev.mintfs.minix.layout;

import java.nio.ByteBuffer;

/** A number in the superblock, with its offset and width in each version. */
public enum Field {
  INODES("the number of inodes", 0, 2, 0, 4),
  ZONES("the number of zones", 20, 4, 20, 4),
  INODE_MAP_BLOCKS("the inode bitmap's length", 4, 2, 6, 2),
  ZONE_MAP_BLOCKS("the zone bitmap's length", 6, 2, 8, 2),
  FIRST_ZONE("the first data zone", 8, 2, 10, 2),
  ZONE_SHIFT("the zone shift", 10, 2, 12, 2),
  MAX_SIZE("the file size limit", 12, 4, 16, 4),
  MAGIC("the magic number", 16, 2, 24, 2),
  STATE("the state", 18, 2, 14, 2),
  /** Only V3 has it. */
  BLOCK_SIZE("the block size", 0, 0, 28, 2);

  /** The bytes that hold all fields. */
  public static final int LENGTH = 32;

  public final String title;

  private final int classicOffset;
  private final int classicWidth;
  private final int v3Offset;
  private final int v3Width;

  Field(String title, int classicOffset, int classicWidth, int v3Offset, int v3Width) {
    this.title = title;
    this.classicOffset = classicOffset;
    this.classicWidth = classicWidth;
    this.v3Offset = v3Offset;
    this.v3Width = v3Width;
  }

  public int width(Version version) {
    return version == Version.V3 ? v3Width : isShortZones(version) ? 2 : classicWidth;
  }

  public long get(Version version, ByteBuffer data) {
    return VolumeIo.get(data, offset(version), width(version));
  }

  public void put(Version version, ByteBuffer data, long value) {
    VolumeIo.put(data, offset(version), width(version), value);
  }

  private int offset(Version version) {
    return version == Version.V3 ? v3Offset : isShortZones(version) ? 2 : classicOffset;
  }

  private boolean isShortZones(Version version) {
    return this == ZONES && version == Version.V1;
  }
}
