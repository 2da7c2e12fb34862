package dev.mintfs.ext;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.nio.MintFileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What only the profile {@code long} runs. */
class LongRuns {
  @Nested
  class Ext3 extends ConformanceTest.Variant {
    Ext3() {
      super("ext3 inodeSize=128");
    }
  }

  @Nested
  class InlineWithoutJournal extends ConformanceTest.Variant {
    InlineWithoutJournal() {
      super("ext4 blockSize=2K features=^has_journal,inline_data,meta_bg");
    }
  }

  @Test
  void aTransactionIsCommittedWithoutASync(@TempDir Path scratch) throws Exception {
    MemoryDisk disk = new MemoryDisk(4 << 20);
    Images.on(disk).type("ext4").format();

    try (MintFileSystem fs = Images.on(disk).backgroundWriteBack(true).open()) {
      Files.writeString(fs.getPath("/file"), "text");
      for (int waits = 0;
          waits < 600 && Images.sums(Images.on(disk.snapshot())).isEmpty();
          waits++) {
        Thread.sleep(100);
      }
      Path cut = Files.write(scratch.resolve("cut"), disk.toByteArray());
      E2fs.replay(cut);
      assertThat(E2fs.debugfs(cut, "cat file")).endsWith("text");
    }
  }
}
