package dev.mintfs.bundle;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.google.common.jimfs.Configuration;
import com.google.common.jimfs.Jimfs;
import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.stream.Stream;

/** Volumes, contents and descriptions that the tests share. */
final class Fixtures {
  private Fixtures() {}

  static MintFileSystem volume(String type) throws IOException {
    return volume(type, 4 << 20);
  }

  static MintFileSystem volume(String type, long size) throws IOException {
    return MintImage.inMemory().type(type).size(size).create();
  }

  static FileSystem jimfs() {
    return Jimfs.newFileSystem(
        Configuration.unix().toBuilder()
            .setWorkingDirectory("/")
            .setAttributeViews("basic", "owner", "posix", "unix")
            .build());
  }

  static byte[] random(long length) {
    byte[] bytes = new byte[Math.toIntExact(length)];
    new Random(length).nextBytes(bytes);
    return bytes;
  }

  /** Makes a file, and the directories above it. */
  static Path file(Path root, String name, String text) throws IOException {
    Path file = root.resolve(name);
    Files.createDirectories(file.getParent());
    return Files.writeString(file, text);
  }

  /** Returns what each path below a directory is or holds. */
  static Map<String, String> contents(Path root) throws IOException {
    Map<String, String> contents = new TreeMap<>();
    try (Stream<Path> paths = Files.walk(root)) {
      for (Path path : paths.skip(1).toList()) {
        contents.put(root.relativize(path).toString(), describe(path));
      }
    }
    return contents;
  }

  static ErrorCode codeOf(Callable<?> action) {
    Throwable failure = catchThrowable(action::call);
    assertThat(failure).isInstanceOf(FileSystemException.class);
    return MintException.codeOf(failure).orElseThrow();
  }

  private static String describe(Path path) throws IOException {
    if (Files.isSymbolicLink(path)) {
      return "-> " + Files.readSymbolicLink(path);
    }
    if (Files.isDirectory(path)) {
      return "directory";
    }
    byte[] bytes = Files.readAllBytes(path);
    return bytes.length < 100
        ? new String(bytes, UTF_8)
        : bytes.length + " #" + Arrays.hashCode(bytes);
  }
}
