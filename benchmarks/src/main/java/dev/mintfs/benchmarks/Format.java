package dev.mintfs.benchmarks;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;

/** The volumes that are measured: 2 GiB, made and checked by their usual tools. */
enum Format {
  /** With clusters of 4 KiB. */
  FAT32,
  /** With blocks of 1 KiB, the only size that those tools know. */
  MINIX3,
  EXT4,
  /** With clusters of 4 KiB. */
  EXFAT;

  void make(Path image) throws IOException {
    Files.deleteIfExists(image);
    try (RandomAccessFile file = new RandomAccessFile(image.toFile(), "rw")) {
      file.setLength(2L << 30);
    }
    switch (this) {
      case FAT32 -> Program.run("mkfs.fat", "-F", "32", "-s", "8", image);
      case MINIX3 -> Program.run("mkfs.minix", "-3", "-i", "65536", image);
      case EXT4 -> Program.run("mke2fs", "-q", "-t", "ext4", image);
      case EXFAT -> Program.run("mkfs.exfat", "-c", "4K", image);
    }
  }

  void check(Path image) throws IOException {
    switch (this) {
      case FAT32 -> Program.run("fsck.fat", "-n", image);
      case MINIX3 -> Program.run("fsck.minix", "-f", image);
      case EXT4 -> Program.run("e2fsck", "-fn", image);
      case EXFAT -> Program.run("fsck.exfat", "-n", image);
    }
  }

  /** Runs fsck, and extracts the volume: with another program where there is one. */
  void checkAndExtract(Path image, Path directory) throws IOException {
    check(image);
    switch (this) {
      case FAT32 -> Program.run("mcopy", "-s", "-i", image, "::/*", directory);
      case EXT4 -> Program.run("debugfs", "-R", "rdump / " + directory, image);
      case MINIX3, EXFAT -> Program.run(Program.MINTFS, "get", image, "/", directory);
    }
  }
}
