package dev.mintfs.nio;

import dev.mintfs.nio.copy.CopyProgress;
import dev.mintfs.nio.copy.TreeCopier;
import dev.mintfs.nio.provider.MintPath;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Copies whole trees into and out of an image, as {@code cp -rp} does and much faster than file by
 * file. Times, modes, owners, symbolic links and hard links are kept where both sides have them.
 *
 * <pre>{@code
 * new TreeCopy().putInto(List.of(Path.of("build/AUTO")), fs.getPath("/"));
 * }</pre>
 *
 * <p>The host may be any file system. A copy uses a few threads of its own, which end with it. An
 * interrupt cancels it, as its listener can.
 */
public final class TreeCopy {
  private CopyListener listener = CopyProgress.NOBODY;
  private @Nullable Instant epoch;
  private boolean countFirst;
  private boolean sparse;

  /** Starts without a listener. */
  public TreeCopy() {}

  /** Sets who is told of progress and warnings, and asked whether to go on. */
  public TreeCopy listener(CopyListener listener) {
    this.listener = Objects.requireNonNull(listener);
    return this;
  }

  /** Makes what is put independent of the host: later times become this one, and owners 0. */
  public TreeCopy sourceDateEpoch(Instant epoch) {
    this.epoch = Objects.requireNonNull(epoch);
    return this;
  }

  /** Sets whether the sources are walked once more, for {@link CopyListener#planned}. */
  public TreeCopy countFirst(boolean countFirst) {
    this.countFirst = countFirst;
    return this;
  }

  /**
   * Sets whether blocks of zeros are put as holes, on volumes that have them. Java cannot tell a
   * host file's holes from its zeros, so by default both take room.
   */
  public TreeCopy sparse(boolean sparse) {
    this.sparse = sparse;
    return this;
  }

  /**
   * Copies host files into a directory of an image, each under its own name; for {@code dir/.},
   * what is in it. Files are replaced and directories merged.
   *
   * <p>The copy stops at its first failure and leaves no partial file. A file that does not fit is
   * found out before the one that it replaces is touched. If there is room for both, the old one
   * stays until the new one is whole. Two sources whose names are one on the volume are a failure.
   *
   * <p>Where the volume has no symbolic links, a link to a file is stored as that file. Other
   * links, and special files that the volume cannot hold, are skipped. Each gives a warning.
   */
  public void putInto(List<Path> hostSources, Path directory) throws IOException {
    copier().putInto(hostSources, MintPath.cast(directory));
  }

  /** Copies a host file or tree to exactly this path, in the manner of {@link #putInto}. */
  public void putAs(Path hostSource, Path target) throws IOException {
    copier().putAs(hostSource, MintPath.cast(target).toAbsolutePath());
  }

  /**
   * Copies files of one image into a host directory, which is made if need be. Each goes under its
   * own name; for the root or {@code dir/.}, what is in it. Files are replaced and directories
   * merged.
   *
   * <p>Nothing is written outside the directory, whatever the image holds: no symbolic link below
   * it is followed. Special files are skipped with a warning. A file that cannot be copied leaves
   * nothing behind, and the copy goes on.
   *
   * @throws IOException at the end, the first of the failures that the listener was given
   */
  public void get(List<Path> sources, Path hostDirectory) throws IOException {
    copier().get(sources, hostDirectory);
  }

  private TreeCopier copier() {
    return new TreeCopier(listener, epoch, countFirst, sparse);
  }
}
