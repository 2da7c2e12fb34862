package dev.mintfs.nio.kernel;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Config;
import dev.mintfs.cache.BlockCache;
import dev.mintfs.hdi.Attachment;
import dev.mintfs.hdi.Container;
import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.ImageFile;
import dev.mintfs.hdi.Partition;
import dev.mintfs.hdi.PartitionTable;
import dev.mintfs.hdi.array.ArrayDisk;
import dev.mintfs.hdi.array.ArrayMember;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A disk on the controller of a cache. */
public final class AttachedDisk implements Closeable {
  private final Disk disk;
  private final @Nullable ImageFile file;
  private final CachePool cache;
  private final Attachment attachment;
  private @Nullable List<ArrayMember> members;
  private @Nullable Assembled assembled;
  private @Nullable String protection;

  /** {@code takesPartition} says whether a chosen partition is the array's, and not the image's. */
  private record Assembled(
      ArrayDisk array, String container, boolean takesPartition, Closeable closing) {}

  private AttachedDisk(Disk disk, @Nullable ImageFile file, CachePool cache) {
    this.disk = disk;
    this.file = file;
    this.cache = cache;
    this.attachment = cache.controller().attach(disk);
  }

  /**
   * Attaches a disk.
   *
   * @param file what lies under the disk and is closed with this, also on failure; none if the disk
   *     is the caller's
   * @param shared the cache to use; without one, the disk gets its own, set up by {@code tuning}
   */
  public static AttachedDisk of(
      Disk disk,
      @Nullable ImageFile file,
      @Nullable CachePool shared,
      Consumer<BlockCache.Builder> tuning)
      throws IOException {
    try (CachePool own = shared == null ? new CachePool(tuning) : null) {
      CachePool cache = own != null ? own : Objects.requireNonNull(shared);
      cache.join();
      try {
        return new AttachedDisk(disk, file, cache);
      } catch (RuntimeException | Error e) {
        Failures.closeAfter(e, cache::leave);
        throw e;
      }
    } catch (RuntimeException | Error e) {
      if (file != null) {
        Failures.closeAfter(e, file);
      }
      throw e;
    }
  }

  /** Notes that the disk is an array, and what closes that and its members. */
  public AttachedDisk asArray(
      ArrayDisk array, String container, boolean takesPartition, Closeable closing) {
    assembled = new Assembled(array, container, takesPartition, closing);
    return this;
  }

  /** Notes why the disk was opened read-only although that was not asked for. */
  public AttachedDisk readOnlyBecause(String reason) {
    protection = reason;
    return this;
  }

  /** Takes the disk as it is, whatever superblocks of arrays it has. */
  public AttachedDisk withoutMembers() {
    members = List.of();
    return this;
  }

  public @Nullable ArrayDisk array() {
    return assembled == null ? null : assembled.array;
  }

  /** Returns which of this disk's partitions is meant, given the one that the user chose. */
  public int partitionFor(int chosen) {
    return assembled == null || assembled.takesPartition ? chosen : 0;
  }

  /** Returns the disk if it is a member of an array, or else the partitions that are. */
  public List<ArrayMember> members() {
    if (members == null) {
      members = ArrayMember.findOn(disk, table());
    }
    return members;
  }

  /** Returns the member that is a partition, or with 0 the whole disk. */
  public @Nullable ArrayMember memberIn(int partition) {
    for (ArrayMember member : members()) {
      if (member.partition() == partition) {
        return member;
      }
    }
    return null;
  }

  /** Returns the member that a byte of the disk belongs to. */
  public @Nullable ArrayMember memberAt(long position) {
    long sector = position / disk.sectorSize();
    for (Partition partition : table().partitions()) {
      ArrayMember member = memberIn(partition.number());
      if (member != null
          && sector >= partition.start()
          && sector - partition.start() < partition.sectors()) {
        return member;
      }
    }
    return memberIn(0);
  }

  public Disk disk() {
    return disk;
  }

  CachePool cache() {
    return cache;
  }

  public PartitionTable table() {
    return attachment.table();
  }

  /** Returns how the sectors are kept, for people. */
  public String container() {
    return assembled != null ? assembled.container : file == null ? "raw" : file.description();
  }

  /** Says why the disk cannot be written, given that it cannot. */
  public String readOnlyReason() {
    String known = assembled != null ? assembled.array.readOnlyReason().orElse(null) : protection;
    if (known != null) {
      return known;
    }
    return file == null
        ? "the disk is write-protected"
        : file.readOnlyReason()
            .orElse("the image file cannot be written: no permission, or a read-only file system");
  }

  /** Returns the first byte from this one on that is not known to lie in a hole. */
  public long skipHole(long position) throws IOException {
    int size = disk.sectorSize();
    return file == null ? position : file.skipHole(position / size) * size;
  }

  /** Returns the bytes of the file that follow its last whole sector. */
  public byte[] remainder() throws IOException {
    return file == null ? new byte[0] : file.remainder();
  }

  /** Returns the bytes of the disk's last sector that the file lacks. */
  public int padding() {
    return file == null ? 0 : file.padding();
  }

  /** Gives a file that has grown its old length, for good. */
  public void restorePadding(int bytes) throws IOException {
    if (file != null && bytes > file.padding()) {
      file.restorePadding(bytes);
      file.force();
    }
  }

  /** Returns whether the file is of a kind that is never written. */
  public boolean isInReadOnlyContainer() {
    return file != null && !file.container().isWritable();
  }

  /** Returns whether the sectors lie in a container that is written in place, and never made. */
  public boolean hasFixedContainer() {
    return file != null && file.container() != Container.RAW && !savesOnForce();
  }

  public boolean isFixedVhd() {
    return file != null && file.container() == Container.FIXED_VHD;
  }

  /** Returns whether writes reach the image file only when they are forced. */
  boolean savesOnForce() {
    return file != null && file.container() == Container.MSA;
  }

  /** Takes hold of a partition, or with 0 of the whole disk, for reading. */
  public HeldDrive read(int partition) throws IOException {
    return hold(partition, true, false);
  }

  public HeldDrive hold(int partition, boolean readOnly, boolean writeThrough) throws IOException {
    return hold(partition, readOnly, writeThrough, null);
  }

  /** Takes hold of a drive. An objection to writing protects it, and is given as the reason. */
  public HeldDrive hold(
      int partition, boolean readOnly, boolean writeThrough, @Nullable String objection)
      throws IOException {
    Bio bio = cache.bio();
    int number = attachment.drive(partition);
    bio.config(
        number, Config.WRITE_PROTECT, mode(readOnly || objection != null || disk.isReadOnly()));
    bio.config(number, Config.WRITE_BACK, mode(!writeThrough));
    return new HeldDrive(this, partition, bio.getDi(number), readOnly, objection);
  }

  @Override
  public void close() throws IOException {
    Closeable below = assembled != null ? assembled.closing : file;
    try (below) {
      attachment.detach();
      cache.leave();
    }
  }

  private static Config.Mode mode(boolean on) {
    return on ? Config.Mode.ENABLE : Config.Mode.DISABLE;
  }
}
