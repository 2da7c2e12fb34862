package dev.mintfs.nio;

import dev.mintfs.hdi.ImageFile;
import dev.mintfs.nio.copy.CopyProgress;
import dev.mintfs.nio.copy.Owner;
import dev.mintfs.nio.copy.TarImport;
import dev.mintfs.nio.copy.TreeCopier;
import dev.mintfs.nio.provider.MintPath;
import dev.mintfs.nio.tar.TarSource;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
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
  private @Nullable Owner owner;
  private long unpackLimit = ImageFile.DEFAULT_UNPACK_LIMIT;
  private boolean countFirst;
  private boolean sparse;

  /** Starts without a listener. */
  public TreeCopy() {}

  /** Sets who is told of progress and warnings, and asked whether to go on. */
  public TreeCopy listener(CopyListener listener) {
    this.listener = Objects.requireNonNull(listener);
    return this;
  }

  /**
   * Makes what is put independent of the host: later times become this one, and owners 0. The
   * members of a tar file keep their owners.
   */
  public TreeCopy sourceDateEpoch(Instant epoch) {
    this.epoch = Objects.requireNonNull(epoch);
    return this;
  }

  /** Gives all that is put to this user and group, on volumes that have owners. */
  public TreeCopy owner(int uid, int gid) {
    this.owner = new Owner(uid, gid);
    return this;
  }

  /** Sets the most bytes of a tar file that is compressed or a stream; 4 GiB by default. */
  public TreeCopy unpackLimit(long bytes) {
    if (bytes < 0) {
      throw new IllegalArgumentException("the unpack limit cannot be " + bytes);
    }
    this.unpackLimit = bytes;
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

  /** Copies one file or tree of an image to exactly this path, in the manner of {@link #get}. */
  public void getAs(Path source, Path hostTarget) throws IOException {
    copier().getAs(MintPath.cast(source), hostTarget);
  }

  /**
   * Unpacks a tar file, plain or compressed, into a directory of an image, with its owners, modes,
   * links, devices, holes and extended attributes. Files are replaced, which takes room for both,
   * and directories merged. What the volume cannot hold is treated as in {@link #putInto}.
   *
   * <p>Nothing is written unless the archive is whole, none of its names leads outside the
   * directory or through a symbolic link, and a rehearsal has shown that the volume takes it all.
   * The rehearsal keeps other threads out of the volume, even while it asks the listener whether to
   * stop.
   */
  public void putTar(Path tarFile, Path directory) throws IOException {
    MintPath target = MintPath.cast(directory);
    copier().putTar(TarImport.open(tarFile, target.state().location(), unpackLimit), target);
  }

  /** Does the same with a stream, which is read to its end and left open. */
  public void putTar(InputStream tar, Path directory) throws IOException {
    MintPath target = MintPath.cast(directory);
    copier().putTar(TarSource.of(tar, unpackLimit), target);
  }

  /**
   * Writes files of one image as a tar file in the pax format, named as by {@link #get}, and leaves
   * the stream open. Sockets are skipped with a warning. A file that cannot be read is left out, or
   * has zeros where that shows too late, and the copy goes on to a well-formed end.
   *
   * @throws IOException at the end, the first of the failures that the listener was given
   */
  public void getTar(List<Path> sources, OutputStream tar) throws IOException {
    copier().getTar(sources, tar);
  }

  private TreeCopier copier() {
    return new TreeCopier(listener, epoch, owner, countFirst, sparse);
  }
}
