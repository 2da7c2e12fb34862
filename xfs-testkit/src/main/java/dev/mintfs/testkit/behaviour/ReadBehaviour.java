package dev.mintfs.testkit.behaviour;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.RecordingDisk;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.testkit.model.SampleVolume;
import dev.mintfs.testkit.trial.Bytes;
import dev.mintfs.testkit.trial.Cases;
import dev.mintfs.testkit.trial.FileTree;
import dev.mintfs.testkit.trial.Trial;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Space;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Tests that change nothing, and so apply to read-only drivers too. */
public final class ReadBehaviour {
  private ReadBehaviour() {}

  public static void addTo(Cases cases) {
    if (!cases.subject.volume.files().isEmpty()) {
      cases.add("the prepared files have their contents", ReadBehaviour::prepared);
    }
    cases.add("reading in odd pieces gives the same bytes", ReadBehaviour::pieces);
    cases.add("opening, reading and checking write nothing", ReadBehaviour::writesNothing);
    cases.add("a write-protected disk can be read", ReadBehaviour::writeProtected);
    cases.add("the figures of space add up", ReadBehaviour::space);
    if (cases.subject.volume.signed()) {
      cases.add("foreign contents and tiny drives are declined", ReadBehaviour::declines);
    } else {
      cases.add(
          "foreign contents and tiny drives give an IOException or nothing",
          ReadBehaviour::endures);
    }
  }

  private static void prepared(Trial trial) throws IOException {
    try (MintFileSystem fs = trial.image(trial.subject.freshDisk()).open()) {
      for (Map.Entry<String, byte[]> file : trial.subject.volume.files().entrySet()) {
        assertArrayEquals(
            file.getValue(), Files.readAllBytes(fs.getPath(file.getKey())), file.getKey());
      }
    }
  }

  private static void pieces(Trial trial) throws IOException {
    try (MintFileSystem fs = trial.image(SampleVolume.populated(trial, 1)).open()) {
      FileTree whole = SampleVolume.everything(fs);
      assertFalse(whole.children.isEmpty(), "a prepared volume needs files to read");
      readInPieces(fs.getPath("/"), whole, trial.subject.space.blockSize() + 37);
      assertThrows(NoSuchFileException.class, () -> Files.size(fs.getPath("/knone")));
    }
  }

  private static void readInPieces(Path path, FileTree expected, int piece) throws IOException {
    for (Map.Entry<String, FileTree> child : expected.children.entrySet()) {
      readInPieces(path.resolve(child.getKey()), child.getValue(), piece);
    }
    if (expected.type == NodeType.FILE) {
      byte[] read = new byte[expected.content.length];
      try (FileChannel channel = FileChannel.open(path)) {
        for (int end = read.length; end > 0; end -= piece) {
          int start = Math.max(0, end - piece);
          ByteBuffer direct = ByteBuffer.allocateDirect(end - start + 3).position(3);
          channel.read(direct, start);
          direct.get(3, read, start, end - start);
        }
      }
      assertArrayEquals(expected.content, read, path.toString());
    }
  }

  private static void writesNothing(Trial trial) throws IOException {
    RecordingDisk disk = new RecordingDisk(SampleVolume.populated(trial, 2));
    try (MintFileSystem fs = trial.image(disk).open()) {
      SampleVolume.everything(fs);
      fs.details();
      fs.space();
      fs.label();
      fs.mapSpace((use, bytes) -> {});
      fs.sync();
    }
    trial.requireClean(trial.image(disk), "on a sound volume");
    if (trial.subject.checks) {
      trial.image(disk).repair();
    }
    assertEquals(0, disk.count(RecordingDisk.Kind.WRITE), "writes");
  }

  private static void writeProtected(Trial trial) throws IOException {
    MemoryDisk disk = SampleVolume.populated(trial, 3);
    FileTree expected;
    try (MintFileSystem fs = trial.image(disk).open()) {
      expected = SampleVolume.everything(fs);
    }
    disk.setReadOnly(true);
    try (MintFileSystem fs = trial.image(disk).open()) {
      SampleVolume.everything(fs).requireIdentical(expected, "on a protected disk");
    }
    trial.requireClean(trial.image(disk), "on a protected disk");
  }

  private static void space(Trial trial) throws IOException {
    MemoryDisk disk = SampleVolume.populated(trial, 4);
    try (MintFileSystem fs = trial.image(disk).open()) {
      Space space = fs.space();
      assertTrue(
          space.freeBlocks() >= 0
              && space.freeBlocks() <= space.totalBlocks()
              && space.freeNodes() <= space.totalNodes()
              && space.totalBytes() <= disk.sizeInBytes(),
          space.toString());
      long[] allAndFree = new long[2];
      fs.mapSpace(
          (use, bytes) -> {
            allAndFree[0] += bytes;
            allAndFree[1] += use == Space.Use.FREE ? bytes : 0;
          });
      if (allAndFree[0] > 0) {
        assertTrue(allAndFree[0] <= disk.sizeInBytes(), "the map fits the drive");
        assertEquals(space.freeBytes(), allAndFree[1], "free bytes in the map");
      }
    }
  }

  private static void declines(Trial trial) {
    for (MemoryDisk disk : foreignDisks()) {
      IOException refusal = assertThrows(IOException.class, () -> trial.image(disk).open().close());
      assertEquals(
          ErrorCode.EMEDIUMTYPE, MintException.codeOf(refusal).orElse(null), refusal.toString());
    }
  }

  private static void endures(Trial trial) {
    for (MemoryDisk foreign : foreignDisks()) {
      RecordingDisk disk = new RecordingDisk(foreign);
      try (MintFileSystem fs = trial.image(disk).open()) {
        FileTree.names(fs.getPath("/"));
      } catch (IOException refused) {
        // Without a signature, a driver may or may not notice.
      }
      assertEquals(0, disk.count(RecordingDisk.Kind.WRITE), "writes");
    }
  }

  private static List<MemoryDisk> foreignDisks() {
    List<MemoryDisk> disks = new ArrayList<>();
    for (int size : new int[] {512, 1024, 64 << 10}) {
      for (byte[] image : new byte[][] {new byte[size], Bytes.junk(size), Bytes.data(1, size)}) {
        disks.add(MemoryDisk.of(image));
      }
    }
    return disks;
  }
}
