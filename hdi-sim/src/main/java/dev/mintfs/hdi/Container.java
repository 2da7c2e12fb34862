package dev.mintfs.hdi;

/** How an image file holds its sectors. Later releases may add more. */
public enum Container {
  /** One after the other, as in .img and .st files and on a device. */
  RAW,
  /** As the run-length coded floppy tracks of the Magic Shadow Archiver. */
  MSA,
  /** Behind the header of a PC-98 floppy, an .fdi file. No new file can be made so. */
  FDI,
  /** Behind the header of a PC-98 hard disk, an .hdi file. No new file can be made so. */
  HDI,
  /** Behind the header of a PC-98 hard disk, an .nhd file. No new file can be made so. */
  NHD,
  /** In the order that an ESP32's wear levelling has left them. No new file can be made so. */
  ESP32,
  /**
   * In the clusters of a .qcow2 file of QEMU. It can be made from a disk, and is then only read.
   */
  QCOW2,
  /** In the blocks of a dynamic .vhd file. It can be made from a disk, and is then only read. */
  VHD,
  /** As FastCopy Pro stores an Atari floppy, in a .dim file. It is only read. */
  DIM,
  /** As Pasti records an Atari floppy, in an .stx file. It is only read. */
  STX,
  /** As ImageDisk records a floppy, in an .imd file. It is only read. */
  IMD,
  /** Before the footer of a fixed .vhd file. No new file can be made so. */
  FIXED_VHD;

  /** Returns whether a disk in such a file can be changed. */
  public boolean isWritable() {
    return switch (this) {
      case RAW, MSA, FDI, HDI, NHD, ESP32, FIXED_VHD -> true;
      case QCOW2, VHD, DIM, STX, IMD -> false;
    };
  }
}
