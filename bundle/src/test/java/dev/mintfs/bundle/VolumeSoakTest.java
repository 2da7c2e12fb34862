package dev.mintfs.bundle;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.FaultyDisk;
import dev.mintfs.hdi.ForwardingDisk;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.nio.SharedCache;
import dev.mintfs.xhdi.XhdiError;
import dev.mintfs.xhdi.XhdiException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedByInterruptException;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Four volumes at a time share one small cache. Each lives through one kind of trouble while
 * several threads use it, and is then opened afresh and compared with their models.
 */
class VolumeSoakTest {
  private static final List<String> TYPES = List.of("fat16", "minix3", "fat32", "minix1");
  private static final int USERS = 3;
  private static final int OPERATIONS = 120;

  /** What happens to a volume besides interrupts. */
  private enum Trouble {
    IO_ERRORS,
    MEDIA_CHANGE,
    /** The volume is an image file, which an interrupt must not close. */
    NONE
  }

  @TempDir Path temp;
  private final Soak soak =
      new Soak("operations", "interrupts", "injected errors", "media changes", "files verified");
  private final SharedCache cache = SharedCache.of(256 << 10);

  @Test
  void syncedFilesSurviveAndOneVolumesTroubleSparesTheOthers() throws Exception {
    List<Thread> keepers = new ArrayList<>();
    for (String type : TYPES) {
      int first = keepers.size();
      Random random = new Random(Soak.SEED * 100 + first);
      keepers.add(
          soak.start(
              type,
              () -> {
                int round = first;
                do {
                  new Life(type, Trouble.values()[round++ % 3], random).run();
                } while (soak.goesOn());
              }));
    }
    soak.await(keepers);
    assertThat(cache.stats().units()).isZero();
    assertThat(cache.stats().usedBytes()).isZero();
    soak.count("evictions", cache.stats().evictions());
    soak.count("blocks read ahead", cache.stats().prefetched());
    cache.close();
    soak.finish("operations", "interrupts", "injected errors", "media changes", "files verified");
  }

  /** One volume, from its format to its last check. */
  private final class Life {
    private final String type;
    private final Trouble trouble;
    private final Random random;
    private final MemoryDisk disk;
    private final FaultyDisk faulty;
    private final Slot slot;
    private final List<SoakUser> users = new ArrayList<>();
    private final NameChanges nameChanges = new NameChanges();
    private final AtomicInteger done = new AtomicInteger();

    Life(String type, Trouble trouble, Random random) {
      this.type = type;
      this.trouble = trouble;
      this.random = random;
      disk = new MemoryDisk(type.equals("fat32") ? 34 << 20 : 8 << 20);
      faulty = new FaultyDisk(disk);
      slot = new Slot(faulty);
    }

    void run() throws Exception {
      image(disk).type(type).size(disk.sectors() * 512).force(true).format();
      MintFileSystem fs = image(slot).cache(cache).writeThrough(random.nextInt(4) == 0).open();
      for (int i = 0; i < SoakUser.DIRECTORIES; i++) {
        Files.createDirectory(fs.getPath("/d" + i));
      }
      fs.sync();
      use(fs);
      faulty.heal();
      boolean closedWell = true;
      try {
        fs.close();
      } catch (IOException e) {
        requireExcuse(e);
        closedWell = false;
      }
      verify(closedWell);
      if (trouble != Trouble.NONE) {
        soak.count("faults repaired after " + trouble, image(disk).repair().size());
        verify(closedWell);
      }
      assertThat(image(disk).check()).as("faults after %s", trouble).isEmpty();
      soak.count("injected errors", faulty.failures());
      soak.count("volumes", 1);
    }

    private MintImage image(Disk layer) {
      return trouble == Trouble.NONE ? MintImage.at(temp.resolve(type)) : MintImage.on(layer);
    }

    private void use(MintFileSystem fs) throws InterruptedException {
      List<Thread> threads = new ArrayList<>();
      for (int i = 0; i < USERS; i++) {
        SoakUser user = new SoakUser(i, random.nextLong(), nameChanges);
        users.add(user);
        threads.add(soak.start(type + " with " + trouble, () -> work(user, fs)));
      }
      int changeAt = random.nextInt(USERS * OPERATIONS / 2, USERS * OPERATIONS);
      for (int next = 0; threads.stream().anyMatch(Thread::isAlive); Thread.sleep(1)) {
        if (done.get() >= next) {
          next = done.get() + 1 + random.nextInt(8);
          soak.interruptOne(threads, random);
          if (trouble == Trouble.IO_ERRORS) {
            Soak.injectFault(faulty, random);
          }
        }
        slot.changed |= trouble == Trouble.MEDIA_CHANGE && done.get() >= changeAt;
      }
      soak.await(threads);
      slot.changed = trouble == Trouble.MEDIA_CHANGE;
      soak.count("media changes", slot.changed ? 1 : 0);
    }

    private void work(SoakUser user, MintFileSystem fs) throws IOException {
      for (int i = 0; i < OPERATIONS; i++) {
        try {
          user.operate(fs);
        } catch (ClosedByInterruptException e) {
          soak.count("failed by interrupt", 1);
        } catch (IOException e) {
          requireExcuse(e);
        }
        Thread.interrupted();
        done.incrementAndGet();
        soak.count("operations", 1);
      }
    }

    /** Lets a failure pass only if this volume's own trouble explains it. */
    private void requireExcuse(IOException failure) throws IOException {
      ErrorCode code = MintException.codeOf(failure).orElseThrow(() -> failure);
      boolean explained =
          switch (code) {
            case EREAD, EWRITE -> trouble == Trouble.IO_ERRORS;
            case ECHMEDIA -> slot.changed;
            case EROFS -> nameChanges.oneHasFailed();
            default -> false;
          };
      if (!explained) {
        throw failure;
      }
      soak.count("failed with " + code, 1);
    }

    private void verify(boolean all) throws IOException {
      try (FileSystem fs = image(disk).readOnly(true).open()) {
        for (SoakUser user : users) {
          soak.count("files verified", user.verify(fs, all));
        }
      } catch (AssertionError e) {
        throw new AssertionError("after " + trouble + ": " + e.getMessage(), e);
      }
    }
  }

  /** Answers as a controller does once the medium has changed. */
  private static final class Slot extends ForwardingDisk {
    volatile boolean changed;

    Slot(Disk below) {
      super(below);
    }

    @Override
    public void read(long sector, ByteBuffer buffer) throws IOException {
      checkMedium();
      super.read(sector, buffer);
    }

    @Override
    public void write(long sector, ByteBuffer buffer) throws IOException {
      checkMedium();
      super.write(sector, buffer);
    }

    private void checkMedium() throws XhdiException {
      if (changed) {
        throw new XhdiException(XhdiError.MEDIUM_CHANGED, "the medium has changed");
      }
    }
  }
}
