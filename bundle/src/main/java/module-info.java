/** The provider together with the FAT, exFAT, Minix and ext drivers. */
module dev.mintfs {
  requires transitive dev.mintfs.nio;
  requires transitive dev.mintfs.parts;
  requires dev.mintfs.exfat;
  requires dev.mintfs.fat;
  requires dev.mintfs.minix;
  requires dev.mintfs.ext;
}
