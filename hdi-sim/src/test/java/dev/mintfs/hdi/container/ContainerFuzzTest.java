package dev.mintfs.hdi.container;

import static dev.mintfs.hdi.Samples.noise;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.hdi.Container;
import dev.mintfs.hdi.container.ContainerFormat.Access;
import dev.mintfs.hdi.container.ContainerFormat.Payload;
import dev.mintfs.hdi.host.ByteStore;
import dev.mintfs.hdi.virtual.QemuImages;
import dev.mintfs.testing.Recording;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A changed container fails only with a reason, and a cut one never gives other bytes. */
@Timeout(value = 20, unit = TimeUnit.MINUTES, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
@Tag("fuzz")
class ContainerFuzzTest {
  private static final int CASES = Boolean.getBoolean("mintfs.long") ? 50_000 : 600;
  private static final byte[] EXTREMES = {0, 1, 2, 9, 0x1A, 0x40, 0x7F, -128, -2, -1};

  /** Little of it is not zero, so that most changes meet the container's own bytes. */
  private final byte[] disk = new byte[3 * 2 * 6 * 512];

  @TempDir Path directory;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "QCOW2 | qcow2 -o cluster_size=512,compat=0.10",
        "QCOW2 | qcow2 -c -o cluster_size=1K",
        "QCOW2 | qcow2 -c -o cluster_size=1K,compression_type=zstd",
        "QCOW2 | qcow2 -o cluster_size=16K,extended_l2=on",
        "VHD | vpc -o force_size=on",
        "STX | ",
        "IMD | ",
        "DIM | ",
        "DIM | used"
      })
  void survivesChangesAndCuts(Container container, String variant) throws IOException {
    byte[] seed = seed(container, variant);
    assertThat(failures(container, seed, true)).isZero();
    int[] used = IntStream.range(0, seed.length).filter(at -> seed[at] != 0).toArray();
    Random random = new Random(4);
    int noticed = 0;
    for (int number = 0; number < CASES; number++) {
      boolean cut = number % 4 == 0;
      byte[] bytes = Arrays.copyOf(seed, cut ? 33 + random.nextInt(seed.length - 33) : seed.length);
      for (int left = cut ? 0 : 1 + random.nextInt(3); left > 0; left--) {
        int near = used[random.nextInt(used.length)] + random.nextInt(9) - 6;
        bytes[Math.floorMod(random.nextInt(4) == 0 ? random.nextInt(108) : near, bytes.length)] =
            random.nextBoolean()
                ? EXTREMES[random.nextInt(EXTREMES.length)]
                : (byte) random.nextInt();
      }
      if (container == Container.VHD && !cut) {
        mendChecksum(bytes, 0, 512, 64);
        mendChecksum(bytes, 512, 1536, 548);
      }
      try {
        noticed += Math.min(1, failures(container, bytes, cut));
      } catch (RuntimeException | AssertionError e) {
        throw new AssertionError("case " + number, e);
      }
    }
    assertThat(noticed).isBetween(CASES / 10, CASES * 19 / 20);
  }

  private byte[] seed(Container container, String variant) throws IOException {
    System.arraycopy(Recording.volume(3, 2, 6), 11, disk, 11, 17);
    // Five clusters are in use.
    Arrays.fill(disk, 512, 522, (byte) -1);
    for (int sector = 2; sector < 8; sector++) {
      System.arraycopy(noise(2, sector), 0, disk, sector * 512 + 77, 2);
    }
    return switch (container) {
      case STX -> new Recording(disk, 2, 6).stx();
      case IMD -> new Recording(disk, 2, 6).imd();
      case DIM ->
          Recording.dim(
              variant == null ? disk : Arrays.copyOf(disk, 4096), 3, 2, 6, variant != null);
      case VHD -> {
        // Of its block of 2 MiB only the start is needed.
        byte[] whole = Files.readAllBytes(QemuImages.convert(disk, variant, directory));
        yield Arrays.copyOf(whole, ByteBuffer.wrap(whole).getInt(1536) * 512 + 512 + disk.length);
      }
      default -> Files.readAllBytes(QemuImages.convert(disk, variant, directory));
    };
  }

  /** Reads the first sectors and the last, and counts the errors. */
  private int failures(Container container, byte[] file, boolean mustBeRight) {
    int failures = 0;
    try {
      Payload payload =
          Containers.formatOf(container).open(new Bytes(file), new Access(directory, false, 0, 0));
      if (payload == null) {
        return 1;
      }
      ByteStore store = payload.bytes();
      assertThat(store.skipHole(0)).isBetween(0L, store.size());
      for (int at = 0; at + 512 <= Math.min(store.size(), disk.length); at += 512) {
        ByteBuffer sector = ByteBuffer.allocate(512);
        try {
          store.read(at, sector);
          if (mustBeRight && !Arrays.equals(sector.array(), 0, 512, disk, at, at + 512)) {
            throw new AssertionError("wrong bytes at " + at);
          }
        } catch (IOException e) {
          failures += explained(e);
        }
      }
      if (store.size() > 0) {
        store.read(store.size() - 1, ByteBuffer.allocate(1));
      }
      assertThat(!mustBeRight || failures > 0 || store.size() == disk.length).isTrue();
      return failures;
    } catch (IOException e) {
      return explained(e);
    }
  }

  private static int explained(IOException e) {
    if (!e.getMessage().matches(".*(qcow|VHD|STX|IMD|DIM).*")) {
      throw new AssertionError(e);
    }
    return 1;
  }

  private static void mendChecksum(byte[] bytes, int from, int to, int sumAt) {
    ByteBuffer.wrap(bytes).putInt(sumAt, 0);
    ByteBuffer.wrap(bytes)
        .putInt(sumAt, ~IntStream.range(from, to).map(at -> bytes[at] & 255).sum());
  }

  private static final class Bytes implements ByteStore {
    private final byte[] bytes;

    Bytes(byte[] bytes) {
      this.bytes = bytes;
    }

    @Override
    public long size() {
      return bytes.length;
    }

    @Override
    public void read(long position, ByteBuffer buffer) {
      buffer.put(bytes, Math.toIntExact(position), buffer.remaining());
    }

    @Override
    public void write(long position, ByteBuffer buffer) {
      throw new AssertionError("written");
    }

    @Override
    public void force() {}

    @Override
    public void close() {}
  }
}
