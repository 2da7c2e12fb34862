package dev.mintfs.testkit.behaviour;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.common.jimfs.Configuration;
import com.google.common.jimfs.Jimfs;
import dev.mintfs.nio.TreeCopy;
import dev.mintfs.testkit.trial.Bytes;
import dev.mintfs.testkit.trial.Cases;
import dev.mintfs.testkit.trial.FileTree;
import dev.mintfs.testkit.trial.Sandbox;
import dev.mintfs.testkit.trial.Subject;
import dev.mintfs.xfs.Feature;
import dev.mintfs.xfs.Space;
import dev.mintfs.xfs.Volume;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Set;

/** What regular files do. */
public final class FileBehaviour {
  private FileBehaviour() {}

  public static void addTo(Cases cases) {
    cases.addChange("files keep their bytes around the edges of blocks", FileBehaviour::edges);
    cases.addChange("a write in the middle changes nothing else", FileBehaviour::overwrite);
    cases.addChange("files that grow in turns keep their bytes", FileBehaviour::growInTurns);
    cases.addChange("a gap before a write reads as zeros", FileBehaviour::gap);
    cases.addChange("bytes that were cut off do not come back", FileBehaviour::cutAndExtend);
    cases.addChange("cutting and removing give the space back", FileBehaviour::spaceComesBack);
    cases.addChange("a rename over a file frees that file", FileBehaviour::replace);
    cases.addChange("an open file outlives its name", FileBehaviour::outlivesName);
    cases.addChange("a hole takes no space", FileBehaviour::hole, Feature.HOLES);
    if (cases.subject.capabilities.maxFileSize() < Long.MAX_VALUE) {
      cases.addChange(
          "the last byte of the largest file can be written",
          FileBehaviour::largest,
          Feature.HOLES);
    }
    cases.addChange("a tree is put, replaced and got as by the command", FileBehaviour::copy);
    cases.addChange("a file that passes checkRoom fits", FileBehaviour::checkRoom);
  }

  private static void edges(Sandbox box) throws IOException {
    int block = box.block();
    int large = box.subject().fileSize(600 << 10);
    for (int size : new int[] {0, 1, block - 1, block, block + 1, 2 * block, large}) {
      byte[] content = box.put("k" + size, size);
      box.expect("k" + size, content);
      assertEquals(size, box.stat("k" + size).size());
    }
  }

  private static void overwrite(Sandbox box) throws IOException {
    byte[] content = box.put("k1", 4 * box.block());
    byte[] patch = Bytes.data(1, box.block() + 20);
    box.write("k1", box.block() - 10, patch);
    System.arraycopy(patch, 0, content, box.block() - 10, patch.length);
    box.expect("k1", content);
  }

  private static void growInTurns(Sandbox box) throws IOException {
    int size = box.subject().fileSize(20L * box.block());
    byte[][] contents = {Bytes.data(1, size), Bytes.data(2, size)};
    box.put("k0", 0);
    box.put("k1", 0);
    for (int at = 0, step = box.block() * 3 / 2; at < size; at += step) {
      for (int file = 0; file < 2; file++) {
        byte[] piece = Arrays.copyOfRange(contents[file], at, Math.min(size, at + step));
        Files.write(box.path("k" + file), piece, APPEND);
      }
    }
    box.expect("k0", contents[0]);
    box.expect("k1", contents[1]);
  }

  private static void gap(Sandbox box) throws IOException {
    byte[] content = Arrays.copyOf(box.put("k1", 10), 3 * box.block() + 8);
    content[content.length - 1] = 1;
    box.write("k1", content.length - 1, new byte[] {1});
    box.expect("k1", content);
  }

  private static void cutAndExtend(Sandbox box) throws IOException {
    byte[] content = box.put("k1", 3 * box.block());
    try (FileChannel channel = FileChannel.open(box.path("k1"), WRITE)) {
      channel.truncate(10);
      box.fs().setSize(channel, content.length);
    }
    Arrays.fill(content, 10, content.length, (byte) 0);
    box.expect("k1", content);
  }

  private static void spaceComesBack(Sandbox box) throws IOException {
    Space before = box.fs().space();
    int size = box.subject().fileSize(600 << 10);
    box.put("k1", size);
    assertTrue(box.fs().space().freeBytes() <= before.freeBytes() - size, "a file takes space");
    box.truncate("k1", 0);
    assertEquals(before.freeBlocks(), box.fs().space().freeBlocks(), "free blocks");
    box.put("k1", size);
    Files.delete(box.path("k1"));
    box.expectFree(before);
  }

  private static void replace(Sandbox box) throws IOException {
    byte[] content = box.put("k1", 2 * box.block());
    long node = box.node("k1");
    Space withOne = box.fs().space();
    box.put("k2", 3 * box.block());
    Files.move(box.path("k1"), box.path("k2"), REPLACE_EXISTING);
    assertFalse(Files.exists(box.path("k1")), "the old name is gone");
    assertEquals(node, box.node("k2"), "the node after a rename");
    box.expect("k2", content);
    box.expectFree(withOne);
  }

  private static void outlivesName(Sandbox box) throws IOException {
    byte[] content = Arrays.copyOf(box.put("k1", box.block()), 3 * box.block());
    long node = box.node("k1");
    byte[] successor;
    Space whileOpen;
    try (FileChannel open = FileChannel.open(box.path("k1"), READ, WRITE)) {
      Files.delete(box.path("k1"));
      assertEquals(0, box.fs().readAttributes(open).stat().links(), "links");
      successor = box.put("k1", box.block() + 1);
      assertNotEquals(node, box.node("k1"), "the node of a new file with that name");
      content[content.length - 1] = 1;
      open.write(ByteBuffer.wrap(new byte[] {1}), content.length - 1);
      ByteBuffer read = ByteBuffer.allocate(content.length);
      open.read(read, 0);
      assertArrayEquals(content, read.array());
      whileOpen = box.fs().space();
    }
    assertTrue(box.fs().space().freeBlocks() > whileOpen.freeBlocks(), "closing frees the file");
    box.expect("k1", successor);
  }

  private static void hole(Sandbox box) throws IOException {
    long position = Math.min(500L * box.block(), box.subject().capabilities.maxFileSize() - 1);
    box.put("k1", 0);
    box.write("k1", position, new byte[] {1});
    assertTrue(box.stat("k1").allocated() < position / 4, "bytes allocated");
  }

  private static void largest(Sandbox box) throws IOException {
    Space before = box.fs().space();
    long size = box.subject().capabilities.maxFileSize();
    box.put("k1", 0);
    box.write("k1", size - 1, new byte[] {1});
    assertThrows(IOException.class, () -> box.write("k1", size, new byte[] {1}));
    try (FileChannel channel = FileChannel.open(box.path("k1"), READ)) {
      ByteBuffer end = ByteBuffer.allocate(2);
      channel.read(end, size - 2);
      assertArrayEquals(new byte[] {0, 1}, end.array());
    }
    Files.delete(box.path("k1"));
    box.expectFree(before);
  }

  private static void copy(Sandbox box) throws IOException {
    Subject subject = box.subject();
    try (FileSystem host = Jimfs.newFileSystem(Configuration.unix())) {
      Path in = Files.createDirectory(host.getPath("/in"));
      Path inner = subject.has(Feature.DIRECTORIES) ? in.resolve(subject.name("kd")) : in;
      Files.createDirectories(inner);
      for (int round = 1; round <= 2; round++) {
        for (int i = 0; i < 4; i++) {
          Path file = (i % 2 == 0 ? in : inner).resolve(subject.name(i));
          Files.write(file, Bytes.data(round, subject.fileSize(100 << 10) * i * round / 8));
        }
        new TreeCopy().putAs(in, box.path(""));
      }
      FileTree expected = FileTree.of(in, Set.of());
      box.trial().tree(box.fs()).requireSameFiles(expected, "after put");
      Path out = host.getPath("/out");
      new TreeCopy().get(expected.children.keySet().stream().map(box::path).toList(), out);
      FileTree.of(out, Set.of()).requireSameFiles(expected, "after get");
    }
  }

  private static void checkRoom(Sandbox box) throws IOException {
    Subject.fill(box.path("k0"), box.subject().space.freeBytes() - (1 << 20));
    for (int file = 1; file <= 3; file++) {
      box.put("k" + file, 2 * box.block());
    }
    Files.delete(box.path("k2"));
    long size = Math.min(box.fs().space().freeBytes(), box.subject().capabilities.maxFileSize());
    while (size > 0 && !hasRoom(box, size)) {
      size -= box.block();
    }
    assertTrue(size > 0, "checkRoom lets a file of one block pass");
    assertEquals(size, Subject.fill(box.path("k2"), size), "bytes that fit");
    Files.delete(box.path("k0"));
  }

  private static boolean hasRoom(Sandbox box, long size) throws IOException {
    try {
      box.trial().volume().checkRoom(size, Volume.NONE);
      return true;
    } catch (IOException e) {
      if (Subject.isFull(e)) {
        return false;
      }
      throw e;
    }
  }
}
