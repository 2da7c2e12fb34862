package dev.mintfs.nio.tar;

import dev.mintfs.xfs.Stat;
import java.util.List;
import java.util.Map;

/** One member of a tar file, with all the headers that belong to it. It is equal only to itself. */
public final class TarMember {
  /** A stored part of a regular file. What lies between two is a hole. */
  public record Run(long position, long length) {}

  /** As bytes. */
  final String name;

  /** As bytes: what a link of either kind leads to. */
  final String target;

  final boolean isHardLink;

  public final Stat stat;
  public final Map<String, byte[]> xattrs;

  /** In rising order, and none empty. */
  public final List<Run> runs;

  /** Where the runs follow each other in the archive. */
  public final long offset;

  /** Whether it has an access control list only as text, with names that mean nothing here. */
  public boolean losesAccessList;

  /** Whether a later member is another name for it. */
  public boolean isLinked;

  TarMember(
      String name,
      String target,
      boolean isHardLink,
      Stat stat,
      Map<String, byte[]> xattrs,
      List<Run> runs,
      long offset) {
    this.name = name;
    this.target = target;
    this.isHardLink = isHardLink;
    this.stat = stat;
    this.xattrs = xattrs;
    this.runs = runs;
    this.offset = offset;
  }

  /** Returns the target of a symbolic link as a volume spells it. */
  public String linkTarget() {
    return TarNames.spell(target);
  }

  /** Returns the bytes that are not in holes. */
  public long storedBytes() {
    long bytes = 0;
    for (Run run : runs) {
      bytes += run.length();
    }
    return bytes;
  }

  /** Returns roughly the bytes that it takes on the heap. */
  long weight() {
    long bytes = 400L + name.length() + target.length() + 40L * runs.size();
    for (Map.Entry<String, byte[]> xattr : xattrs.entrySet()) {
      bytes += 150L + xattr.getKey().length() + xattr.getValue().length;
    }
    return bytes;
  }
}
