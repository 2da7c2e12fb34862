package dev.mintfs.nio.provider;

import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;

/**
 * What the running JDK does on the host's file system, where that depends on its version or on
 * something that it tells no other provider. Only rare cases come here.
 */
public final class Jdk {
  private Jdk() {}

  /** Returns whether {@code transferFrom} may start past the end of a file. */
  static boolean transfersPastTheEnd() {
    return Runtime.version().feature() >= 21;
  }

  /** Returns what to throw on looking at a path that leads through a file. The code stays. */
  public static FileSystemException belowAFile(NotDirectoryException failure) {
    if (Runtime.version().feature() < 25) {
      return failure;
    }
    FileSystemException missing =
        new NoSuchFileException(failure.getFile(), null, "not a directory");
    missing.initCause(failure.getCause());
    return missing;
  }

  /**
   * Returns whether the present call is the work of a method of {@link Files} whose name starts so.
   * Some of them treat the default provider specially, and give the others no sign but the stack.
   */
  static boolean isCalledBy(String method) {
    return StackWalker.getInstance()
        .walk(
            frames ->
                frames
                    .dropWhile(frame -> frame.getClassName().startsWith("dev.mintfs.nio."))
                    .takeWhile(frame -> isOfJdk(frame.getClassName()))
                    .anyMatch(
                        frame ->
                            frame.getClassName().equals(Files.class.getName())
                                && frame.getMethodName().startsWith(method)));
  }

  private static boolean isOfJdk(String name) {
    return name.startsWith("java.") || name.startsWith("sun.");
  }
}
