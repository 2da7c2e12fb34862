package dev.mintfs.fat.directory;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.fat.layout.BootSector;
import dev.mintfs.fat.layout.DirEntry;
import dev.mintfs.fat.layout.VolumeIo;
import dev.mintfs.fat.layout.WriteOrder;
import java.io.IOException;
import java.util.Arrays;

/** The volume's name, which is stored twice. Only the root's entry counts. */
public final class Label {
  private final VolumeIo io;
  private final Directories directories;
  private final ShortNames shortNames;

  public Label(VolumeIo io, Directories directories, ShortNames shortNames) {
    this.io = io;
    this.directories = directories;
    this.shortNames = shortNames;
  }

  /** Returns the eleven bytes of a label, in upper case. */
  public static byte[] encode(String label, ShortNames shortNames) throws MintException {
    byte[] bytes = new byte[DirEntry.NAME_LENGTH];
    Arrays.fill(bytes, (byte) ' ');
    int at = 0;
    for (int i = 0; i < label.length(); i++) {
      char c = Character.toUpperCase(label.charAt(i));
      boolean plain = ShortNames.isAllowed(c) || (c == ' ' && i > 0);
      byte[] encoded =
          plain ? new byte[] {(byte) c} : c < 0x80 ? null : shortNames.encode(label.charAt(i));
      if (encoded == null) {
        String what = c == ' ' ? "start with a space" : "contain '" + label.charAt(i) + "'";
        throw new MintException(ErrorCode.EILSEQ, "a FAT label cannot " + what);
      }
      if (at + encoded.length > bytes.length) {
        throw new MintException(ErrorCode.ENAMETOOLONG, "a FAT label has at most 11 characters");
      }
      System.arraycopy(encoded, 0, bytes, at, encoded.length);
      at += encoded.length;
    }
    return bytes;
  }

  /** Returns a stored label with an underscore for each byte that no label may have. */
  public static byte[] mended(byte[] label) {
    byte[] mended = label.clone();
    for (int i = 0; i < mended.length; i++) {
      char c = (char) (mended[i] & 0xFF);
      if (c == 0 && i > 0) {
        mended[i] = ' ';
      } else if (c == ' '
          ? i == 0
          : c < 0x80
              && !ShortNames.maybeSecondByte(label, i)
              && !ShortNames.isAllowed(Character.toUpperCase(c))) {
        mended[i] = '_';
      }
    }
    return mended;
  }

  /** Returns what the boot sector's field holds without a label. */
  public static byte[] none() {
    return BootSector.NO_LABEL.getBytes(US_ASCII);
  }

  public String get() throws IOException {
    DirEntry entry = directories.root().label();
    return entry != null ? decode(entry.name()) : "";
  }

  /** Returns the label that the boot sector has, or nothing. */
  public String inBootSector() throws IOException {
    BootSector boot = io.readBoot(0);
    return boot.isExtended() && !Arrays.equals(boot.label(), none()) ? decode(boot.label()) : "";
  }

  public String decode(byte[] label) {
    return shortNames.decode(label, 0, DirEntry.NAME_LENGTH);
  }

  /** Returns the clusters by which the root must grow to take a label. */
  public int growth() throws IOException {
    Directory root = directories.root();
    return root.file.growthFor(root.placeLabel() + 1);
  }

  /** Stores a label in both places, with {@code entry} for the root. */
  public void set(byte[] label, DirEntry entry) throws IOException {
    Directory root = directories.root();
    entry.setName(label, 0);
    root.setLabel(root.placeLabel(), entry);
    setInBootSector(label);
  }

  public void remove() throws IOException {
    while (directories.root().label() != null) {
      directories.root().removeLabel();
      directories.forget(); // The root may hold another.
    }
    setInBootSector(none());
  }

  public void setInBootSector(byte[] label) throws IOException {
    int backup = io.readBoot(0).backupSector();
    for (int sector : backup == 0 ? new int[] {0} : new int[] {0, backup}) {
      BootSector boot = io.readBoot(sector);
      if (boot.isExtended()) {
        boot.setLabel(label);
        io.writeBoot(sector, boot, WriteOrder.ENTRY);
      }
    }
  }
}
