package dev.mintfs.hdi;

import dev.mintfs.hdi.signature.ForeignSignatures;
import java.io.IOException;
import java.util.Optional;

/**
 * Names formats that mintfs does not read, for an error message. Ask only after every driver has
 * declined: signatures outlive the volumes that they belonged to.
 */
public final class ForeignFormats {
  private ForeignFormats() {}

  /** Names the file format or the volume that a disk holds, such as {@code qcow2 image}. */
  public static Optional<String> identify(Disk disk) throws IOException {
    return Optional.ofNullable(ForeignSignatures.onDisk(disk));
  }

  /** Names the volume in a partition, such as {@code NTFS volume}. */
  public static Optional<String> identify(Disk disk, Partition partition) throws IOException {
    int size = disk.sectorSize();
    return Optional.ofNullable(
        ForeignSignatures.volumeIn(disk, partition.start() * size, partition.sectors() * size));
  }
}
