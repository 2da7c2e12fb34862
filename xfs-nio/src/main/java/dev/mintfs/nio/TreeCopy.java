package dev.mintfs.nio;

import dev.mintfs.xfs.Feature;
import java.io.IOException;
import java.nio.file.Path;
import java.nio.file.ProviderMismatchException;
import java.time.Instant;
import java.util.ArrayList;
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
  /** Large enough for few system calls, small enough to stay in the processor's cache. */
  static final int BUFFER_BYTES = 1 << 20;

  private CopyListener listener = Progress.NOBODY;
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
    MintPath target = MintPath.cast(directory);
    HostTree host = hostTree(target);
    List<HostFile> sources = new ArrayList<>();
    for (Path source : hostSources) {
      sources.addAll(host.named(source));
    }
    put(host, sources, target);
  }

  /** Copies a host file or tree to exactly this path, in the manner of {@link #putInto}. */
  public void putAs(Path hostSource, Path target) throws IOException {
    MintPath path = MintPath.cast(target).toAbsolutePath();
    Path parent = path.getParent();
    HostTree host = hostTree(path);
    if (parent == null || path.endsInDots()) {
      put(host, host.contents(hostSource), path);
    } else {
      String name = path.names().get(path.names().size() - 1);
      put(host, host.renamed(hostSource, name), (MintPath) parent);
    }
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
    List<MintPath> paths = new ArrayList<>();
    for (Path source : sources) {
      paths.add(MintPath.cast(source));
      if (!source.getFileSystem().equals(sources.get(0).getFileSystem())) {
        throw new ProviderMismatchException("the sources are not on one volume");
      }
    }
    if (paths.isEmpty()) {
      return;
    }
    Progress progress = new Progress(listener);
    MintFileSystem fileSystem = paths.get(0).getFileSystem();
    if (countFirst) {
      Tally tally = new Tally(progress);
      new TreeWalk<>(fileSystem.mount(), progress, tally).run(paths, tally);
      tally.report();
    }
    new Export(fileSystem, progress).run(paths, hostDirectory);
  }

  /** Puts files that have been looked at already. */
  void put(HostTree host, List<HostFile> sources, MintPath directory) throws IOException {
    if (directory.mount().isReadOnly()) {
      throw Failures.of(directory, directory.mount().drive().whyReadOnly());
    }
    Progress progress = new Progress(listener);
    if (countFirst) {
      Tally tally = new Tally(progress);
      tally.add(host, sources);
      tally.report();
    }
    try (Import copy = new Import(directory.getFileSystem(), host, sources, progress, sparse)) {
      copy.run(directory);
    }
  }

  private HostTree hostTree(MintPath target) {
    Mount mount = target.mount();
    return new HostTree(mount.has(Feature.POSIX_ATTRIBUTES) || mount.has(Feature.HARD_LINKS), epoch)
        .anyBytes(mount.has(Feature.POSIX_ATTRIBUTES));
  }
}
