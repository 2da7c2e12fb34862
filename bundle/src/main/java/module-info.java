/** The provider together with the FAT and Minix drivers. */
module dev.mintfs {
  requires transitive dev.mintfs.nio;
  requires transitive dev.mintfs.parts;
  requires dev.mintfs.fat;
  requires dev.mintfs.minix;
}
