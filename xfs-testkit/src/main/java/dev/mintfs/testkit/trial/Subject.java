package dev.mintfs.testkit.trial;

import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE_NEW;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.testkit.watch.CheckedDriver;
import dev.mintfs.testkit.watch.Referee;
import dev.mintfs.xfs.Capabilities;
import dev.mintfs.xfs.Feature;
import dev.mintfs.xfs.Space;
import dev.mintfs.xfs.Xfs;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A driver with its volume: what all tests of one class share. */
public final class Subject {
  public static final Instant NOW = Instant.parse("2021-03-04T05:06:08Z");

  /** A file that a test makes on the side, and that no comparison sees. */
  public static final String PROBE = "kprobe";

  /** A file that only takes space, and that no comparison sees. */
  public static final String BALLAST = "kballast";

  private static final int CHUNK = 64 << 10;
  private static final int SHORT_NAME = 12;

  /** The blocks that a crowded volume has left. */
  private static final int CROWDED_BLOCKS = 40;

  final String title;
  public final Xfs driver;
  public final VolumeRecipe volume;
  public final Counts counts;
  public final Capabilities capabilities;
  public final Space space;
  public final boolean writable;
  public final boolean checks;
  public final boolean makesUnnamedNodes;

  /** How long a new name can be: as declared, or 12 where only 8.3 names are made. */
  public final int longestName;

  /** The names in the root that tests leave alone. */
  public final Set<String> foreign = new HashSet<>();

  private final MemoryDisk fresh;
  private @Nullable MemoryDisk crowded;

  public Subject(Xfs driver, VolumeRecipe volume, Counts counts) throws IOException {
    this.driver = driver;
    this.volume = volume;
    this.counts = counts;
    boolean[] unnamed = {false};
    Xfs checked =
        CheckedDriver.wrap(
            driver, new Referee(true), mounted -> unnamed[0] = mounted.makesUnnamedNodes());
    fresh = firstDisk(driver, volume);
    if (volume.type() != null) {
      image(fresh, checked).type(volume.type()).force(true).format();
    }
    try (MintFileSystem fs = openFirst(image(fresh, checked))) {
      String type = volume.type() == null ? fs.type() : volume.type();
      title = type + (volume.options().isEmpty() ? "" : " " + volume.options());
      capabilities = fs.capabilities();
      space = fs.space();
      writable = capabilities.has(Feature.WRITE);
      foreign.addAll(FileTree.names(fs.getPath("/")));
    }
    makesUnnamedNodes = unnamed[0];
    foreign.add(name(BALLAST));
    foreign.add(name(PROBE));
    checks = implementsCheck();
    longestName = writable && makesOnlyShortNames() ? SHORT_NAME : capabilities.maxNameLength();
    if (writable && volume.prepared() != null) {
      try (MintFileSystem fs = image(fresh, driver).open()) {
        Path junk = fs.getPath(name(BALLAST));
        fill(junk, Math.min(space.freeBytes(), 8 << 20));
        Files.delete(junk);
      }
    }
  }

  public boolean has(Feature feature) {
    return capabilities.has(feature);
  }

  /** Returns a name as the volume would store it. */
  public String name(String name) {
    return has(Feature.UPPER_CASE_NAMES) ? name.toUpperCase(Locale.ROOT) : name;
  }

  /** Returns one of many names: bare, with an extension, or long with a common beginning. */
  public String name(int number) {
    int longest = Math.min(longestName, 60);
    if (number % 3 == 2 && longest > SHORT_NAME) {
      String end = "-" + number;
      int length = longest - number * 7 % (longest - SHORT_NAME);
      return name("kLongerName".repeat(6).substring(0, length - end.length()) + end);
    }
    return name("k" + number + (number % 3 == 1 && longest >= SHORT_NAME ? ".dat" : ""));
  }

  /** Returns how many files of up to a block a test can count on making, up to {@code wanted}. */
  public int roomFor(int wanted) {
    long nodes = space.totalNodes() == 0 ? wanted : space.freeNodes() - 2;
    return (int) Math.min(Math.min(wanted, nodes), space.freeBlocks() * 2 / 3);
  }

  /** Returns a file size that leaves room for a few more such files, up to {@code wanted}. */
  public int fileSize(long wanted) {
    return (int) Math.min(Math.min(wanted, space.freeBytes() / 6), capabilities.maxFileSize());
  }

  /** Returns the size of a cache that has to evict all the time. */
  public long tinyCache() {
    return Math.max(16 << 10, 8L * space.blockSize());
  }

  public MemoryDisk freshDisk() {
    return fresh.snapshot();
  }

  /** Returns a volume with so little space that whatever is freed is soon used again. */
  public synchronized MemoryDisk crowdedDisk() throws IOException {
    if (crowded == null) {
      MemoryDisk disk = freshDisk();
      try (MintFileSystem fs = image(disk, driver).open()) {
        Path ballast = fs.getPath(name(BALLAST));
        long size = fill(ballast, capabilities.maxFileSize());
        try (FileChannel channel = FileChannel.open(ballast, APPEND)) {
          channel.truncate(Math.max(0, size - (long) CROWDED_BLOCKS * space.blockSize()));
        }
      }
      crowded = disk;
    }
    return crowded.snapshot();
  }

  /** Returns settings under which every run makes the same transfers. */
  public MintImage image(Disk disk, Xfs through) {
    MintImage image = MintImage.on(disk).drivers(through).clock(Clock.fixed(NOW, ZoneOffset.UTC));
    volume.options().forEach(image::option);
    if (!volume.signed()) {
      image.driver(driver.name());
    }
    return image.timezone(ZoneOffset.UTC).readAhead(false).backgroundWriteBack(false);
  }

  /** Makes a file of junk that is as large as fits, up to {@code limit}, and returns its size. */
  public static long fill(Path file, long limit) throws IOException {
    try (FileChannel channel = FileChannel.open(file, CREATE_NEW, APPEND)) {
      return fill(channel, limit);
    }
  }

  /** Appends as much junk as fits, up to {@code limit}, and returns how much that was. */
  public static long fill(FileChannel channel, long limit) throws IOException {
    byte[] junk = Bytes.junk(CHUNK);
    long size = 0;
    for (int chunk = CHUNK; chunk > 0 && size < limit; ) {
      try {
        size += channel.write(ByteBuffer.wrap(junk, 0, (int) Math.min(chunk, limit - size)));
      } catch (IOException e) {
        if (!isFull(e)) {
          throw e;
        }
        chunk /= 2;
      }
    }
    return size;
  }

  public static boolean isFull(IOException failure) {
    return MintException.codeOf(failure).orElse(null) == ErrorCode.ENOSPC;
  }

  private static MemoryDisk firstDisk(Xfs driver, VolumeRecipe volume) throws IOException {
    long missing = Math.floorMod(-volume.size(), 512);
    MemoryDisk prepared = volume.prepared();
    if (prepared == null) {
      return junkDisk(volume.size() + (driver.usesPartialSector() ? missing : 0));
    }
    return missing == 0 || driver.usesPartialSector()
        ? prepared.snapshot()
        : MemoryDisk.of(Arrays.copyOf(prepared.toByteArray(), (int) volume.size()));
  }

  private MintFileSystem openFirst(MintImage image) throws IOException {
    try {
      return image.open();
    } catch (IOException e) {
      if (volume.signed() && MintException.codeOf(e).orElse(null) == ErrorCode.EMEDIUMTYPE) {
        throw new IOException(
            "the probe does not win its own volume ("
                + e.getMessage()
                + "); if the format has no signature, say so with TestVolume.withoutSignature()",
            e);
      }
      throw e;
    }
  }

  /** A volume may read long names, and so declare them, although it does not make them. */
  private boolean makesOnlyShortNames() throws IOException {
    if (capabilities.maxNameLength() <= SHORT_NAME) {
      return false;
    }
    try (MintFileSystem fs = image(freshDisk(), driver).open()) {
      Files.createFile(fs.getPath(name("k".repeat(SHORT_NAME + 1))));
      return false;
    } catch (IOException e) {
      ErrorCode code = MintException.codeOf(e).orElse(null);
      return code == ErrorCode.EILSEQ || code == ErrorCode.ENAMETOOLONG;
    }
  }

  private boolean implementsCheck() throws IOException {
    try {
      image(freshDisk(), driver).check();
      return true;
    } catch (IOException e) {
      if (MintException.codeOf(e).orElse(null) == ErrorCode.ENOSYS) {
        return false;
      }
      throw e;
    }
  }

  /** Only the first 12 MiB get junk: tests reach no further, and a small heap must suffice. */
  private static MemoryDisk junkDisk(long bytes) throws IOException {
    MemoryDisk disk = new MemoryDisk(bytes);
    byte[] junk = Bytes.junk(CHUNK);
    long end = Math.min(bytes, 12 << 20);
    for (long at = 0; at < end; at += CHUNK) {
      disk.write(at / disk.sectorSize(), ByteBuffer.wrap(junk, 0, (int) Math.min(CHUNK, end - at)));
    }
    return disk;
  }
}
