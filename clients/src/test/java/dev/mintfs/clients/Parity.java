package dev.mintfs.clients;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.FileSystemLoopException;
import java.nio.file.Files;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** Holds a volume to what the running JDK does on Linux. */
@EnabledOnOs(OS.LINUX)
abstract class Parity extends OnEachFormat {
  private int scenarios;

  /** Starts in a directory with the file {@code f} of ten bytes, and the directory {@code d}. */
  interface Scenario {
    Object run(Path top) throws Exception;
  }

  interface Action {
    void run() throws Exception;
  }

  /** Requires the same result and the same files afterwards, and returns the result. */
  String same(String name, Scenario scenario) throws Exception {
    scenarios++;
    String expected = run(host.toRealPath(), scenario);
    assertThat(run(work, scenario)).as(name).isEqualTo(expected);
    assertThat(contents(work.resolve("s" + scenarios)))
        .as(name)
        .isEqualTo(contents(host.resolve("s" + scenarios)));
    return expected;
  }

  String same(Scenario scenario) throws Exception {
    return same("", scenario);
  }

  private String run(Path parent, Scenario scenario) throws Exception {
    Path top = parent.resolve("s" + scenarios);
    Files.createDirectories(top.resolve("d"));
    Files.writeString(top.resolve("f"), "0123456789");
    try {
      return String.valueOf(scenario.run(top));
    } finally {
      Thread.interrupted();
    }
  }

  /** Returns a result or the type of failure. Where the host has no type, ours may be narrower. */
  static String outcome(Callable<?> call) {
    try {
      return String.valueOf(call.call());
    } catch (Exception e) {
      Class<?> type = (e instanceof ExecutionException ? e.getCause() : e).getClass();
      boolean plain =
          List.of(
                  FileSystemException.class,
                  FileSystemLoopException.class,
                  NotDirectoryException.class)
              .contains(type);
      return (plain ? IOException.class : type).getSimpleName();
    }
  }

  static String attempt(Action action) {
    return outcome(
        () -> {
          action.run();
          return "done";
        });
  }
}
