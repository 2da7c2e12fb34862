package dev.mintfs.nio.kernel;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.AtomicMoveNotSupportedException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.FileSystemLoopException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import org.jspecify.annotations.Nullable;

/**
 * Turns failures into the JDK's exception types, each with a {@link MintException} as its cause.
 */
public final class Failures {
  private Failures() {}

  public static FileSystemException of(Object file, ErrorCode code, String reason) {
    return of(file, new MintException(code, reason));
  }

  public static FileSystemException of(Object file, IOException failure) {
    return of(file, null, failure);
  }

  /** Blames {@code file}, unless the failure has been through here and names its own. */
  public static FileSystemException of(Object file, @Nullable Object other, IOException failure) {
    if (failure instanceof FileSystemException named && named.getCause() instanceof MintException) {
      return named;
    }
    MintException cause = coded(failure);
    String name = file.toString();
    String otherName = other == null ? null : other.toString();
    String reason = cause.getMessage();
    FileSystemException result =
        switch (cause.code()) {
          case ENOENT -> new NoSuchFileException(name, otherName, reason);
          case EEXIST -> new FileAlreadyExistsException(name, otherName, reason);
          case EACCES -> new AccessDeniedException(name, otherName, reason);
          case EXDEV -> new AtomicMoveNotSupportedException(name, otherName, reason);
          case ENOTEMPTY -> new DirectoryNotEmptyException(name);
          case ENOTDIR -> new NotDirectoryException(name);
          case ELOOP -> new FileSystemLoopException(name);
          default -> new FileSystemException(name, otherName, reason);
        };
    result.initCause(cause);
    return result;
  }

  /** Returns the first of two failures, with the second attached to it. */
  public static IOException first(@Nullable IOException earlier, IOException later) {
    if (earlier == null) {
      return later;
    }
    if (!earlier.equals(later)) {
      earlier.addSuppressed(later);
    }
    return earlier;
  }

  /** Closes something on the way out of a failure, without hiding that failure. */
  public static void closeAfter(Throwable failure, Closeable resource) {
    try {
      resource.close();
    } catch (IOException | RuntimeException e) {
      if (!failure.equals(e)) {
        failure.addSuppressed(e);
      }
    }
  }

  /** Returns a failure of any origin with a code, and a message that does not name the file. */
  public static MintException coded(IOException failure) {
    if (failure instanceof MintException coded) {
      return coded;
    }
    if (failure instanceof FileSystemException && failure.getCause() instanceof MintException own) {
      return own;
    }
    ErrorCode code = codeOf(failure);
    String reason =
        failure instanceof FileSystemException named ? named.getReason() : failure.getMessage();
    return new MintException(code, reason == null ? code.description() : reason, failure);
  }

  /** Returns whether a failure comes from below the driver, which refuses before it changes. */
  static boolean canStrikeHalfway(IOException failure) {
    return switch (coded(failure).code()) {
      case EREAD, EWRITE, EIO, ESECTOR, ENOMEDIUM, EBUSY, ENOMEM -> true;
      default -> false;
    };
  }

  /** Returns whether a failure says something about the device or the host, and not the volume. */
  public static boolean isOfDevice(IOException failure) {
    ErrorCode code = coded(failure).code();
    return code == ErrorCode.ECHMEDIA || (code != ErrorCode.ESECTOR && canStrikeHalfway(failure));
  }

  private static ErrorCode codeOf(IOException failure) {
    if (failure instanceof NoSuchFileException) {
      return ErrorCode.ENOENT;
    } else if (failure instanceof FileAlreadyExistsException) {
      return ErrorCode.EEXIST;
    } else if (failure instanceof AccessDeniedException) {
      return ErrorCode.EACCES;
    } else if (failure instanceof NotDirectoryException) {
      return ErrorCode.ENOTDIR;
    } else if (failure instanceof DirectoryNotEmptyException) {
      return ErrorCode.ENOTEMPTY;
    }
    return MintException.codeOf(failure).orElse(ErrorCode.EIO);
  }
}
