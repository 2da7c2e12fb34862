package dev.mintfs.bundle;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.google.common.jimfs.Configuration;
import com.google.common.jimfs.Jimfs;
import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileSystem;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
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

  /** Returns the SHA-256 of each regular file below a directory. */
  static Map<String, String> hashes(Path root) throws Exception {
    Map<String, String> hashes = new HashMap<>();
    byte[] chunk = new byte[64 << 10];
    try (Stream<Path> paths = Files.walk(root)) {
      for (Path path : paths.filter(path -> Files.isRegularFile(path, NOFOLLOW_LINKS)).toList()) {
        MessageDigest digest = MessageDigest.getInstance("SHA-256");
        try (InputStream in = Files.newInputStream(path)) {
          for (int length; (length = in.read(chunk)) > 0; ) {
            digest.update(chunk, 0, length);
          }
        }
        hashes.put(path.toString(), HexFormat.of().formatHex(digest.digest()));
      }
    }
    return hashes;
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
