package dev.mintfs.cli.frame;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.FileSystemLoopException;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.NotLinkException;
import java.nio.file.ReadOnlyFileSystemException;
import java.util.Map;

/** Puts failures into words. */
public final class Errors {
  /** The library's words for its settings, and the command's. */
  private static final Map<String, String> WAYS_OUT =
      Map.ofEntries(
          Map.entry("use force ", "use --force "),
          Map.entry("choose a partition: ", "choose one with -p N: "),
          Map.entry("needs a size", "needs a --size"),
          Map.entry("the option allowDamaged", "--allow-damaged"),
          Map.entry("the option allowLoss", "--allow-loss"),
          Map.entry("option longNames", "option --long-names"),
          Map.entry("read-only; unpack it first", "read-only; unpack it with 'mintfs convert'"),
          Map.entry("make a raw one of it first", "make a raw one with 'mintfs convert'"),
          Map.entry("the medium has changed", "the image was changed while it was being read"),
          Map.entry("raise the limit", "raise --unpack-limit"),
          Map.entry("the option member", "--member"),
          Map.entry("the option noArray", "--no-array"));

  private Errors() {}

  /** Returns a failure whose message starts with the name of the image, exactly once. */
  public static IOException about(String image, Exception failure) {
    if (failure instanceof OutputException output) {
      return output;
    }
    String text = inOwnWords(describe(failure));
    return new IOException(text.startsWith(image + ": ") ? text : image + ": " + text, failure);
  }

  /** Returns a message of the library with the command's options in place of its settings. */
  public static String inOwnWords(String message) {
    String text = message;
    for (Map.Entry<String, String> wayOut : WAYS_OUT.entrySet()) {
      text = text.replace(wayOut.getKey(), wayOut.getValue());
    }
    return text;
  }

  /** Returns one line that names the place and the cause. */
  public static String describe(Throwable failure) {
    if (failure instanceof UncheckedIOException || failure instanceof DirectoryIteratorException) {
      Throwable cause = failure.getCause();
      return cause == null ? failure.toString() : describe(cause);
    }
    if (failure instanceof FileSystemException e) {
      String other = e.getOtherFile() == null ? "" : " -> " + e.getOtherFile();
      return (e.getFile() == null ? "" : e.getFile() + other + ": ") + reason(e);
    }
    if (failure instanceof InvalidPathException e) {
      return e.getInput() + ": " + reason(e);
    }
    if (failure instanceof ReadOnlyFileSystemException) {
      return "the volume is read-only";
    }
    if (failure instanceof OutOfMemoryError) {
      return "out of memory; try a smaller --cache, or JAVA_OPTS=-Xmx1g";
    }
    String message = failure.getMessage();
    if (message != null
        && (failure instanceof IOException
            || failure instanceof UsageException
            || failure instanceof IllegalArgumentException
            || failure instanceof UnsupportedOperationException)) {
      return message;
    }
    return "internal error: " + failure + "; --debug shows where";
  }

  /** Says why a name cannot pass between Java and the host. */
  public static String wrongLocale() {
    String encoding = System.getProperty("sun.jnu.encoding", "UTF-8");
    return encoding.equals("UTF-8")
        ? "this name is not valid UTF-8; set LC_ALL to the locale that it is written in"
        : "the locale's encoding " + encoding + " cannot spell this name; set LC_ALL=C.UTF-8";
  }

  private static String reason(InvalidPathException failure) {
    return failure.getReason().contains("unmappable")
        ? wrongLocale()
        : lowerFirst(failure.getReason());
  }

  private static String reason(FileSystemException failure) {
    if (failure.getReason() != null) {
      return lowerFirst(failure.getReason());
    } else if (failure instanceof NoSuchFileException) {
      return "no such file or directory";
    } else if (failure instanceof FileAlreadyExistsException) {
      return "already exists";
    } else if (failure instanceof AccessDeniedException) {
      return "permission denied";
    } else if (failure instanceof NotDirectoryException) {
      return "not a directory";
    } else if (failure instanceof DirectoryNotEmptyException) {
      return "directory not empty";
    } else if (failure instanceof NotLinkException) {
      return "not a symbolic link";
    } else if (failure instanceof FileSystemLoopException) {
      return "the directory contains itself";
    }
    return failure.getClass().getSimpleName();
  }

  /** Leaves abbreviations and the names of formats alone. */
  private static String lowerFirst(String text) {
    boolean sentence =
        text.length() > 1 && Character.isLowerCase(text.charAt(1)) && !text.startsWith("Minix");
    return sentence ? Character.toLowerCase(text.charAt(0)) + text.substring(1) : text;
  }
}
