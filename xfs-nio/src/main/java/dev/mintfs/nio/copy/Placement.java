package dev.mintfs.nio.copy;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.nio.kernel.Failures;
import dev.mintfs.nio.kernel.Location;
import dev.mintfs.nio.kernel.Mount;
import dev.mintfs.nio.kernel.Namespace;
import dev.mintfs.nio.kernel.ResolvedName;
import dev.mintfs.xfs.Feature;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Stat;
import dev.mintfs.xfs.Volume;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Puts a file under a name so that a failure leaves no part of it, and harms what had the name only
 * where that cannot be helped.
 *
 * <p>A replacement is written without a name and then takes the old one's. That costs no flush of
 * its own, and a cut leaves no stray name. For a driver that cannot do so, it is written under a
 * spare name and renamed. Only if both do not fit is the old file emptied first, once it is certain
 * that the new one fits in its place, on the volume and {@linkplain Reservation on the host}.
 */
final class Placement {
  private static final ByteBuffer HOLE = ByteBuffer.allocate(4096);
  private static final String LABEL = "security.selinux";

  private final Location location;
  private final Mount mount;
  private final Namespace namespace;
  private final CopyProgress progress;
  private final boolean sparse;
  private final boolean unnamed;

  /** Makes one that turns blocks of zeros into holes if {@code sparse} and the volume allow. */
  Placement(Mount mount, Location location, CopyProgress progress, boolean sparse) {
    this.location = location;
    this.mount = mount;
    this.sparse = sparse && mount.has(Feature.HOLES);
    this.namespace = mount.namespace();
    this.progress = progress;
    this.unnamed = mount.volume().makesUnnamedNodes();
  }

  /**
   * Stores a regular file.
   *
   * @param place a name in a held directory
   * @param source where the contents came from, to read them again if the first try finds no room;
   *     without one, there must be room beside the file that is replaced
   * @param guard sees what has the name, if anything does
   * @return the file's entry
   */
  ResolvedName file(
      ResolvedName place,
      Stat given,
      Map<String, byte[]> xattrs,
      FilePieces contents,
      @Nullable Path source,
      Guard guard)
      throws IOException {
    boolean holes = sparse || (contents.hasHoles() && mount.has(Feature.HOLES));
    ResolvedName file = mount.step(place, () -> startIfVacant(place, given, holes, guard));
    if (file.exists()) {
      fill(file, file, given, contents, true);
      try {
        mount.apply(place, () -> describe(file, place, given, xattrs));
      } catch (IOException | RuntimeException e) {
        discardAfter(e, file);
        throw e;
      }
      mount.drop(file);
      return place.parent().child(place.name(), file.node(), given);
    }
    Stat stat = mount.read(place, () -> guard.succeeding(current(place), given));
    Map<String, byte[]> labelled = mount.read(place, () -> withLabelOf(current(place), xattrs));
    ResolvedName successor;
    try {
      successor = mount.step(place, () -> startSuccessor(place, stat, holes));
      fill(successor, place, stat, contents, true);
    } catch (FileSystemException e) {
      if (source == null || !isFull(e)) {
        throw e;
      }
      return overwrite(place, stat, labelled, source);
    }
    return replace(place, successor, stat, labelled);
  }

  /**
   * Stores a symbolic link or a special file.
   *
   * @param target that of a link, and otherwise null
   */
  ResolvedName node(
      ResolvedName place,
      Stat stat,
      @Nullable String target,
      Map<String, byte[]> xattrs,
      Guard guard)
      throws IOException {
    return mount.change(
        place,
        () -> {
          ResolvedName old = replaceable(place, guard);
          if (!old.exists()) {
            return withXattrs(make(old, stat, target), xattrs);
          }
          ResolvedName successor = holdSuccessor(place, stat, target);
          try {
            succeed(withXattrs(successor, xattrs), place);
          } catch (IOException e) {
            Failures.closeAfter(e, () -> removeSpareName(successor));
            throw e;
          } finally {
            mount.drop(successor);
          }
          return place.parent().child(place.name(), successor.node(), successor.stat());
        });
  }

  /** Stores another name for a held file. */
  ResolvedName link(ResolvedName place, ResolvedName first, Guard guard) throws IOException {
    return mount.change(
        place,
        () -> {
          ResolvedName old = replaceable(place, guard);
          if (mount.isOrphan(first.node())) {
            throw new MintException(ErrorCode.ENOENT, first + " was removed during the copy");
          }
          if (!old.exists()) {
            namespace.link(old, first);
          } else if (unnamed) {
            namespace.linkOver(old, first);
          } else {
            ResolvedName spare = namespace.link(spareName(place), first);
            try {
              namespace.rename(spare, old);
            } finally {
              // A rename leaves both names where they were links to one file.
              removeName(spare);
            }
          }
          return place.parent().child(place.name(), first.node(), first.stat());
        });
  }

  /** Says why a volume cannot hold a link or a special file; null if it can. */
  static @Nullable String obstacleTo(Stat stat, Mount mount) {
    if (stat.type() == NodeType.FILE) {
      return null;
    } else if (stat.type() == NodeType.SYMLINK) {
      return mount.has(Feature.SYMLINKS) ? null : mount.volume().type() + " has no symbolic links";
    } else if (!mount.has(Feature.SPECIAL_FILES)) {
      return mount.volume().type() + " has no special files";
    }
    int bits = mount.has(Feature.LARGE_DEVICE_NUMBERS) ? 32 : 16;
    return stat.device() >>> bits == 0 ? null : "its device number is too large";
  }

  /**
   * Gives a file extended attributes, if the volume has them. One that the format cannot hold is
   * worth a warning, while a lack of room is a failure. The caller has the write lock.
   */
  void addXattrs(ResolvedName file, Map<String, byte[]> xattrs) throws IOException {
    if (!mount.has(Feature.EXTENDED_ATTRIBUTES)) {
      return;
    }
    for (Map.Entry<String, byte[]> xattr : xattrs.entrySet()) {
      try {
        namespace.xattrs().set(file.node(), xattr.getKey(), xattr.getValue());
      } catch (MintException e) {
        switch (e.code()) {
          case ENOSYS, EINVAL, EILSEQ, ENAMETOOLONG, EFBIG, EPERM, EACCES ->
              progress.warnLater(file, "stored without " + xattr.getKey() + ": " + e.getMessage());
          default -> throw e;
        }
      }
    }
  }

  /** Gives a new node its extended attributes, or removes it. */
  ResolvedName withXattrs(ResolvedName made, Map<String, byte[]> xattrs) throws IOException {
    try {
      addXattrs(made, xattrs);
      return made;
    } catch (IOException e) {
      Failures.closeAfter(e, () -> removeName(made));
      throw e;
    }
  }

  /** An SELinux label belongs to the place, so it stays, as it does under {@code cp -p}. */
  private Map<String, byte[]> withLabelOf(ResolvedName old, Map<String, byte[]> xattrs)
      throws IOException {
    if (!old.is(NodeType.FILE) || !mount.has(Feature.EXTENDED_ATTRIBUTES)) {
      return xattrs;
    }
    Map<String, byte[]> all = new LinkedHashMap<>(xattrs);
    byte[] label = namespace.xattrs().get(old.node(), LABEL);
    if (label != null) {
      all.putIfAbsent(LABEL, label);
    }
    return all;
  }

  /** Returns a new, held file, or a vacancy if the name is taken. */
  private ResolvedName startIfVacant(ResolvedName place, Stat stat, boolean holes, Guard guard)
      throws IOException {
    ResolvedName old = replaceable(place, guard);
    namespace.checkSize(stat.size());
    if (old.exists()) {
      return place.parent().vacancy(place.name());
    }
    checkRoom(stat, holes);
    return mount.hold(namespace.create(old, stat));
  }

  private ResolvedName startSuccessor(ResolvedName place, Stat stat, boolean holes)
      throws IOException {
    checkRoom(stat, holes);
    return holdSuccessor(place, stat, null);
  }

  /** What a file with holes needs shows only as it is read. */
  private void checkRoom(Stat stat, boolean holes) throws IOException {
    if (!holes) {
      mount.volume().checkRoom(stat.size(), Volume.NONE);
    }
  }

  private ResolvedName make(ResolvedName vacancy, Stat stat, @Nullable String target)
      throws IOException {
    return target == null
        ? namespace.create(vacancy, stat)
        : namespace.symlink(vacancy, target, stat);
  }

  /** Makes what is to {@link #succeed} to a name. */
  private ResolvedName holdSuccessor(ResolvedName place, Stat stat, @Nullable String target)
      throws IOException {
    return mount.hold(
        unnamed
            ? namespace.createUnnamed(place, stat, target)
            : make(spareName(place), stat, target));
  }

  /** Gives a filled successor the old file's name, and lets go of it. */
  private ResolvedName replace(
      ResolvedName place, ResolvedName successor, Stat stat, Map<String, byte[]> xattrs)
      throws IOException {
    try {
      mount.apply(
          place,
          () -> {
            describe(successor, place, stat, xattrs);
            succeed(successor, place);
            namespace.modified(successor.node());
          });
      return place.parent().child(place.name(), successor.node(), stat);
    } catch (IOException | RuntimeException e) {
      Failures.closeAfter(e, () -> mount.apply(place, () -> removeSpareName(successor)));
      throw e;
    } finally {
      mount.drop(successor);
    }
  }

  /** Where a directory has no room for a name's new spelling, the old one stays. */
  private void succeed(ResolvedName successor, ResolvedName place) throws IOException {
    ResolvedName old = current(place);
    try {
      giveName(successor, old);
    } catch (MintException e) {
      if (!isFull(e) || !old.exists() || !mount.has(Feature.IGNORES_CASE)) {
        throw e;
      }
      giveName(successor, namespace.lookup(place.parent(), namespace.storedName(old)));
    }
  }

  private void giveName(ResolvedName successor, ResolvedName entry) throws IOException {
    if (unnamed) {
      namespace.linkOver(entry, successor);
    } else {
      namespace.rename(current(successor), entry);
    }
  }

  /** A successor that has got the final name keeps it, whatever fails then: the old one is gone. */
  private void removeSpareName(ResolvedName successor) throws IOException {
    if (!unnamed) {
      removeName(successor);
    }
  }

  /** Writes a file in the place of the old one. */
  private ResolvedName overwrite(
      ResolvedName place, Stat stat, Map<String, byte[]> xattrs, Path source) throws IOException {
    ByteBuffer buffer = ByteBuffer.allocate(TreeCopier.BUFFER_BYTES);
    mount.apply(place, () -> reserve(place, stat));
    requireReadable(source, stat.size(), buffer);
    try (SourceFile again = new SourceFile(source, progress)) {
      // From here on the old file is gone, so stopping early would lose both.
      ResolvedName file = mount.step(place, () -> empty(place, stat));
      fill(file, place, stat, again.despiteInterrupts(buffer), false);
      try {
        mount.apply(place, () -> describe(file, place, stat, xattrs));
      } finally {
        mount.drop(file);
      }
      return place.parent().child(place.name(), file.node(), stat);
    }
  }

  /** Finds a source that is damaged or too short while that costs nothing. */
  private void requireReadable(Path source, long size, ByteBuffer buffer) throws IOException {
    try (SourceFile file = new SourceFile(source, progress)) {
      FilePieces pieces = file.despiteInterrupts(buffer);
      for (long left = size; left > 0; left -= pieces.next(left).remaining()) {
        progress.checkCancelled();
      }
    }
  }

  private void reserve(ResolvedName place, Stat stat) throws IOException {
    new Reservation(mount, location, progress)
        .make(overwritable(place, stat), spareName(place), stat.size());
  }

  private ResolvedName empty(ResolvedName place, Stat stat) throws IOException {
    ResolvedName old = overwritable(place, stat);
    namespace.truncate(old.node(), 0);
    for (String name : namespace.xattrs().names(old.node())) {
      namespace.xattrs().remove(old.node(), name);
    }
    return mount.hold(old);
  }

  /** Returns the file that has a name, if the new one fits in its place. */
  private ResolvedName overwritable(ResolvedName place, Stat stat) throws IOException {
    ResolvedName old = current(place);
    if (!old.is(NodeType.FILE) || old.stat().links() > 1) {
      mount.volume().checkRoom(stat.size(), Volume.NONE);
      throw new MintException(ErrorCode.ENOSPC);
    }
    mount.volume().checkRoom(stat.size(), old.node());
    return old;
  }

  /** Fills a held file, or else discards it. */
  private void fill(
      ResolvedName file, ResolvedName place, Stat stat, FilePieces contents, boolean cancellable)
      throws IOException {
    try {
      for (long done = 0; done < stat.size(); ) {
        if (cancellable) {
          progress.checkCancelled();
        }
        long position = contents.skipHole(done);
        if (position == stat.size()) {
          mount.apply(place, () -> mount.volume().truncate(file.node(), position));
          break;
        }
        ByteBuffer piece = contents.next(stat.size() - position);
        int length = piece.remaining();
        if (cancellable) {
          mount.step(place, () -> write(file.node(), position, piece));
          progress.addBytes(length);
        } else {
          mount.step(place, () -> squeeze(file.node(), position, piece.slice()));
          progress.addBytesDespiteListener(length);
        }
        done = position + length;
      }
    } catch (IOException | RuntimeException e) {
      discardAfter(e, file);
      throw e;
    }
  }

  private void describe(
      ResolvedName file, ResolvedName place, Stat stat, Map<String, byte[]> xattrs)
      throws IOException {
    namespace.setAttributes(file.node(), stat);
    addXattrs(place.parent().child(place.name(), file.node(), stat), xattrs);
  }

  /** Removes a held file, and lets go of it. */
  private void discardAfter(Exception failure, ResolvedName file) {
    Failures.closeAfter(failure, () -> mount.apply(file, () -> removeName(file)));
    Failures.closeAfter(failure, () -> mount.drop(file));
  }

  private static boolean isFull(IOException failure) {
    return MintException.codeOf(failure).orElse(null) == ErrorCode.ENOSPC;
  }

  /**
   * Appends a piece that is known to fit. A driver may refuse a long one to be on the safe side.
   */
  private int squeeze(long file, long position, ByteBuffer piece) throws IOException {
    try {
      return write(file, position, piece.slice());
    } catch (MintException e) {
      int half = piece.limit() / HOLE.capacity() / 2 * HOLE.capacity();
      if (!isFull(e) || half == 0) {
        throw e;
      }
      return squeeze(file, position, piece.slice(0, half))
          + squeeze(file, position + half, piece.slice(half, piece.limit() - half));
    }
  }

  /** Appends a piece, and returns its length. */
  private int write(long file, long position, ByteBuffer piece) throws IOException {
    if (!sparse) {
      return namespace.write(file, position, piece);
    }
    ByteBuffer bytes = piece.slice();
    int length = bytes.limit();
    int start = 0;
    for (int at = 0; at < length; at += HOLE.capacity()) {
      int size = Math.min(HOLE.capacity(), length - at);
      if (bytes.slice(at, size).equals(HOLE.slice(0, size))) {
        namespace.write(file, position + start, bytes.slice(start, at - start));
        start = at + size;
      }
    }
    if (namespace.write(file, position + start, bytes.slice(start, length - start)) == 0) {
      namespace.truncate(file, position + length);
    }
    return length;
  }

  private ResolvedName replaceable(ResolvedName place, Guard guard) throws IOException {
    ResolvedName old = current(place);
    if (old.exists()) {
      guard.check(old);
      if (old.is(NodeType.DIRECTORY)) {
        throw new MintException(ErrorCode.EISDIR);
      }
    }
    return old;
  }

  /** Returns a free name that the strictest format takes. */
  private ResolvedName spareName(ResolvedName place) throws IOException {
    for (int number = 0; ; number++) {
      ResolvedName spare = namespace.lookup(place.parent(), "NEW" + number + ".TMP");
      if (!spare.exists()) {
        return spare;
      }
    }
  }

  private void removeName(ResolvedName entry) throws IOException {
    ResolvedName now = current(entry);
    if (now.node() == entry.node()) {
      namespace.remove(now);
    }
  }

  private ResolvedName current(ResolvedName entry) throws IOException {
    return namespace.lookup(entry.parent(), entry.name());
  }

  /** Decides whether something may be replaced. */
  @FunctionalInterface
  interface Guard {
    void check(ResolvedName old) throws IOException;

    /** Returns the attributes of a file that takes the place of another. */
    default Stat succeeding(ResolvedName old, Stat wanted) throws IOException {
      return wanted;
    }
  }
}
