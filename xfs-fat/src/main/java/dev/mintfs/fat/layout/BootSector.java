package dev.mintfs.fat.layout;

import static dev.mintfs.fat.layout.LittleEndian.i32;
import static dev.mintfs.fat.layout.LittleEndian.put16;
import static dev.mintfs.fat.layout.LittleEndian.put32;
import static dev.mintfs.fat.layout.LittleEndian.u16;
import static dev.mintfs.fat.layout.LittleEndian.u32;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mintfs.xfs.BootCode;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The first 512 bytes of a volume. Values are as stored; {@link Layout} makes sense of them. */
public final class BootSector {
  public static final int SIZE = 512;

  /** What the label field holds when there is no label. */
  public static final String NO_LABEL = "NO NAME    ";

  /** Where we put the copy of a FAT32 boot sector, with that of the FSInfo sector after it. */
  public static final int USUAL_BACKUP = 6;

  private static final int OEM_NAME = 3;
  private static final int TOS_SERIAL = 8;
  private static final int SECTOR_SIZE = 11;
  private static final int SECTORS_PER_CLUSTER = 13;
  private static final int RESERVED_SECTORS = 14;
  private static final int FATS = 16;
  private static final int ROOT_ENTRIES = 17;
  private static final int SECTORS_16 = 19;
  private static final int MEDIA = 21;
  private static final int FAT_SECTORS_16 = 22;
  private static final int SECTORS_PER_TRACK = 24;
  private static final int HEADS = 26;
  private static final int HIDDEN_SECTORS = 28;
  private static final int MSX_CODE = 30;
  private static final int SECTORS_32 = 32;
  private static final int FAT_SECTORS_32 = 36;
  private static final int MIRRORING = 40;
  private static final int VERSION = 42;
  private static final int ROOT_CLUSTER = 44;
  private static final int INFO_SECTOR = 48;
  private static final int BACKUP_SECTOR = 50;
  private static final int FIRST_PARTITION = 446;
  private static final int SIGNATURE = 510;

  // These count from the start of the extension, which FAT32's own fields push back.
  private static final int DRIVE_NUMBER = 0;
  private static final int STATE = 1;
  private static final int EXTENSION_MARK = 2;
  private static final int SERIAL = 3;
  private static final int LABEL = 7;
  private static final int TYPE_NAME = 18;
  private static final int CODE = 26;

  private static final int PC_SIGNATURE = 0xAA55;
  private static final int EXTENDED = 0x29;
  private static final int M68K_BRANCH = 0x60;
  private static final byte SHORT_JUMP = (byte) 0xEB;
  private static final byte NEAR_JUMP = (byte) 0xE9;
  private static final String OUR_NAME = "MINTFS  ";

  /** TOS runs a boot sector whose big-endian words have this sum. */
  private static final int EXECUTABLE_SUM = 0x1234;

  /** Asks the BIOS for the next boot device, and halts if that returns. */
  static final byte[] NOT_BOOTABLE = {(byte) 0xCD, 0x18, (byte) 0xF4, (byte) 0xEB, (byte) 0xFD};

  /** A number that decides where things are, with the multiples of a step that are usual. */
  public enum Field {
    SECTOR_SIZE(BootSector.SECTOR_SIZE, 2, "sector size", 512, 64),
    SECTORS_PER_CLUSTER(BootSector.SECTORS_PER_CLUSTER, 1, "number of sectors per cluster", 1, 128),
    RESERVED_SECTORS(BootSector.RESERVED_SECTORS, 2, "number of reserved sectors", 1, 64),
    FATS(BootSector.FATS, 1, "number of FATs", 1, 2),
    ROOT_ENTRIES(BootSector.ROOT_ENTRIES, 2, "number of root entries", 16, 64),
    SECTORS_16(BootSector.SECTORS_16, 2, "number of sectors", 1, 0),
    FAT_SECTORS_16(BootSector.FAT_SECTORS_16, 2, "FAT size", 1, 256),
    SECTORS_32(BootSector.SECTORS_32, 4, "number of sectors", 1, 0),
    FAT_SECTORS_32(BootSector.FAT_SECTORS_32, 4, "FAT size", 1, 0),
    VERSION(BootSector.VERSION, 2, "FAT32 version", 1, 0),
    ROOT_CLUSTER(BootSector.ROOT_CLUSTER, 4, "root cluster", 2, 1);

    public final String noun;
    public final int step;
    public final int usualValues;
    private final int offset;
    private final int length;

    Field(int offset, int length, String noun, int step, int usualValues) {
      this.offset = offset;
      this.length = length;
      this.noun = noun;
      this.step = step;
      this.usualValues = usualValues;
    }

    public int bits() {
      return 8 * length;
    }
  }

  private final byte[] bytes;

  /** Set if these are parameters that the volume has in another form or not at all. */
  final @Nullable Dialect standsInFor;

  /** Whether a table of 16 bits has the high byte first. */
  final boolean bigEndian;

  public BootSector(byte[] bytes) {
    this(bytes, null, false);
  }

  private BootSector(byte[] bytes, @Nullable Dialect standsInFor, boolean bigEndian) {
    this.bytes = bytes;
    this.standsInFor = standsInFor;
    this.bigEndian = bigEndian;
  }

  /** Makes parameters for a volume whose first sector has none. They are never written. */
  public static BootSector standIn(Geometry geometry) {
    return new BootSector(of(geometry, 0, 0).bytes, geometry.dialect, false);
  }

  public boolean isStandIn() {
    return standsInFor != null;
  }

  /** Returns a copy that can be changed and written, also of a stand-in. */
  public BootSector forStoring() {
    return new BootSector(bytes.clone());
  }

  /**
   * Returns a stand-in if this has Human68k's own parameters, and otherwise this. Those are
   * big-endian and follow a name of 16 bytes.
   */
  public BootSector translated() {
    if (!isForM68k() || impossibleFields() == 0) {
      return this;
    }
    Geometry geometry = new Geometry();
    geometry.sectorSize = word(0x12);
    geometry.sectorsPerCluster = bytes[0x14] & 0xFF;
    geometry.fats = bytes[0x15] & 0xFF;
    geometry.reservedSectors = word(0x16);
    geometry.rootEntries = word(0x18);
    geometry.sectors = word(0x1A) != 0 ? word(0x1A) : (long) word(0x1E) << 16 | word(0x20);
    geometry.media = bytes[0x1C] & 0xFF;
    geometry.fatSectors = bytes[0x1D] & 0xFF;
    geometry.heads = 0;
    geometry.sectorsPerTrack = 0;
    BootSector other = new BootSector(of(geometry, 0, 0).bytes, Dialect.X68000, true);
    return geometry.fatSectors > 0 && other.impossibleFields() == 0 ? other : this;
  }

  /** Makes the boot sector of a new volume, without a label. */
  public static BootSector of(Geometry geometry, long hiddenSectors, int serial) {
    byte[] bytes = new byte[SIZE];
    boolean fat32 = geometry.width == FatWidth.FAT32;
    put16(bytes, SECTOR_SIZE, geometry.sectorSize);
    bytes[SECTORS_PER_CLUSTER] = (byte) geometry.sectorsPerCluster;
    put16(bytes, RESERVED_SECTORS, geometry.reservedSectors);
    bytes[FATS] = (byte) geometry.fats;
    put16(bytes, ROOT_ENTRIES, geometry.rootEntries);
    if (fat32 || geometry.sectors > 0xFFFF) {
      put32(bytes, SECTORS_32, (int) geometry.sectors);
    } else {
      put16(bytes, SECTORS_16, (int) geometry.sectors);
    }
    bytes[MEDIA] = (byte) geometry.media;
    put16(bytes, SECTORS_PER_TRACK, geometry.sectorsPerTrack);
    put16(bytes, HEADS, geometry.heads);
    put32(bytes, HIDDEN_SECTORS, hiddenSectors >> 32 == 0 ? (int) hiddenSectors : 0);
    if (fat32) {
      put32(bytes, FAT_SECTORS_32, geometry.fatSectors);
      put32(bytes, ROOT_CLUSTER, Layout.FIRST_CLUSTER);
      put16(bytes, INFO_SECTOR, 1);
      put16(bytes, BACKUP_SECTOR, USUAL_BACKUP);
    } else {
      put16(bytes, FAT_SECTORS_16, geometry.fatSectors);
    }

    BootSector boot = new BootSector(bytes);
    int extension = boot.extension();
    boot.setJump();
    boot.putText(OEM_NAME, OUR_NAME);
    bytes[extension + DRIVE_NUMBER] = (byte) (geometry.heads > 2 ? 0x80 : 0);
    bytes[extension + EXTENSION_MARK] = EXTENDED;
    put32(bytes, extension + SERIAL, serial);
    boot.putText(extension + LABEL, NO_LABEL);
    boot.putText(extension + TYPE_NAME, geometry.width + "   ");
    System.arraycopy(NOT_BOOTABLE, 0, bytes, extension + CODE, NOT_BOOTABLE.length);
    if (geometry.dialect == Dialect.TOS) {
      put16(bytes, TOS_SERIAL, serial);
      bytes[TOS_SERIAL + 2] = (byte) (serial >> 16);
    } else {
      boot.setSignature();
    }
    boot.setExecutable(false);
    return boot;
  }

  byte[] bytes() {
    return bytes;
  }

  /** Returns the fields that this kind of boot sector has. */
  public Set<Field> geometryFields() {
    return EnumSet.range(Field.SECTOR_SIZE, isFat32() ? Field.ROOT_CLUSTER : Field.SECTORS_32);
  }

  public long get(Field field) {
    return u32(bytes, field.offset) & ((1L << field.bits()) - 1);
  }

  /** Returns a copy with another value in one field. */
  public BootSector with(Field field, long value) {
    byte[] changed = bytes.clone();
    for (int i = 0; i < field.length; i++) {
      changed[field.offset + i] = (byte) (value >> (8 * i));
    }
    return new BootSector(changed, standsInFor, bigEndian);
  }

  /** Returns a copy with all the parameters of another FAT12 or FAT16 boot sector. */
  public BootSector withParametersOf(BootSector other) {
    byte[] changed = bytes.clone();
    int end = other.isStandIn() ? HIDDEN_SECTORS : SECTORS_PER_TRACK;
    System.arraycopy(other.bytes, SECTOR_SIZE, changed, SECTOR_SIZE, end - SECTOR_SIZE);
    if (u16(changed, SECTORS_16) == 0) {
      put32(changed, SECTORS_32, (int) other.sectors());
    }
    return new BootSector(changed, standsInFor, bigEndian);
  }

  /** Counts the fields that no volume has so. Foreign bytes have several. */
  public int impossibleFields() {
    return (sectorSize() >= SIZE && Integer.bitCount(sectorSize()) == 1 ? 0 : 1)
        + (Integer.bitCount(sectorsPerCluster()) == 1 ? 0 : 1)
        + (fats() <= 4 ? 0 : 1)
        + (sectors() > 0 ? 0 : 1)
        + (isFat32() == (rootEntries() == 0) ? 0 : 1);
  }

  /**
   * Returns whether two FAT32 boot sectors agree in all but label, code and what changes in use.
   */
  public boolean hasParametersOf(BootSector other) {
    int end = BACKUP_SECTOR + 2;
    return Arrays.equals(bytes, SECTOR_SIZE, MIRRORING, other.bytes, SECTOR_SIZE, MIRRORING)
        && Arrays.equals(bytes, VERSION, end, other.bytes, VERSION, end)
        && hasSignature() == other.hasSignature();
  }

  /** Returns this sector as it is once it has another's geometry. Its code stays, if it has any. */
  public BootSector correctedBy(BootSector right) {
    if (!right.isFat32() || !hasSignature() || impossibleFields() > 1) {
      return right;
    }
    byte[] mended = bytes.clone();
    System.arraycopy(
        right.bytes, SECTOR_SIZE, mended, SECTOR_SIZE, BACKUP_SECTOR + 2 - SECTOR_SIZE);
    return new BootSector(mended);
  }

  public int sectorSize() {
    return u16(bytes, SECTOR_SIZE);
  }

  int sectorsPerCluster() {
    return bytes[SECTORS_PER_CLUSTER] & 0xFF;
  }

  public int reservedSectors() {
    return u16(bytes, RESERVED_SECTORS);
  }

  int fats() {
    return bytes[FATS] & 0xFF;
  }

  public int rootEntries() {
    return u16(bytes, ROOT_ENTRIES);
  }

  public long sectors() {
    return u16(bytes, SECTORS_16) != 0 ? u16(bytes, SECTORS_16) : u32(bytes, SECTORS_32);
  }

  public int media() {
    return bytes[MEDIA] & 0xFF;
  }

  public void setMedia(int media) {
    bytes[MEDIA] = (byte) media;
  }

  /** Returns whether a media byte is one that the specification allows. */
  public static boolean isMedia(int media) {
    return media == 0xF0 || media >= 0xF8;
  }

  /** Returns whether the fields are laid out for FAT32, which decides whatever the size. */
  public boolean isFat32() {
    return u16(bytes, FAT_SECTORS_16) == 0;
  }

  long fatSectors() {
    return isFat32() ? u32(bytes, FAT_SECTORS_32) : u16(bytes, FAT_SECTORS_16);
  }

  public int sectorsPerTrack() {
    return u16(bytes, SECTORS_PER_TRACK);
  }

  public int heads() {
    return u16(bytes, HEADS);
  }

  /** Returns the one table that is in use, or -1 if all are kept equal. */
  int onlyTable() {
    return isFat32() && (bytes[MIRRORING] & 0x80) != 0 ? bytes[MIRRORING] & 0x0F : -1;
  }

  int version() {
    return isFat32() ? u16(bytes, VERSION) : 0;
  }

  int rootCluster() {
    return isFat32() ? i32(bytes, ROOT_CLUSTER) & FatWidth.FAT32.end : 0;
  }

  /** Returns the number of the FSInfo sector, or 0. */
  public int infoSector() {
    return reservedSector(INFO_SECTOR);
  }

  /** Returns the number of the sector with a copy of this one, or 0. */
  public int backupSector() {
    int sector = reservedSector(BACKUP_SECTOR);
    return sector == infoSector() ? 0 : sector;
  }

  /** Returns whether a PC would take this for a boot sector. */
  public boolean isPc() {
    return hasSignature() && !isForM68k();
  }

  public boolean isForM68k() {
    return bytes[0] == M68K_BRANCH;
  }

  /** Returns whether it starts with one of the two jumps that the specification allows. */
  public boolean hasJump() {
    return bytes[0] == SHORT_JUMP || bytes[0] == NEAR_JUMP;
  }

  /** Makes it start with a jump to where boot code usually is. */
  public void setJump() {
    bytes[0] = SHORT_JUMP;
    bytes[1] = (byte) (extension() + CODE - 2);
    bytes[2] = (byte) 0x90;
  }

  /**
   * Returns whether all but the signature is as a PC's formatter writes it. TOS, and our own
   * formatter for it, have a serial number in the last three bytes of the formatter's name.
   */
  public boolean hasLostSignature() {
    boolean named =
        !isMadeBy("MINTF") || (isMadeBy(OUR_NAME) && (serial() ^ i32(bytes, TOS_SERIAL)) << 8 != 0);
    for (int at = OEM_NAME; at < SECTOR_SIZE; at++) {
      named &= bytes[at] >= ' ';
    }
    return !hasSignature() && hasJump() && named && isExtended() && !isExecutable();
  }

  public void setSignature() {
    put16(bytes, SIGNATURE, PC_SIGNATURE);
  }

  /**
   * An MSX never runs the jump. Its Z80 code starts where later boot sectors have the upper half of
   * their partition's start, which can look the same.
   */
  public boolean isForMsx() {
    int code = word(MSX_CODE);
    boolean idle = bytes[0] == SHORT_JUMP && bytes[1] == -2;
    boolean z80 = code == 0xD0ED || code >> 8 == 0xC9 || code >> 8 == 0xC3 || code >> 8 == 0x18;
    return hasJump()
        && (text(MSX_CODE + 2, 6).equals("VOL_ID")
            || (hasSignature()
                ? idle && z80
                : !isExecutable() && (isExtended() ? idle && z80 : idle || z80)));
  }

  boolean isMadeBy(String name) {
    return text(OEM_NAME, name.length()).equals(name);
  }

  /** Returns whether it seems to be a master boot record. */
  public boolean hasPartitions() {
    for (int at = FIRST_PARTITION; hasSignature() && at < SIGNATURE; at += 16) {
      if ((bytes[at] & 0x7F) == 0 && bytes[at + 4] != 0 && i32(bytes, at + 8) > 0) {
        return true;
      }
    }
    return false;
  }

  /** Returns whether there are fields for a serial number and label. TOS has boot code there. */
  public boolean isExtended() {
    return !isStandIn()
        && bytes[extension() + EXTENSION_MARK] == EXTENDED
        && (isPc() || text(extension() + TYPE_NAME, 3).equals("FAT"));
  }

  /** Returns whether the formatter left this width's name, which is a hint and no more. */
  public boolean names(FatWidth width) {
    return isExtended() && text(extension() + TYPE_NAME, 5).equals(width.name());
  }

  public boolean isFromMkfsForAtari() {
    return isForM68k() && text(2, 6).equals("mkdosf");
  }

  public int serial() {
    return isExtended() ? i32(bytes, extension() + SERIAL) : i32(bytes, TOS_SERIAL) & 0xFFFFFF;
  }

  /** Returns the label field of an extended boot sector. */
  public byte[] label() {
    return Arrays.copyOfRange(bytes, extension() + LABEL, extension() + TYPE_NAME);
  }

  /** Sets the label field of an extended boot sector. */
  public void setLabel(byte[] label) {
    boolean executable = isExecutable();
    System.arraycopy(label, 0, bytes, extension() + LABEL, DirEntry.NAME_LENGTH);
    setExecutable(executable);
  }

  public boolean isDirty() {
    return isExtended() && (bytes[extension() + STATE] & 1) != 0;
  }

  /** Returns whether the dirty flag exists, and can be set without TOS taking notice. */
  public boolean canBecomeDirty() {
    return isExtended() && !isExecutable() && wordSum() != EXECUTABLE_SUM - 1;
  }

  /** Sets the dirty flag of an extended boot sector. */
  public void setDirty(boolean dirty) {
    boolean executable = isExecutable();
    bytes[extension() + STATE] = (byte) ((bytes[extension() + STATE] & ~1) | (dirty ? 1 : 0));
    setExecutable(executable);
  }

  public boolean isExecutable() {
    return wordSum() == EXECUTABLE_SUM;
  }

  private void setExecutable(boolean executable) {
    BootCode.setAtariChecksum(bytes, executable, TOS_SERIAL);
  }

  private int wordSum() {
    int sum = 0;
    for (int at = 0; at < SIZE; at += 2) {
      sum += word(at);
    }
    return sum & 0xFFFF;
  }

  private int word(int at) {
    return (bytes[at] & 0xFF) << 8 | (bytes[at + 1] & 0xFF);
  }

  public boolean hasSignature() {
    return u16(bytes, SIGNATURE) == PC_SIGNATURE;
  }

  private int extension() {
    return isFat32() ? 64 : 36;
  }

  private int reservedSector(int field) {
    return isFat32() && u16(bytes, field) < reservedSectors() ? u16(bytes, field) : 0;
  }

  private String text(int at, int length) {
    return new String(bytes, at, length, ISO_8859_1);
  }

  private void putText(int at, String text) {
    System.arraycopy(text.getBytes(ISO_8859_1), 0, bytes, at, text.length());
  }
}
