package dev.mintfs.ext.recognition;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.ext.layout.Damage;
import dev.mintfs.ext.layout.FeatureFlag;
import dev.mintfs.ext.layout.Geometry;
import dev.mintfs.ext.layout.Superblock;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The superblock through which a volume is read. The first is believed if its numbers agree and its
 * checksum is right. Otherwise a backup is, and failing that the first, as far as it goes.
 *
 * @param doubt what is wrong with the first; null if nothing is
 */
public record SuperblockChoice(Superblock superblock, @Nullable String doubt) {
  /** The groups with a backup under {@code sparse_super}, as far as they are tried. */
  private static final List<Integer> BACKUP_GROUPS = List.of(1, 3, 5, 7, 9);

  /** The most blocks that mke2fs puts in a group. */
  private static final int LARGEST_GROUP = 65528;

  public static SuperblockChoice of(Bio bio, Di di) throws IOException {
    if (di.sizeInBytes() < 2 * Superblock.OFFSET) {
      throw new MintException(ErrorCode.EMEDIUMTYPE, "the drive is too small for ext");
    }
    Superblock first = Superblock.read(bio, di, Superblock.OFFSET);
    String problem = problemOf(first);
    if (problem == null) {
      return new SuperblockChoice(first, null);
    }
    for (int group : BACKUP_GROUPS) {
      for (long size = Geometry.MIN_BLOCK; size <= Geometry.MAX_BLOCK; size *= 2) {
        long block =
            group * Math.min(LARGEST_GROUP, 8 * size) + (size == Geometry.MIN_BLOCK ? 1 : 0);
        Superblock backup = backupAt(bio, di, block * size, group);
        if (backup != null && mayBelongTo(first, backup)) {
          // Backups know nothing of the volume's state.
          backup.setClean(true);
          backup.set(FeatureFlag.NEEDS_RECOVERY, backup.has(FeatureFlag.HAS_JOURNAL));
          return new SuperblockChoice(backup, problem + "; reading its backup in block " + block);
        }
      }
    }
    return new SuperblockChoice(first, problem);
  }

  /** Returns the backup of a group if it lies at this offset, and makes sense; otherwise null. */
  public static @Nullable Superblock backupAt(Bio bio, Di di, long offset, int group)
      throws IOException {
    if (offset + Superblock.SIZE > di.sizeInBytes()) {
      return null;
    }
    Superblock backup = Superblock.read(bio, di, offset);
    if (problemOf(backup) != null) {
      return null;
    }
    Geometry geometry = new Geometry(backup);
    return geometry.startOf(group) * geometry.blockSize == offset ? backup : null;
  }

  /**
   * Tells a backup from what an earlier volume, or an image in a file, has left in its place. The
   * damage may have hit either of the two marks, and a superblock that is wiped says nothing.
   */
  private static boolean mayBelongTo(Superblock first, Superblock backup) {
    byte[] none = new byte[Superblock.TEXT];
    byte[] seed = first.bytes(Superblock.HASH_SEED_AT);
    boolean seeded = !Arrays.equals(seed, none);
    return !first.hasMagic()
        || first.uuid().equals(backup.uuid())
        || (seeded
            ? Arrays.equals(seed, backup.bytes(Superblock.HASH_SEED_AT))
            : Arrays.equals(first.bytes(Superblock.UUID_AT), none));
  }

  /** Says what is wrong with a superblock, taken by itself; null if nothing is. */
  static @Nullable String problemOf(Superblock superblock) throws MintException {
    if (superblock.hasMagic() && superblock.hasBadChecksum()) {
      return "bad checksum";
    }
    try {
      return new Geometry(superblock).groups > 0 ? null : "there is no group";
    } catch (MintException e) {
      return Damage.problemIn(e).replace(Superblock.PLACE + ": ", "");
    }
  }
}
