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
  ESP32
}
