package dev.mintfs.testkit.model;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import com.google.common.jimfs.Configuration;
import com.google.common.jimfs.Jimfs;
import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.testkit.model.Operation.Kind;
import dev.mintfs.testkit.trial.FileTree;
import dev.mintfs.testkit.trial.Subject;
import dev.mintfs.testkit.trial.Trial;
import dev.mintfs.xfs.Feature;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A mounted volume and Jimfs, which are given the same operations and must agree. */
public final class Comparison implements Closeable {
  private static final Configuration JIMFS =
      Configuration.unix().toBuilder()
          .setAttributeViews("basic", "posix", "unix")
          .setWorkingDirectory("/")
          .build();

  /** Why a sound volume refuses an operation that Jimfs refuses too. */
  private static final Set<ErrorCode> REFUSALS =
      EnumSet.of(
          ErrorCode.ENOENT,
          ErrorCode.EEXIST,
          ErrorCode.ENOTDIR,
          ErrorCode.EISDIR,
          ErrorCode.ENOTEMPTY,
          ErrorCode.EINVAL,
          ErrorCode.EPERM,
          ErrorCode.ELOOP);

  public final FileSystem model;
  private final Trial trial;
  private final MintImage image;
  private MintFileSystem fs;
  private @Nullable HeldDirectory held;

  public Comparison(Trial trial, MintImage image) throws IOException {
    this.trial = trial;
    this.image = image;
    fs = image.open();
    model =
        Jimfs.newFileSystem(
            trial.subject.has(Feature.EXTENDED_ATTRIBUTES)
                ? JIMFS.toBuilder().setAttributeViews("basic", "posix", "unix", "user").build()
                : JIMFS);
  }

  /** Applies an operation to both, and returns whether it succeeded. */
  public boolean apply(Operation operation) throws IOException {
    if (isDisputed(operation)) {
      return false;
    } else if (operation.kind() == Kind.REMOUNT) {
      remount();
      return true;
    }
    // The route depends on the operation alone, so that a shortened sequence fails as the long one.
    Route route = held != null && operation.toString().hashCode() % 3 != 0 ? held : Route.PLAIN;
    boolean succeeded = compare(operation, route);
    if (held != null && !held.follow(operation, succeeded)) {
      letGo();
    }
    if (succeeded && operation.kind() == Kind.HOLD) {
      letGo();
      held = new HeldDirectory(fs.getPath(operation.path()), model.getPath(operation.path()));
    }
    return succeeded;
  }

  private boolean compare(Operation operation, Route route) {
    Object actual = outcome(operation, fs, route);
    String step = operation + (route.equals(Route.PLAIN) ? "" : ", from " + route);
    if (actual instanceof IOException failure && Subject.isFull(failure)) {
      return false; // Jimfs has no such limit. Later comparisons show whether anything changed.
    }
    Object expected = outcome(operation, model, Route.PLAIN);
    if (actual instanceof byte[] read && expected instanceof byte[] right) {
      if (!Arrays.equals(read, right)) {
        throw new AssertionError(step + ": the result " + FileTree.difference(read, right));
      }
    } else if (!agree(actual, expected)) {
      throw new AssertionError(
          step + ": " + describe(actual) + ", but Jimfs: " + describe(expected),
          actual instanceof IOException cause ? cause : null);
    }
    return !(actual instanceof IOException);
  }

  /** Returns the volume, for work on files that are left out of the comparison. */
  public MintFileSystem volume() {
    return fs;
  }

  /** Returns what the volume should hold. */
  public FileTree expected() throws IOException {
    return FileTree.of(model.getPath("/"), Set.of());
  }

  @Override
  public void close() throws IOException {
    try (model) {
      fs.close();
    }
  }

  private void letGo() throws IOException {
    if (held != null) {
      held.close();
      held = null;
    }
  }

  private void remount() throws IOException {
    letGo();
    FileTree before = trial.tree(fs);
    before.requireSameFiles(expected(), "unlike in Jimfs");
    long free = fs.space().freeBlocks();
    fs.close();
    trial.requireClean(image, "after unmounting");
    fs = image.open();
    trial.tree(fs).requireIdentical(before, "after a remount");
    if (fs.space().freeBlocks() != free) {
      throw new AssertionError(
          free + " blocks were free before a remount, " + fs.space().freeBlocks() + " after");
    }
  }

  private Object outcome(Operation operation, FileSystem on, Route route) {
    try {
      return operation.applyTo(on, trial.subject.foreign, route);
    } catch (IOException e) {
      return e;
    }
  }

  /** Where several reasons apply, or the JDK has no type for one, either may be given. */
  private static boolean agree(Object actual, Object expected) {
    if (actual instanceof IOException failure && expected instanceof IOException) {
      boolean specific =
          expected instanceof FileAlreadyExistsException
              || expected instanceof DirectoryNotEmptyException;
      return specific
          ? expected.getClass() == actual.getClass()
          : REFUSALS.contains(MintException.codeOf(failure).orElse(ErrorCode.EIO));
    }
    return actual.equals(expected);
  }

  /** Returns whether {@code java.nio.file} leaves the result open, or Jimfs departs from Unix. */
  private boolean isDisputed(Operation operation) throws IOException {
    Path path = model.getPath(operation.path());
    return switch (operation.kind()) {
      case CREATE, LINK -> Files.isSymbolicLink(path);
      case DELETE_WHILE_OPEN, READ_BY_URL -> Files.isDirectory(path);
      case COPY ->
          !Files.isRegularFile(path, NOFOLLOW_LINKS)
              || !Files.isRegularFile(model.getPath(operation.other()), NOFOLLOW_LINKS);
      case MOVE, REPLACE -> {
        Path parent = model.getPath(operation.other()).getParent();
        yield parent != null
            && Files.isDirectory(path, NOFOLLOW_LINKS)
            && Files.exists(parent)
            && parent.toRealPath().startsWith(path.toRealPath());
      }
      default -> false;
    };
  }

  private static String describe(Object outcome) {
    return outcome instanceof byte[] bytes ? bytes.length + " bytes" : outcome.toString();
  }
}
