package dev.mintfs.testkit.trial;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.mintfs.nio.MintFileAttributes;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.xfs.Space;
import dev.mintfs.xfs.Stat;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;

/** A mounted volume, with the steps that many tests take on it. */
public record Sandbox(Trial trial, MintFileSystem fs) {
  public Subject subject() {
    return trial.subject;
  }

  public int block() {
    return subject().space.blockSize();
  }

  /** Returns a path from the root, in the case that the volume stores. */
  public Path path(String path) {
    return fs.getPath("/", subject().name(path));
  }

  /** Makes a file, and returns its contents. */
  public byte[] put(String path, int size) throws IOException {
    byte[] content = Bytes.data(path.hashCode() + (long) size, size);
    Files.write(path(path), content);
    return content;
  }

  public void write(String path, long position, byte[] bytes) throws IOException {
    try (FileChannel channel = FileChannel.open(path(path), WRITE)) {
      assertEquals(bytes.length, channel.write(ByteBuffer.wrap(bytes), position));
    }
  }

  public void truncate(String path, long size) throws IOException {
    try (FileChannel channel = FileChannel.open(path(path), WRITE)) {
      channel.truncate(size);
    }
  }

  public void expect(String path, byte[] content) throws IOException {
    assertArrayEquals(content, Files.readAllBytes(path(path)), "contents of " + path);
  }

  /** Checks that as much is free as before. */
  public void expectFree(Space before) throws IOException {
    assertEquals(before, fs.space(), "free space");
  }

  public Stat stat(String path) throws IOException {
    return attributes(path).stat();
  }

  public long node(String path) throws IOException {
    return attributes(path).node();
  }

  private MintFileAttributes attributes(String path) throws IOException {
    return Files.readAttributes(path(path), MintFileAttributes.class, NOFOLLOW_LINKS);
  }
}
