package dev.mintfs.hdi.array;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.PartitionTable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;

/** Finds the members of one array on disks that may each hold members of several. */
final class Gathering {
  private Gathering() {}

  /**
   * Returns the members of the array that the first disk names. At least one has a sound
   * superblock.
   *
   * @param partition the first disk's member, or 0 for the one array that all disks are in
   */
  static List<ArrayMember> of(List<? extends Disk> disks, int partition) throws IOException {
    if (disks.isEmpty()) {
      throw new IllegalArgumentException("an array needs a disk");
    }
    List<List<ArrayMember>> offers = new ArrayList<>();
    for (Disk disk : disks) {
      offers.add(membersOn(disk));
    }
    List<ArrayMember> named = new ArrayList<>(offers.get(0));
    named.removeIf(one -> partition > 0 && one.partition() > 0 && one.partition() != partition);
    if (named.isEmpty()) {
      throw invalid(
          disks.get(0).name() + " has no member of an md array in partition " + partition);
    }
    Superblock wanted = choose(named, offers).superblock;
    List<ArrayMember> members = new ArrayList<>();
    for (List<ArrayMember> offer : offers) {
      members.addAll(share(offer, wanted));
    }
    return members;
  }

  private static List<ArrayMember> membersOn(Disk disk) throws IOException {
    List<ArrayMember> found;
    try {
      found = ArrayMember.findOn(disk, PartitionTable.read(disk));
    } catch (IOException e) {
      found = ArrayMember.findAmong(disk, List.of());
      if (found.isEmpty()) {
        throw new MintException(ErrorCode.EREAD, disk.name() + ": " + e.getMessage(), e);
      }
    }
    if (found.isEmpty()) {
      throw invalid(disk.name() + " is no member of an md array");
    }
    return found;
  }

  /** Returns a member of the array that is meant. A damaged superblock cannot tell which. */
  private static ArrayMember choose(List<ArrayMember> named, List<List<ArrayMember>> offers)
      throws MintException {
    List<ArrayMember> choices = onePerArray(named);
    for (int i = 1; choices.isEmpty() && i < offers.size(); i++) {
      choices = onePerArray(offers.get(i));
    }
    if (choices.isEmpty()) {
      ArrayMember first = named.get(0);
      throw new MintException(
          ErrorCode.EFTYPE,
          "the md superblock of "
              + first.disk.name()
              + " is damaged: "
              + first.superblock.damage());
    }
    List<ArrayMember> shared = new ArrayList<>(choices);
    for (List<ArrayMember> offer : offers) {
      if (!onePerArray(offer).isEmpty()) {
        shared.removeIf(choice -> inArray(offer, choice.superblock).isEmpty());
      }
    }
    if (shared.size() > 1) {
      List<String> items = new ArrayList<>();
      for (ArrayMember member : shared) {
        items.add(member.partition() + " (" + ArrayMember.title(member.superblock) + ")");
      }
      throw invalid(
          "the image is in several arrays; choose a partition: " + String.join(", ", items));
    }
    return shared.isEmpty() ? choices.get(0) : shared.get(0);
  }

  /** Returns what one disk gives to an array. Any damaged member may be the one. */
  private static List<ArrayMember> share(List<ArrayMember> offer, Superblock wanted)
      throws MintException {
    List<ArrayMember> share = inArray(offer, wanted);
    if (share.isEmpty()) {
      share.addAll(offer);
      share.removeIf(member -> member.superblock.damage() == null);
    }
    if (share.isEmpty()) {
      ArrayMember stranger = offer.get(0);
      throw invalid(
          stranger.disk.name()
              + " is a member of another array: of "
              + ArrayMember.uuid(stranger.superblock)
              + ", not of "
              + ArrayMember.uuid(wanted));
    }
    return share;
  }

  private static List<ArrayMember> inArray(List<ArrayMember> members, Superblock wanted) {
    List<ArrayMember> found = new ArrayList<>(members);
    found.removeIf(member -> !member.superblock.array().equals(wanted.array()));
    return found;
  }

  private static List<ArrayMember> onePerArray(List<ArrayMember> members) {
    Set<UUID> seen = new HashSet<>();
    List<ArrayMember> first = new ArrayList<>();
    for (ArrayMember member : members) {
      if (member.superblock.damage() == null && seen.add(member.superblock.array())) {
        first.add(member);
      }
    }
    return first;
  }

  private static MintException invalid(String why) {
    return new MintException(ErrorCode.EINVAL, why);
  }
}
