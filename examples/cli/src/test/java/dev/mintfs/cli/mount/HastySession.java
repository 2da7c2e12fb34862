package dev.mintfs.cli.mount;

import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;

/** Stands in for {@code mintfs mount IMAGE DIR}, and syncs thousands of times a second. */
final class HastySession {
  private HastySession() {}

  public static void main(String[] arguments) throws IOException {
    Path image = Path.of(arguments[1]);
    try (MintFileSystem fileSystem = MintImage.at(image).open()) {
      Complaints complaints = new Complaints(arguments[1], System.err::println, false);
      new Session(fileSystem, Clock.systemUTC(), complaints, Duration.ofNanos(100_000))
          .run(image, Path.of(arguments[2]).toAbsolutePath(), new CountDownLatch(1), () -> {});
    }
  }
}
