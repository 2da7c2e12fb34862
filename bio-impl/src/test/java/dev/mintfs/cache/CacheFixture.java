package dev.mintfs.cache;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.bio.Di;
import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.bio.Unit;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import java.util.function.UnaryOperator;
import org.assertj.core.api.Assertions;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Timeout;

/** A cache without background work, holding one drive in memory. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
abstract class CacheFixture {
  final RamDevice device = new RamDevice(4096);
  BlockCache bio;
  Di di;

  @BeforeEach
  void openDefaultCache() throws IOException {
    open(builder -> builder);
  }

  void open(UnaryOperator<BlockCache.Builder> settings) throws IOException {
    bio =
        settings
            .apply(BlockCache.builder().budget(1 << 20).readAhead(false).backgroundWriteBack(false))
            .build();
    di = bio.resDi(0, 0, device.sectors(), device);
  }

  /** Sets the first byte of a sector through the cache. */
  Unit modify(long sector, int value) throws IOException {
    Unit unit = bio.read(di, sector, 512);
    unit.data().put(0, (byte) value);
    bio.markModified(unit);
    return unit;
  }

  Unit modify(long sector, int value, int rank) throws IOException {
    Unit unit = bio.read(di, sector, 512);
    unit.data().put(0, (byte) value);
    bio.markModified(unit, rank);
    return unit;
  }

  int firstByteOf(long sector) throws IOException {
    return bio.read(di, sector, 512).data().get(0);
  }

  /** Reads each of many sectors often enough to push anything else out of a small cache. */
  void churn() throws IOException {
    for (int pass = 0; pass < 3; pass++) {
      for (int sector = 1000; sector < 1200; sector++) {
        bio.read(di, sector, 512);
      }
    }
  }

  static ByteBuffer filled(int length, int value) {
    byte[] bytes = new byte[length];
    Arrays.fill(bytes, (byte) value);
    return ByteBuffer.wrap(bytes);
  }

  static void assertFails(ErrorCode code, ThrowingCallable call) {
    assertThatThrownBy(call)
        .isInstanceOfSatisfying(
            MintException.class, e -> Assertions.assertThat(e.code()).isEqualTo(code));
  }

  static <T> FutureTask<T> inAnotherThread(Callable<T> work) {
    FutureTask<T> task = new FutureTask<>(work);
    new Thread(task).start();
    return task;
  }

  /** Holds up transfers until it is opened. */
  static final class Gate implements RamDevice.Hook {
    private final CountDownLatch reached = new CountDownLatch(1);
    private final CountDownLatch opened = new CountDownLatch(1);

    @Override
    public void before(long sector, ByteBuffer buffer) throws IOException {
      reached.countDown();
      try {
        opened.await();
      } catch (InterruptedException e) {
        throw new IOException(e);
      }
    }

    void awaitTransfer() throws InterruptedException {
      reached.await();
    }

    void open() {
      opened.countDown();
    }
  }
}
