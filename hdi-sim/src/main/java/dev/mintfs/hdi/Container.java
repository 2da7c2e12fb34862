package dev.mintfs.hdi;

/** How an image file holds its sectors. Later releases may add more. */
public enum Container {
  /** One after the other, as in .img and .st files and on a device. */
  RAW,
  /** As the run-length coded floppy tracks of the Magic Shadow Archiver. */
  MSA
}
