package dev.mintfs.nio.copy;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.nio.kernel.ResolvedName;
import dev.mintfs.xfs.Stat;
import java.util.HashMap;
import java.util.Map;

/** What this copy has put in one directory, and so must not replace. */
final class Siblings implements Placement.Guard {
  private final Map<Long, String> names = new HashMap<>();

  void add(ResolvedName entry) {
    names.put(entry.node(), entry.name());
  }

  /** The host has no such flags to give, so they stay, as they do under {@code cp -p}. */
  @Override
  public Stat succeeding(ResolvedName old, Stat wanted) throws MintException {
    int kept = old.exists() ? old.stat().dosFlags() & (Stat.HIDDEN | Stat.SYSTEM) : 0;
    return wanted.toBuilder().dosFlags(wanted.dosFlags() | kept).build();
  }

  @Override
  public void check(ResolvedName old) throws MintException {
    String earlier = names.get(old.node());
    if (earlier != null) {
      throw new MintException(
          ErrorCode.EEXIST,
          earlier.equals(old.name())
              ? "two sources have this name"
              : "on this volume that is the same name as '" + earlier + "'; rename one of them");
    }
  }
}
