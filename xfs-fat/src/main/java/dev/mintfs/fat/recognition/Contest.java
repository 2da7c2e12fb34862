package dev.mintfs.fat.recognition;

import dev.mintfs.fat.layout.BootSector;
import dev.mintfs.fat.layout.DirEntry;
import java.io.IOException;

/**
 * The rules by which one layout wins against another.
 *
 * <p>Ordinary damage is far commoner than a wrong boot sector, and some other layout nearly always
 * fits the damaged entry. So a challenger must lose no witness that the stated layout has, and gain
 * some that can tell the two apart.
 */
final class Contest {
  /**
   * A cut leaves chains that are too long, and other clusters or entries may fit a few of those.
   */
  private static final int LONG_CHAINS_OF_A_CUT = 5;

  private Contest() {}

  static boolean unseats(Testimony other, Testimony stated) throws IOException {
    if (!losesNothing(other, stated)) {
      return false;
    }
    if (other.dots > stated.dots) {
      return true;
    }
    boolean farBetter = other.chains > 2 * (stated.chains + 1);
    return (farBetter || !other.objects())
        && (gainsEnough(other, stated) || hasTheTails(other, stated));
  }

  /** Returns whether a layout that cannot win still finds files where the stated one finds none. */
  static boolean raisesDoubt(Testimony other, Testimony stated) throws IOException {
    return stated.chains + stated.longChains + stated.dots == 0
        && other.chains > 0
        && !other.objects();
  }

  /** Compares two challengers. */
  static boolean isBetter(Testimony one, Testimony other) throws IOException {
    if (one.support() != other.support()) {
      return one.support() > other.support();
    }
    if (hasTheTails(one, other) || hasTheTails(other, one)) {
      return hasTheTails(one, other);
    }
    return oddities(one) != oddities(other)
        ? oddities(one) < oddities(other)
        : one.layout.hasPlacesOf(other.layout) && one.layout.clusters > other.layout.clusters;
  }

  /** Returns whether no ordinary damage explains what is seen. Two directories prove a layout. */
  static boolean isContradicted(Testimony testimony) throws IOException {
    int wrong = testimony.wrongDots + testimony.wrongChains;
    if (testimony.dots < 2
        && testimony.longChains > LONG_CHAINS_OF_A_CUT * (testimony.chains + 1)) {
      return true;
    }
    if (testimony.dots > 0) {
      return testimony.wrongDots > testimony.dots + 1
          || (testimony.dots == 1
              && wrong > 3 * (testimony.chains + 1)
              && testimony.zeroTails() < 2);
    }
    return testimony.wrongDots > (testimony.junkInRoot ? 0 : 1)
        || (wrong > 1 && wrong > testimony.chains)
        || (testimony.wrongDots > 0 && testimony.wrongChains > 1)
        || (testimony.rootEndsInJunk && testimony.hasUnprovenRoot() && testimony.zeroTails() == 0);
  }

  private static boolean losesNothing(Testimony other, Testimony stated) throws IOException {
    return other.dots >= stated.dots
        && other.chains >= stated.chains
        && (other.dots > stated.dots || other.zeroTails() >= stated.zeroTails());
  }

  private static boolean gainsEnough(Testimony other, Testimony stated) throws IOException {
    int chains = other.chains - stated.chains;
    if (other.layout.hasPlacesOf(stated.layout)) {
      return chains > 0;
    }
    boolean withTail = other.zeroTails() > stated.zeroTails();
    if (other.layout.clusterSize == stated.layout.clusterSize
        && other.layout.width == stated.layout.width) {
      return other.tableSigns() > stated.tableSigns() || chains >= (withTail ? 1 : 2);
    }
    // A file in one cluster fits every larger one too.
    int linked = other.linkedChains - stated.linkedChains;
    return linked
        >= (stated.wrongChains == 0 && !withTail ? LONG_CHAINS_OF_A_CUT : withTail ? 1 : 2);
  }

  /** Without directories, only the ends of files show where the clusters are. */
  private static boolean hasTheTails(Testimony one, Testimony other) throws IOException {
    int least = other.hasUnprovenRoot() && !one.hasUnprovenRoot() ? 1 : 2;
    return one.dots == 0
        && one.zeroTails() >= least
        && one.zeroTails() * 4 >= one.shortEnds() * 3
        && one.zeroTails() > 2 * other.zeroTails();
  }

  private static int oddities(Testimony testimony) throws IOException {
    boolean wholeSectors = testimony.layout.rootEntries % (BootSector.SIZE / DirEntry.SIZE) == 0;
    return (testimony.objects() ? 2 : 0) + (wholeSectors ? 0 : 1);
  }
}
