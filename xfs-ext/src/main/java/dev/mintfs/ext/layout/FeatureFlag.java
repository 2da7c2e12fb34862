package dev.mintfs.ext.layout;

import java.util.Locale;

/** The features that a superblock can name, and how far the driver goes with each. */
public enum FeatureFlag {
  DIR_PREALLOC(Word.COMPATIBLE, 0x1, Support.WRITE),
  HAS_JOURNAL(Word.COMPATIBLE, 0x4, Support.FORMAT),
  EXT_ATTR(Word.COMPATIBLE, 0x8, Support.FORMAT),
  RESIZE_INODE(Word.COMPATIBLE, 0x10, Support.FORMAT),
  DIR_INDEX(Word.COMPATIBLE, 0x20, Support.FORMAT),
  SPARSE_SUPER2(Word.COMPATIBLE, 0x200, Support.WRITE),
  FAST_COMMIT(Word.COMPATIBLE, 0x400, Support.WRITE),
  STABLE_INODES(Word.COMPATIBLE, 0x800, Support.WRITE),
  ORPHAN_FILE(Word.COMPATIBLE, 0x1000, Support.FORMAT),

  COMPRESSION(Word.INCOMPATIBLE, 0x1, Support.NONE),
  FILETYPE(Word.INCOMPATIBLE, 0x2, Support.FORMAT),
  NEEDS_RECOVERY(Word.INCOMPATIBLE, 0x4, Support.WRITE),
  JOURNAL_DEV(Word.INCOMPATIBLE, 0x8, Support.NONE),
  META_BG(Word.INCOMPATIBLE, 0x10, Support.FORMAT),
  EXTENT(Word.INCOMPATIBLE, 0x40, Support.FORMAT),
  BITS_64(Word.INCOMPATIBLE, 0x80, Support.FORMAT),
  MMP(Word.INCOMPATIBLE, 0x100, Support.READ),
  FLEX_BG(Word.INCOMPATIBLE, 0x200, Support.FORMAT),
  EA_INODE(Word.INCOMPATIBLE, 0x400, Support.READ),
  DIRDATA(Word.INCOMPATIBLE, 0x1000, Support.NONE),
  METADATA_CSUM_SEED(Word.INCOMPATIBLE, 0x2000, Support.FORMAT),
  LARGE_DIR(Word.INCOMPATIBLE, 0x4000, Support.FORMAT),
  INLINE_DATA(Word.INCOMPATIBLE, 0x8000, Support.FORMAT),
  ENCRYPT(Word.INCOMPATIBLE, 0x10000, Support.READ),
  CASEFOLD(Word.INCOMPATIBLE, 0x20000, Support.READ),

  SPARSE_SUPER(Word.READABLE, 0x1, Support.FORMAT),
  LARGE_FILE(Word.READABLE, 0x2, Support.FORMAT),
  HUGE_FILE(Word.READABLE, 0x8, Support.FORMAT),
  UNINIT_BG(Word.READABLE, 0x10, Support.FORMAT),
  DIR_NLINK(Word.READABLE, 0x20, Support.FORMAT),
  EXTRA_ISIZE(Word.READABLE, 0x40, Support.FORMAT),
  SNAPSHOT(Word.READABLE, 0x80, Support.READ),
  QUOTA(Word.READABLE, 0x100, Support.READ),
  BIGALLOC(Word.READABLE, 0x200, Support.READ),
  METADATA_CSUM(Word.READABLE, 0x400, Support.FORMAT),
  REPLICA(Word.READABLE, 0x800, Support.READ),
  READ_ONLY(Word.READABLE, 0x1000, Support.READ),
  PROJECT(Word.READABLE, 0x2000, Support.READ),
  SHARED_BLOCKS(Word.READABLE, 0x4000, Support.READ),
  VERITY(Word.READABLE, 0x8000, Support.READ),
  ORPHAN_PRESENT(Word.READABLE, 0x10000, Support.WRITE);

  /** What the driver can do with a volume that has a feature. Each includes those before it. */
  public enum Support {
    NONE,
    READ,
    WRITE,
    FORMAT
  }

  /** The superblock's three words of flags. They differ in what an unknown flag forbids. */
  enum Word {
    COMPATIBLE(0x5C, 'C', Support.WRITE),
    INCOMPATIBLE(0x60, 'I', Support.NONE),
    READABLE(0x64, 'R', Support.READ);

    final int offset;
    final char letter;
    final Support ofUnknown;

    Word(int offset, char letter, Support ofUnknown) {
      this.offset = offset;
      this.letter = letter;
      this.ofUnknown = ofUnknown;
    }
  }

  public final Support support;
  final Word word;
  final int mask;

  FeatureFlag(Word word, int mask, Support support) {
    this.word = word;
    this.mask = mask;
    this.support = support;
  }

  /** Returns the name that e2fsprogs uses. */
  @Override
  public String toString() {
    return switch (this) {
      case BITS_64 -> "64bit";
      case READ_ONLY -> "read-only";
      default -> name().toLowerCase(Locale.ROOT);
    };
  }
}
