package dev.mintfs.fat.layout;

import dev.mintfs.bio.MintException;
import dev.mintfs.xfs.Options;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The family of systems whose habits a volume follows. */
public enum Dialect {
  PC("PC", "437"),
  /** A PC's floppy without parameters, known by the first byte of its FAT. */
  DOS1("DOS 1", "437"),
  TOS("TOS", "atari"),
  MSX("MSX", "932"),
  /** Human68k, which keeps ten more bytes of a name where later systems keep times. */
  X68000("X68000", "932"),
  PC98("PC-98", "932");

  /** The name for people. */
  public final String title;

  public final String codePage;

  Dialect(String title, String codePage) {
    this.title = title;
    this.codePage = codePage;
  }

  /** Returns the one that the user has asked for, if any. */
  public static @Nullable Dialect chosenIn(Options options) throws MintException {
    String name = options.choice("dialect", "pc", "tos", "msx", "x68000", "pc98").orElse(null);
    return name == null ? null : valueOf(name.toUpperCase(Locale.ROOT));
  }

  /** Tells the dialect from a boot sector and the id of its partition. */
  public static Dialect of(BootSector boot, String id) {
    Dialect stated = ofPartition(id);
    if (boot.isFat32()) {
      return stated == PC98 ? PC98 : PC;
    }
    if (boot.standsInFor != null) {
      return boot.standsInFor;
    }
    if (stated != null) {
      return stated;
    }
    // The Japanese high-density floppy. Atari's large sectors come two to a cluster.
    boolean japanese =
        boot.sectorSize() == 1024 && boot.sectorsPerCluster() == 1 && boot.media() != 0xF8;
    if (boot.isForM68k() && (japanese || boot.isMadeBy("X68"))) {
      return X68000;
    }
    if ((japanese && boot.media() == 0xFE)
        || (boot.isMadeBy("NEC ") && (!boot.isPc() || boot.sectorSize() > BootSector.SIZE))) {
      return PC98;
    }
    if (boot.isForMsx()) {
      return MSX;
    }
    return boot.sectorSize() <= 4096 && (boot.isPc() || boot.hasLostSignature()) ? PC : TOS;
  }

  /** Returns the dialect that a partition's id implies, if any. */
  public static @Nullable Dialect ofPartition(String id) {
    if (id.equals("GEM") || id.equals("BGM")) {
      return TOS;
    }
    return id.equals("X68K") ? X68000 : id.startsWith("PC98") ? PC98 : null;
  }

  /** Returns whether Microsoft's specification is the measure of what is a fault. */
  public boolean followsSpecification() {
    return this == PC || this == DOS1;
  }

  /** Returns whether a later system of the family reads long names. */
  public boolean knowsLongNames() {
    return followsSpecification() || this == PC98;
  }

  /** Returns the attribute bits that have a meaning. Human68k marks links and programs. */
  public int attributes() {
    return this == X68000 ? 0xFF : 0x3F;
  }
}
