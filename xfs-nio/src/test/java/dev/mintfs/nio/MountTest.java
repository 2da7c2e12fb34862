package dev.mintfs.nio;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.hdi.MemoryDisk;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.ReadOnlyFileSystemException;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(30)
class MountTest {
  private final ScriptedXfs image = new ScriptedXfs();

  @Test
  void readersAreInsideTheDriverAtTheSameTime() throws Exception {
    image.file(ScriptedXfs.ROOT, "f", "text");
    CyclicBarrier both = new CyclicBarrier(2);
    image.onRead =
        () -> {
          try {
            both.await(10, TimeUnit.SECONDS);
          } catch (Exception e) {
            throw new IOException("the other reader was kept out", e);
          }
        };
    ExecutorService threads = Executors.newFixedThreadPool(2);
    try (FileSystem fs = image.open()) {
      Callable<String> reader = () -> Files.readString(fs.getPath("f"));
      for (Future<String> result : threads.invokeAll(List.of(reader, reader))) {
        assertThat(result.get()).isEqualTo("text");
      }
    } finally {
      threads.shutdown();
    }
  }

  @Test
  void lookingAtEveryNameIsLinearWithTheDefaultLookup() throws IOException {
    int count = 20_000;
    for (int i = 0; i < count; i++) {
      image.file(ScriptedXfs.ROOT, "f" + i, "x".repeat(i % 7));
    }
    image.file(ScriptedXfs.ROOT, "f500", "the first of two counts");
    try (FileSystem fs = image.open()) {
      for (int i = count - 1; i >= 0; i--) {
        assertThat(Files.size(fs.getPath("f" + i))).isEqualTo(i % 7);
      }
      assertThat(Files.exists(fs.getPath("missing"))).isFalse();
    }
    assertThat(image.entriesListed).isLessThan(100L * count);
  }

  @Test
  void aDriverThatCannotWriteGivesAReadOnlyFileSystem() throws IOException {
    try (MintFileSystem fs = image.open()) {
      assertThat(fs.readOnlyReason()).contains("the driver cannot write this volume");
      assertThatThrownBy(() -> Files.createFile(fs.getPath("f")))
          .isInstanceOf(ReadOnlyFileSystemException.class);
    }
  }

  @Test
  void aDriverIsRefusedByACacheThatIsTooOld() {
    assertThatThrownBy(MintImage.on(new MemoryDisk(4096)).drivers(image).bioRevision(1)::open)
        .hasMessageContaining("scripted: the driver needs Bio version 3, revision 2");
  }

  @Test
  void withoutDriversTheErrorNamesTheDependency() {
    assertThatThrownBy(MintImage.on(new MemoryDisk(4096))::open)
        .hasMessageContaining("dev.mintfs:mintfs");
  }
}
