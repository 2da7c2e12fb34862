package dev.mintfs.testkit.cuts;

import dev.mintfs.testkit.trial.Subject;
import dev.mintfs.xfs.Feature;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * A few steps that are safe only if their writes keep an order, on a volume that is laid out so
 * that those writes go to different sectors. Chance seldom brings both together. The steps are
 * ordinary ones, and so fair to any format, also where the layout is meant for another.
 */
record Hazard(String name, Plot plot) {
  /** Enough entries or inodes of 16 bytes to fill a sector, or of 32 to fill two. */
  private static final int APART = 33;

  /** With entries of 32 bytes, five hold this name, and a sixth its short form. */
  private static final String LONG = "/kd/" + "kLongerName".repeat(5);

  private static final String SHORT = "/kd/KLONGE~1";

  interface Plot {
    void write(HazardScript script) throws IOException;
  }

  static List<Hazard> all(Subject subject) {
    List<Hazard> all = new ArrayList<>();
    all.add(new Hazard("a file is made", Hazard::making));
    all.add(new Hazard("a file is removed", Hazard::removing));
    all.add(new Hazard("a file is shortened", Hazard::shortening));
    all.add(new Hazard("a file grows into distant space", Hazard::growingFar));
    all.add(new Hazard("a large file grows", s -> writingLarge(s, 21)));
    all.add(new Hazard("a gap in a large file is filled", s -> writingLarge(s, 16)));
    all.add(new Hazard("the only free space has just been freed", Hazard::reusingSpace));
    all.add(new Hazard("a file is saved by way of a draft", Hazard::replacing));
    if (subject.has(Feature.HARD_LINKS)) {
      all.add(new Hazard("a file gets a second name and loses its first", Hazard::backingUp));
    }
    if (subject.makesUnnamedNodes) {
      all.add(new Hazard("a copy replaces a file", s -> copying(s, false)));
    }
    if (subject.makesUnnamedNodes && subject.has(Feature.HARD_LINKS)) {
      all.add(new Hazard("a copy replaces a file that has a new name", s -> copying(s, true)));
    }
    if (subject.has(Feature.DIRECTORIES)) {
      all.add(new Hazard("a file is moved and shortened", Hazard::movingAndShortening));
      all.add(new Hazard("a name comes back in another slot", Hazard::reusingName));
      all.add(new Hazard("a directory and its parent change places", Hazard::swapping));
      all.add(new Hazard("a directory is emptied and replaced", Hazard::replacingDirectory));
      all.add(new Hazard("a directory grows", Hazard::growingDirectory));
      all.add(new Hazard("a directory grows at a seam of the free space", Hazard::growingAtSeam));
    }
    if (subject.has(Feature.DIRECTORIES)
        && subject.has(Feature.IGNORES_CASE)
        && subject.longestName >= LONG.length()) {
      all.add(new Hazard("a long name takes the place of its short form", Hazard::longAfterShort));
      all.add(new Hazard("a short form takes the place of its long name", Hazard::shortAfterLong));
    }
    return all;
  }

  private static void making(HazardScript s) throws IOException {
    s.begin();
    s.file("/kf", s.block + 100);
  }

  private static void removing(HazardScript s) throws IOException {
    s.file("/kf", s.block + 100);
    s.begin();
    s.delete("/kf");
  }

  private static void shortening(HazardScript s) throws IOException {
    s.file("/kf", 3 * s.block);
    s.begin();
    s.truncate("/kf", s.block + 100);
    s.append("/kf", 50);
  }

  private static void growingFar(HazardScript s) throws IOException {
    s.file("/kf", s.block);
    s.fillToSeam();
    s.begin();
    s.append("/kf", 100);
  }

  /** Formats list the first dozen blocks of a file in one way, and the rest in another. */
  private static void writingLarge(HazardScript s, int block) throws IOException {
    s.file("/kf", 0);
    s.write("/kf", s.subject.fileSize(20L * s.block) - 100, 100);
    s.begin();
    s.write("/kf", s.subject.fileSize((long) block * s.block) - 100, 100);
  }

  private static void reusingSpace(HazardScript s) throws IOException {
    s.file("/kf", s.block);
    s.file("/kg", 2 * s.block);
    s.file("/kh", 0);
    s.fillUp();
    s.begin();
    s.delete("/kf");
    s.append("/kh", s.block);
    s.truncate("/kg", 0);
    s.append("/kh", s.block);
  }

  private static void replacing(HazardScript s) throws IOException {
    s.file("/kf", 100);
    s.fillers("", APART);
    s.file("/kdraft", 200);
    s.begin();
    s.move("/kdraft", "/kf");
  }

  private static void backingUp(HazardScript s) throws IOException {
    s.file("/kf", 100);
    s.file("/kdraft", 200);
    s.fillers("", APART);
    s.begin();
    s.link("/kf", "/kbackup");
    s.move("/kdraft", "/kf");
  }

  private static void copying(HazardScript s, boolean backUp) throws IOException {
    s.file("/kf", 100);
    s.file("/kdraft", 200);
    s.fillers("", APART);
    String folder = s.subject.has(Feature.DIRECTORIES) ? "/kd" : "";
    if (!folder.isEmpty()) {
      s.mkdir(folder);
    }
    s.begin();
    if (backUp) {
      s.link("/kf", folder + "/kbackup");
    }
    s.copy("/kdraft", "/kf");
  }

  private static void movingAndShortening(HazardScript s) throws IOException {
    s.mkdir("/kd");
    s.file("/kf", 2 * s.block);
    s.begin();
    s.move("/kf", "/kd/kf");
    s.truncate("/kd/kf", 100);
  }

  private static void reusingName(HazardScript s) throws IOException {
    s.mkdir("/kd");
    s.file("/kf", 100);
    s.fillers("", APART);
    s.file("/knext", 200);
    s.begin();
    s.move("/kf", "/kd/kf");
    s.file("/kother", 0);
    s.move("/knext", "/kf");
  }

  private static void swapping(HazardScript s) throws IOException {
    s.mkdir("/ka", "/ka/kb");
    s.fillers("", APART);
    s.mkdir("/ka/kb/kc");
    s.begin();
    s.move("/ka/kb", "/kb");
    s.move("/ka", "/kb/kc/ka");
  }

  private static void replacingDirectory(HazardScript s) throws IOException {
    s.mkdir("/kd", "/kd/kold", "/kd/knew");
    s.file("/kd/kold/kf", 100);
    s.file("/kf", 0);
    s.begin();
    s.move("/kd/kold/kf", "/kf");
    s.move("/kd/knew", "/kd/kold");
  }

  /** The next block holds a file's old bytes, since the disk's even junk may read as no entry. */
  private static void growingDirectory(HazardScript s) throws IOException {
    String next = s.fullDirectory();
    s.file("/kold", 2 * s.block);
    s.sync();
    s.delete("/kold");
    s.begin();
    s.file(next, 0);
  }

  /**
   * An allocator may avoid the block at the seam, so the directory is left no other. It then has to
   * grow into the far end of the volume.
   */
  private static void growingAtSeam(HazardScript s) throws IOException {
    s.fillToSeam();
    s.file("/kseam", s.block);
    s.fillUp();
    s.delete("/kseam");
    String next = s.fullDirectory();
    s.makeRoom(40);
    s.begin();
    s.file(next, 0);
  }

  /** The short form's entry starts a sector, and the slots before it are free. */
  private static void longAfterShort(HazardScript s) throws IOException {
    s.mkdir("/kd");
    s.fillers("/kd", 9);
    List<String> gap = s.fillers("/kd", 5);
    s.file(SHORT, 100);
    for (String filler : gap) {
      s.delete(filler);
    }
    s.begin();
    s.delete(SHORT);
    s.file(LONG, 0);
  }

  /** The long name ends a sector, and its entry starts the next. */
  private static void shortAfterLong(HazardScript s) throws IOException {
    s.mkdir("/kd");
    s.fillers("/kd", 9);
    s.file(LONG, 100);
    s.file("/kf", 200);
    s.begin();
    s.delete(LONG);
    s.fillers("/kd", 5);
    s.move("/kf", SHORT);
  }
}
