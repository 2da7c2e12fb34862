package dev.mintfs.exfat.recognition;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.exfat.layout.BootSector;
import dev.mintfs.exfat.layout.VolumeIo;
import dev.mintfs.xfs.Blocks;
import dev.mintfs.xfs.Evidence;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** The main boot region and its backup. A checksum is the witness of each. */
public final class BootRegions {
  /** A region whose numbers make sense. */
  public record Region(BootSector boot, ByteBuffer bytes, boolean sealed) {}

  public final @Nullable Region main;

  /** Null also if it was not needed. */
  public final @Nullable Region backup;

  /** The first region with a right checksum, or else the first. */
  public final @Nullable Region believed;

  private final Bio bio;
  private final Di di;
  private final Blocks drive;

  /** Reads the backup if {@code both} are wanted, or the main region is damaged. */
  public BootRegions(Bio bio, Di di, boolean both) throws IOException {
    this.bio = bio;
    this.di = di;
    drive = new Blocks(bio, di, 0, di.physicalSectorSize());
    main = read(0);
    int sureSize = main != null && main.sealed ? main.boot.sectorSize() : 0;
    Region found = null;
    for (int size = 512; size <= 4096 && found == null; size *= 2) {
      Region region =
          sureSize == 0 || (both && size == sureSize)
              ? read((long) BootSector.REGION * size)
              : null;
      found = region != null && region.boot.sectorSize() == size ? region : null;
    }
    backup = found;
    believed = sureSize == 0 && found != null && (found.sealed || main == null) ? found : main;
  }

  /** A backup alone is weak where the first sector may have become a partition table. */
  public Evidence evidence() throws IOException {

    if (believed == null || !believed.sealed) {
      return Evidence.WEAK;
    } else if (believed.equals(main)) {
      return Evidence.CERTAIN;
    }
    return drive.read(0).data().getChar(510) == 0x55AA ? Evidence.WEAK : Evidence.PLAUSIBLE;
  }

  /** Returns whether a checksum vouches for the numbers, or both regions have the same. */
  public boolean hasWitness() {
    return (believed != null && believed.sealed) || agree();
  }

  public boolean agree() {
    return main != null && backup != null && main.boot.agreesWith(backup.boot);
  }

  /** Returns the volume, or says why it cannot be opened. */
  public VolumeIo open() throws IOException {

    if (believed == null) {
      throw MintException.damaged(
          "neither the boot region nor its backup describes an exFAT volume");
    }
    BootSector boot = believed.boot;
    if (boot.majorRevision() != 1) {
      throw unsupported("of revision " + boot.majorRevision());
    } else if (boot.clusters() > BootSector.MAX_CLUSTERS) {
      throw unsupported("with more than " + BootSector.MAX_CLUSTERS + " clusters");
    } else if (boot.sectorSize() < di.physicalSectorSize()) {
      throw unsupported(
          "with sectors of " + boot.sectorSize() + " bytes on a disk with larger ones");
    } else if (boot.heapStart() + boot.clusterSize() > di.sizeInBytes()) {
      throw MintException.damaged("the clusters lie beyond the end of the image or partition");
    }
    return new VolumeIo(bio, di, boot);
  }

  private @Nullable Region read(long offset) throws IOException {
    BootSector boot =
        offset + 512 > di.sizeInBytes() ? null : new BootSector(drive.readBytes(offset, 512));
    if (boot == null
        || !boot.isSane()
        || offset + (long) BootSector.REGION * boot.sectorSize() > di.sizeInBytes()) {
      return null;
    }
    ByteBuffer bytes = drive.readBytes(offset, BootSector.REGION * boot.sectorSize());
    return new Region(boot, bytes, BootSector.sealed(bytes).equals(bytes));
  }

  private static MintException unsupported(String which) {
    return new MintException(ErrorCode.EMEDIUMTYPE, "unsupported format: exFAT " + which);
  }
}
