package dev.mintfs.fat.recognition;

import dev.mintfs.fat.layout.BootSector;
import dev.mintfs.fat.layout.DirEntry;
import dev.mintfs.fat.recognition.LayoutGuess.Guess;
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

  /**
   * Returns whether a layout that was found without the boot sector wins against it, where a
   * corrected field would need more witnesses.
   *
   * @param media the boot sector's media byte
   */
  static boolean overrules(Testimony other, Guess guess, Testimony stated, int media)
      throws IOException {
    if (other.objects() || other.chains + other.dots == 0 || !losesNothing(other, stated)) {
      return false;
    }
    boolean fuller = other.blankSectors() < stated.blankSectors();
    return (other.tableSigns() > stated.tableSigns() && other.support() > stated.support())
        || (guess.isCustomary() && !stated.isFramed() && other.isFramed() && fuller)
        || (guess.isBinding() && other.chains > stated.chains)
        || (guess.isBinding()
            && other.media() != media
            && other.tableSigns() > 2
            && other.blankSectors() <= stated.blankSectors());
  }

  /** Returns whether a glance leaves a challenger a chance. */
  static boolean isPromising(Testimony glance) {
    return !glance.junkInRoot
        && glance.wrongDots <= glance.dots
        && glance.wrongChains + glance.longChains <= glance.chains;
  }

  /** Returns whether a layout explains a volume that has no parameters. */
  static boolean allows(Guess guess) throws IOException {
    Testimony heard = guess.testimony();
    if (!isPromising(heard) || isContradicted(heard) || heard.hasDisplacedDirectory()) {
      return false;
    }
    if (guess.isCustomary()) {
      return (heard.tableSigns() > 1 || heard.linkedChains + heard.dots > 0)
          && (heard.chains + heard.dots > 0 || !heard.objects());
    }
    // Any other must show both where the clusters start and how large they are.
    int tails = heard.zeroTails();
    boolean placed =
        heard.dots > 0 || heard.isFramed() || (tails > 1 && tails * 4 >= heard.shortEnds() * 3);
    return placed && (heard.linkedChains > 0 || heard.dots + tails > 1);
  }

  /** Compares two layouts that are allowed. They are equal if the volume leaves it open. */
  static int compare(Guess one, Guess other) throws IOException {
    Testimony mine = one.testimony();
    Testimony theirs = other.testimony();
    if (mine.support() != theirs.support()) {
      return Long.compare(mine.support(), theirs.support());
    }
    // One end can fit by chance, and files can be blank, so neither counts against a media byte.
    int tails = mine.zeroTails() - theirs.zeroTails();
    int filled = theirs.blankSectors() - mine.blankSectors();
    boolean bound =
        one.isCustomary() != other.isCustomary() && (one.isBinding() || other.isBinding());
    if (Math.abs(tails) > 1 || (tails != 0 && tails * filled >= 0 && !bound)) {
      return tails;
    }
    boolean framed =
        filled > 0 ? mine.isFramed() && !theirs.isFramed() : theirs.isFramed() && !mine.isFramed();
    if (filled != 0 && !bound && (framed || (one.isCustomary() && other.isCustomary()))) {
      return filled;
    }
    return Integer.compare(one.likelihood(), other.likelihood());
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

  /**
   * Returns whether a correction may have left the files in the wrong place. One field can bring
   * the tables to theirs, and some odd size of root does that for any single directory.
   */
  static boolean movesFilesUnproved(Testimony winner, Testimony stated) throws IOException {
    if (winner.layout.rootCluster != 0 || winner.layout.dataStart == stated.layout.dataStart) {
      return false;
    }
    boolean oddRoot =
        winner.layout.rootEntries != stated.layout.rootEntries && !winner.layout.hasCustomaryRoot();
    return (winner.hasUnplacedFiles() && !winner.isFramed())
        || (oddRoot && winner.dots == 1 && winner.chains > 0 && winner.zeroTails() == 0);
  }

  /** Returns whether two things speak against a PC's boot sector, and no file's place for it. */
  static boolean isForeign(Testimony stated, int media, long driveSize) throws IOException {
    int signs =
        (stated.media() != media ? 1 : 0)
            + (stated.layout.size > driveSize ? 1 : 0)
            + (stated.junkBehindEnd ? 1 : 0);
    return signs > 1 && stated.layout.dialect.followsSpecification() && stated.hasUnplacedFiles();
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
