package dev.mintfs.ext.recognition;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.ext.directory.Structures;
import dev.mintfs.ext.journal.Recovery;
import dev.mintfs.ext.layout.Damage;
import dev.mintfs.ext.layout.FeatureFlag;
import dev.mintfs.ext.layout.Geometry;
import dev.mintfs.ext.layout.LoggedBlocks;
import dev.mintfs.ext.layout.Superblock;
import dev.mintfs.ext.layout.VolumeIo;
import dev.mintfs.xfs.Options;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A volume as it is after its journal's replay. Opening it writes nothing. */
public final class Opening {
  public final Structures volume;

  /** The log that awaits its replay; null if there is none, or it cannot be read. */
  public final @Nullable Recovery recovery;

  /** What is wrong with the first superblock; null if nothing is. */
  public final @Nullable String superblockDoubt;

  /** Why some of the volume's last changes may be missing; null if none are. */
  public final @Nullable String journalDoubt;

  public Opening(Bio bio, Di di, Options options) throws IOException {
    SuperblockChoice choice = SuperblockChoice.of(bio, di);
    superblockDoubt = choice.doubt();
    Structures stored = structures(bio, di, choice.superblock(), null, options);
    Recovery found = null;
    String doubt = null;
    if (stored.io.has(FeatureFlag.NEEDS_RECOVERY)) {
      try {
        found = recover(stored);
        doubt = doubtAbout(found);
        stored = replayed(bio, di, stored, found.logged(), options);
      } catch (MintException e) {
        found = null;
        doubt = "it cannot be replayed (" + Damage.problemIn(e) + ")";
      }
    } else if (hasLog(stored)) {
      // It may be older than the volume, so only the user can say whether to replay it.
      doubt = "it has a log that the superblock knows nothing of";
    }
    volume = stored;
    recovery = found;
    journalDoubt = doubt;
  }

  /** Says what a reader should know about the volume as a whole; null if nothing. */
  public @Nullable String warning() {
    if (doubt() != null) {
      return doubt();
    }
    VolumeIo io = volume.io;
    if (io.presentBlocks < io.geometry.blocks) {
      return "the volume is cut short: the drive holds "
          + io.presentBlocks
          + " of its "
          + io.geometry.blocks
          + " blocks";
    }
    return io.superblock.hasErrors() ? "the volume is marked as having errors; run e2fsck" : null;
  }

  /** Says why the volume cannot be written; null if it can. */
  public @Nullable String whyReadOnly() {
    return doubt() != null ? doubt() + "; run e2fsck" : volume.io.superblock.whyUnwritable();
  }

  private @Nullable String doubt() {
    if (superblockDoubt != null) {
      return "damaged superblock: " + superblockDoubt;
    }
    return journalDoubt == null
        ? null
        : "the last changes may be missing: journal: " + journalDoubt;
  }

  private static Structures structures(
      Bio bio, Di di, Superblock superblock, @Nullable LoggedBlocks logged, Options options)
      throws IOException {
    List<String> unreadable = superblock.featuresBelow(FeatureFlag.Support.READ);
    if (superblock.hasMagic() && !unreadable.isEmpty()) {
      throw new MintException(
          ErrorCode.EMEDIUMTYPE,
          "unsupported format: ext with the feature " + String.join(", ", unreadable));
    }
    return new Structures(new VolumeIo(bio, di, superblock, logged), options);
  }

  /** A damaged journal that is not needed keeps nobody from reading. The check reports it. */
  private static boolean hasLog(Structures stored) throws IOException {
    try {
      return hasOwnJournal(stored.io) && !stored.journal().isEmpty();
    } catch (MintException e) {
      Damage.require(e);
      return false;
    }
  }

  private static boolean hasOwnJournal(VolumeIo io) {
    return io.has(FeatureFlag.HAS_JOURNAL) && io.superblock.get(Superblock.JOURNAL_INODE) != 0;
  }

  private static Recovery recover(Structures stored) throws IOException {
    if (!hasOwnJournal(stored.io)) {
      throw MintException.damaged("the journal is not on this drive");
    }
    return new Recovery(stored.journal());
  }

  /** The log may have another superblock and other descriptors, so all is read afresh. */
  private static Structures replayed(
      Bio bio, Di di, Structures stored, LoggedBlocks logged, Options options) throws IOException {
    VolumeIo io = new VolumeIo(bio, di, stored.io.superblock, logged);
    Superblock superblock = io.superblock;
    if (logged.has(io.geometry.superblockOf(0))) {
      superblock = io.currentSuperblock();
      if (SuperblockChoice.problemOf(superblock) != null
          || new Geometry(superblock).blockSize != io.blockSize
          || !superblock.has(FeatureFlag.HAS_JOURNAL)) {
        throw MintException.damaged("the log has an impossible superblock");
      }
    }
    return structures(bio, di, superblock, logged, options);
  }

  private static @Nullable String doubtAbout(Recovery recovery) {
    return recovery.fastCommitted().isEmpty()
        ? recovery.damage()
        : "mintfs does not replay its fast commits (feature fast_commit)";
  }
}
