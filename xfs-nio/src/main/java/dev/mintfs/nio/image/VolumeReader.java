package dev.mintfs.nio.image;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mintfs.bio.Di;
import dev.mintfs.hdi.Disk;
import dev.mintfs.nio.kernel.AttachedDisk;
import dev.mintfs.nio.kernel.Failures;
import dev.mintfs.nio.kernel.Mount;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Stat;
import dev.mintfs.xfs.Volume;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A volume as someone finds it who wants its files, whatever is wrong with it. */
final class VolumeReader implements Closeable {
  private static final int BLOCK = 4096;
  private static final int CHUNK = 64 * BLOCK;
  private static final byte[] ZEROS = new byte[BLOCK];

  /** A node. Only a regular file has a size here. */
  record File(long node, NodeType type, long size) {}

  /**
   * Where a file's bytes are.
   *
   * @param digest stands for all of its runs
   * @param untouched whether all of them are in known places that the overlay has not changed
   */
  record Placing(ByteBuffer digest, boolean untouched) {}

  private final AttachedDisk disk;
  private final MessageDigest digest;
  private final ByteBuffer chunk = ByteBuffer.allocate(CHUNK);

  /** None if the volume cannot be opened, and so has no files. */
  private final @Nullable Mount mount;

  VolumeReader(Disk sectors, Settings settings) throws IOException {
    try {
      digest = MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError("every Java has SHA-256", e);
    }
    disk = settings.attach(sectors, null);
    try {
      mount =
          orNull(
              () -> {
                ProbedVolume found = new ProbedDisk(disk, settings).choose(settings.partition);
                return found.mount(disk.read(found.number()), settings);
              });
    } catch (IOException | RuntimeException | Error e) {
      Failures.closeAfter(e, disk);
      throw e;
    }
  }

  long root() {
    return mount == null ? Volume.NONE : mount.volume().root();
  }

  /** Returns a directory's names up to any damage. A name that repeats gets a suffix. */
  Map<String, Long> list(long directory) throws IOException {
    Map<String, Long> names = new LinkedHashMap<>();
    if (directory != Volume.NONE) {
      orNull(
          () -> {
            volume()
                .list(
                    directory,
                    0,
                    (name, node, next) -> {
                      names.put(
                          names.containsKey(name) ? name + " (entry " + names.size() + ")" : name,
                          node);
                      return true;
                    });
            return true;
          });
    }
    return names;
  }

  /** Returns what a node is, or null if that cannot be read. */
  @Nullable File stat(@Nullable Long node) throws IOException {
    Stat stat = node == null ? null : orNull(() -> volume().stat(node));
    return node == null || stat == null
        ? null
        : new File(node, stat.type(), stat.type() == NodeType.FILE ? stat.size() : 0);
  }

  /** Returns where a regular file lies, or null if damage hides some of that. */
  @Nullable Placing placing(File file, Overlay overlay) throws IOException {
    Di di = Objects.requireNonNull(mount).drive().di();
    long start = di.start() * di.physicalSectorSize();
    boolean[] untouched = {true};
    long[] room = {di.sizeInBytes()};
    ByteBuffer run = ByteBuffer.allocate(3 * Long.BYTES);
    Volume.RunVisitor visitor =
        (position, length, offset) -> {
          digest.update(
              run.clear().putLong(position).putLong(length).putLong(start + offset).flip());
          boolean known = offset != Volume.RunVisitor.UNKNOWN;
          untouched[0] &= known && !overlay.hasChanged(start + offset, length);
          room[0] -= known ? length : 0;
          return room[0] >= 0;
        };
    digest.reset();
    // What stores more than the drive holds goes round in a loop.
    return file.size == 0 || (orNull(() -> map(file, visitor)) != null && room[0] >= 0)
        ? new Placing(ByteBuffer.wrap(digest.digest()), untouched[0])
        : null;
  }

  /** Returns what stands for a file's type and bytes, or null if it cannot be read to its end. */
  @Nullable ByteBuffer contents(File file) throws IOException {
    return orNull(
        () -> {
          digest.reset();
          digest.update(
              ByteBuffer.allocate(12).putInt(file.type.modeBits()).putLong(file.size).flip());
          if (file.type == NodeType.SYMLINK) {
            digest.update(volume().readLink(file.node).getBytes(UTF_8));
          } else if (file.size > 0) {
            digestBytes(file);
          }
          return ByteBuffer.wrap(digest.digest());
        });
  }

  @Override
  public void close() throws IOException {
    try (disk) {
      if (mount != null) {
        mount.close();
      }
    }
  }

  /** Blocks of zeros are left out, so that a hole costs nothing and equals stored zeros. */
  private void digestBytes(File file) throws IOException {
    // The end first: it is where a false size shows.
    volume().read(file.node, file.size - 1, chunk.clear().limit(1));
    List<long[]> stored = new ArrayList<>();
    map(
        file,
        (position, length, offset) -> {
          long[] last = stored.isEmpty() ? null : stored.get(stored.size() - 1);
          if (last != null && position - position % BLOCK <= last[1]) {
            last[1] = position + length;
          } else {
            stored.add(new long[] {position - position % BLOCK, position + length});
          }
          return true;
        });
    ByteBuffer number = ByteBuffer.allocate(Long.BYTES);
    for (long[] range : stored) {
      long end = Math.min(file.size, range[1] + Math.floorMod(-range[1], BLOCK));
      for (long at = range[0]; at < end; at += CHUNK) {
        int length = (int) Math.min(CHUNK, end - at);
        volume().read(file.node, at, chunk.clear().limit(length));
        for (int from = 0; from < length; from += BLOCK) {
          int size = Math.min(BLOCK, length - from);
          if (!Arrays.equals(chunk.array(), from, from + size, ZEROS, 0, size)) {
            digest.update(number.clear().putLong(at + from).flip());
            digest.update(chunk.array(), from, size);
          }
        }
      }
    }
  }

  private boolean map(File file, Volume.RunVisitor visitor) throws IOException {
    volume().mapFile(file.node, 0, visitor);
    return true;
  }

  private Volume volume() {
    return Objects.requireNonNull(mount).volume();
  }

  /** A failure of the device is passed on: it must not make a file look like junk. */
  private static <T> @Nullable T orNull(Mount.Operation<T> reading) throws IOException {
    try {
      return reading.run();
    } catch (IOException e) {
      if (Failures.isOfDevice(e)) {
        throw e;
      }
      return null;
    }
  }
}
