package dev.mintfs.hdi.virtual;

import static dev.mintfs.hdi.virtual.QemuImages.qemuImg;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.ForwardingDisk;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.host.ByteStore;
import dev.mintfs.hdi.host.OpenImages;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class Qcow2WriterTest {
  private static final byte DATA = 0x55;

  /** With the header and the five tables, the first block of counts has no room for itself. */
  private static final int CLUSTERS = 32_761;

  @Test
  void aBlockOfReferenceCountsMayNeedAnother(@TempDir Path directory) throws IOException {
    Disk full =
        new ForwardingDisk(new MemoryDisk(CLUSTERS * 65_536L)) {
          @Override
          public void read(long sector, ByteBuffer buffer) {
            buffer.put(DATA).position(buffer.limit());
          }
        };
    Path path = Files.createFile(directory.resolve("file"));
    try (ByteStore file = new WithoutData(OpenImages.open(path, true, 0))) {
      Qcow2Writer.write(full, file);
    }
    assertThat(Files.size(path)).isEqualTo((32_768 + 2) * 65_536L);
    assertThat(qemuImg("check", path)).startsWith("No errors").contains("100.00% allocated");
  }

  /** Leaves holes for the 2 GiB that a check does not read. */
  private record WithoutData(ByteStore file) implements ByteStore {
    @Override
    public long size() throws IOException {
      return file.size();
    }

    @Override
    public void read(long position, ByteBuffer buffer) throws IOException {
      file.read(position, buffer);
    }

    @Override
    public void write(long position, ByteBuffer buffer) throws IOException {
      if (buffer.get(0) != DATA) {
        file.write(position, buffer);
      }
    }

    @Override
    public void force() {}

    @Override
    public void close() throws IOException {
      file.close();
    }
  }
}
