package dev.mintfs.hdi.array;

import dev.mintfs.hdi.Disk;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** An array and the members that were given for it, at one moment. */
public final class ArrayStatus {
  private final Superblock newest;
  private final List<Device> devices = new ArrayList<>();
  private final int missing;
  private final long size;
  private final boolean dirty;
  private final @Nullable String refusal;
  private final @Nullable String warning;

  ArrayStatus(Assembly assembly, long size, boolean dirty, @Nullable String refusal) {
    this.size = size;
    this.dirty = dirty;
    this.refusal = refusal;
    newest = assembly.newest;
    missing = assembly.slots.length - assembly.inUse().size();
    List<String> warnings = new ArrayList<>();
    if (missing > 0) {
      warnings.add((dirty ? "is dirty and degraded: " : "is degraded: ") + assembly.losses());
    } else if (dirty) {
      warnings.add("is dirty, so the next write first goes over all of it");
    }
    for (int role = 0; role < assembly.slots.length; role++) {
      Member member = assembly.slots[role];
      if (member != null) {
        String trouble = troubleWith(member, refusal == null);
        devices.add(new Device(member.disk.name(), role, trouble));
        if (trouble != null) {
          warnings.add("has a member, " + member.disk.name() + ", that " + trouble);
        }
      }
    }
    for (Member member : assembly.members) {
      if (member.objection != null) {
        devices.add(new Device(member.disk.name(), Superblock.NO_ROLE, member.objection));
        if (missing == 0) {
          warnings.add("does without " + member.disk.name() + ", which " + member.objection);
        }
      }
    }
    if (dirty && missing > 0 && newest.shape().number() == Level.RAID5.number) {
      warnings.add("may give wrong bytes near those that were being written");
    }
    if (assembly.mixture != null) {
      warnings.add(assembly.mixture);
    }
    warning = warnings.isEmpty() ? null : assembly.title() + " " + String.join("; it ", warnings);
  }

  /**
   * Examines disks as {@link ArrayDisk#assemble(List, int)} does, also if they are too few or the
   * array is of a kind that cannot be read. Nothing is written, and the disks stay open.
   */
  public static ArrayStatus of(List<? extends Disk> disks, int partition) throws IOException {
    Assembly assembly = new Assembly(Gathering.of(disks, partition));
    String refusal = assembly.refusal();
    return refusal == null
        ? new ArrayDisk(assembly, List.of()).status()
        : new ArrayStatus(assembly, 0, assembly.dirty, refusal);
  }

  /** Returns the array's UUID, as mdadm spells it. */
  public String uuid() {
    return ArrayMember.uuid(newest);
  }

  /** Returns the array's name, which may be empty. */
  public String name() {
    return newest.name();
  }

  /** Returns the level in words, such as {@code linear} or {@code RAID 6}. */
  public String level() {
    return Level.nameOf(newest.shape().number());
  }

  /** Returns the superblock's version: 0.90, 1.0, 1.1 or 1.2. */
  public String version() {
    return newest.mark().version;
  }

  /** Returns the bytes in a chunk, or 0 if the array has none. */
  public long chunk() {
    return newest.shape().number() == Level.LINEAR.number ? 0 : newest.shape().chunk();
  }

  /** Returns the bytes that the array holds, or 0 if it cannot be read. */
  public long sizeInBytes() {
    return size;
  }

  /** Returns how many members the whole array has. */
  public int members() {
    return newest.shape().roles();
  }

  /** Returns how many of them were not given, or are not believed. */
  public int missing() {
    return missing;
  }

  /** Returns whether a cut or a failed write may have left copies or parity wrong. */
  public boolean isDirty() {
    return dirty;
  }

  /** Returns what was given: the members in use in their order, and then the rest. */
  public List<Device> devices() {
    return List.copyOf(devices);
  }

  /** Says why the array cannot be read. */
  public Optional<String> refusal() {
    return Optional.ofNullable(refusal);
  }

  /** Says in a line what is amiss, such as a missing member. */
  public Optional<String> warning() {
    return Optional.ofNullable(warning);
  }

  @Override
  public String toString() {
    return refusal != null ? refusal : warning != null ? warning : ArrayMember.title(newest);
  }

  private static @Nullable String troubleWith(Member member, boolean understood) {
    if (understood && member.isCutShort()) {
      return "is cut short";
    }
    return member.hasBadSectors ? "has sectors that cannot be read" : null;
  }

  /** A disk or partition that bears the array's superblock. */
  public static final class Device {
    private final String name;
    private final int role;
    private final @Nullable String problem;

    private Device(String name, int role, @Nullable String problem) {
      this.name = name;
      this.role = role;
      this.problem = problem;
    }

    /** Returns the name of the disk, with the partition if it is one. */
    public String name() {
      return name;
    }

    /** Returns its place in the array, from 0; empty if it is not in use. */
    public OptionalInt role() {
      return role == Superblock.NO_ROLE ? OptionalInt.empty() : OptionalInt.of(role);
    }

    /** Says what is wrong with it, such as {@code is out of date}. */
    public Optional<String> problem() {
      return Optional.ofNullable(problem);
    }

    @Override
    public String toString() {
      return problem == null ? name : name + " " + problem;
    }
  }
}
