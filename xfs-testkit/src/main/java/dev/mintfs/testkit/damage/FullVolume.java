package dev.mintfs.testkit.damage;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.testkit.trial.Bytes;
import dev.mintfs.testkit.trial.Subject;
import dev.mintfs.testkit.trial.Trial;
import dev.mintfs.xfs.Feature;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;

/** A volume full of files that all differ, and what is left of them in a damaged copy. */
final class FullVolume {
  /** A file is known by this many of its first bytes. */
  private static final int MARK = 16;

  private static final int MOST_FILES = 90;
  private static final long MOST_BYTES = 3 << 20;
  private static final int MOST_ENTRIES_READ = 5000;

  final MemoryDisk disk;
  final List<String> paths = new ArrayList<>();
  final List<String> directories = new ArrayList<>(List.of("/"));
  private final Trial trial;
  private final List<byte[]> contents = new ArrayList<>();
  private final Map<ByteBuffer, Integer> byMark = new HashMap<>();

  /** One volume in three has no block left. The others have gaps, as after a few deletions. */
  FullVolume(Trial trial, long seed) throws IOException {
    this.trial = trial;
    disk = trial.subject.freshDisk();
    SplittableRandom random = new SplittableRandom(seed);
    try (MintFileSystem fs = trial.plainImage(disk).open()) {
      fill(fs, random);
      for (int i = paths.size() - 1; seed % 3 != 0 && i >= 0; i--) {
        if (random.nextInt(8) == 0) {
          Files.delete(fs.getPath(paths.remove(i)));
          contents.remove(i);
        }
      }
    }
    for (int i = 0; i < contents.size(); i++) {
      byMark.put(ByteBuffer.wrap(contents.get(i), 0, MARK), i);
    }
  }

  /** Returns the files, by their place in {@link #paths}, that are whole under any name. */
  BitSet whole(Disk damaged) {
    BitSet whole = new BitSet();
    try (MintFileSystem fs = trial.plainImage(damaged).readOnly(true).open()) {
      List<Path> found = new ArrayList<>(List.of(fs.getPath("/")));
      Set<Object> seen = new HashSet<>();
      for (int i = 0; i < Math.min(found.size(), MOST_ENTRIES_READ); i++) {
        try {
          visit(found.get(i), seen, found, whole);
        } catch (IOException | DirectoryIteratorException e) {
          // Damage is expected, and the rest may be readable.
        }
      }
    } catch (IOException e) {
      // A volume that does not open has no files.
    }
    return whole;
  }

  /** Returns which file this is, if it is whole, or -1. */
  int identify(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      Integer number = byMark.get(ByteBuffer.wrap(in.readNBytes(MARK)));
      if (number == null) {
        return -1;
      }
      byte[] expected = contents.get(number);
      byte[] rest = in.readNBytes(expected.length - MARK + 1);
      return Arrays.equals(rest, 0, rest.length, expected, MARK, expected.length) ? number : -1;
    }
  }

  private void visit(Path path, Set<Object> seen, List<Path> found, BitSet whole)
      throws IOException {
    BasicFileAttributes attributes =
        Files.readAttributes(path, BasicFileAttributes.class, NOFOLLOW_LINKS);
    if (attributes.isDirectory() && seen.add(attributes.fileKey())) {
      try (DirectoryStream<Path> entries = Files.newDirectoryStream(path)) {
        entries.forEach(found::add);
      }
    } else if (attributes.isRegularFile()) {
      int number = identify(path);
      if (number >= 0) {
        whole.set(number);
      }
    }
  }

  private void fill(MintFileSystem fs, SplittableRandom random) throws IOException {
    Subject subject = trial.subject;
    int count = subject.roomFor(MOST_FILES / 2 + random.nextInt(MOST_FILES / 2));
    long left = Math.min(subject.space.freeBytes(), MOST_BYTES);
    int block = subject.space.blockSize();
    for (int i = 0; i < count && left >= MARK; i++) {
      // The newest directory gets most, so that some span several blocks.
      int parent =
          random.nextInt(3) > 0 ? directories.size() - 1 : random.nextInt(directories.size());
      Path path = fs.getPath(directories.get(parent), subject.name(i));
      long wanted =
          i == count - 1
              ? left
              : MARK
                  + random.nextLong(random.nextBoolean() ? 2L * block : 4 * left / (count - i) + 1);
      try {
        if (subject.has(Feature.DIRECTORIES)
            && i < count - 1
            && (i == 4 || random.nextInt(16) == 0)) {
          directories.add(Files.createDirectory(path).toString());
        } else {
          put(
              path,
              (int) Math.min(Math.min(wanted, left), subject.capabilities.maxFileSize()),
              random);
        }
      } catch (IOException e) {
        if (!Subject.isFull(e)) {
          throw e;
        }
      }
      left =
          Math.min(
              fs.space().freeBytes(),
              MOST_BYTES - (subject.space.freeBytes() - fs.space().freeBytes()));
    }
  }

  /** Writes as much as fits. */
  private void put(Path path, int size, SplittableRandom random) throws IOException {
    byte[] bytes = Bytes.data(random.nextLong(), size);
    int block = trial.subject.space.blockSize();
    for (int length = size; length >= MARK; length -= block) {
      try {
        Files.write(path, Arrays.copyOf(bytes, length));
        paths.add(path.toString());
        contents.add(Arrays.copyOf(bytes, length));
        return;
      } catch (IOException e) {
        if (!Subject.isFull(e) || !Files.deleteIfExists(path)) {
          throw e;
        }
      }
    }
  }
}
