package dev.mintfs.nio.copy;

import dev.mintfs.nio.kernel.Location;
import dev.mintfs.nio.kernel.Mount;
import dev.mintfs.nio.kernel.Namespace;
import dev.mintfs.nio.kernel.ResolvedName;
import dev.mintfs.xfs.Feature;
import dev.mintfs.xfs.NodeType;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One copy from the host into a volume. It works on nodes, and resolves no path twice. */
final class Import implements Closeable {
  private final Mount mount;
  private final Namespace namespace;
  private final HostTree host;
  private final CopyProgress progress;
  private final Placement placement;
  private final List<ScannedFile> sources;
  private final HostFeed feed;
  private final Set<Object> imageKeys;

  /** In a rehearsal, what every file is filled with. */
  private final @Nullable ByteBuffer zeros;

  /** The first copy of each host file that has several names. These are held until the end. */
  private final Map<Object, ResolvedName> firstCopies = new HashMap<>();

  Import(
      Mount mount,
      Location location,
      HostTree host,
      List<ScannedFile> sources,
      CopyProgress progress,
      boolean sparse,
      @Nullable ByteBuffer zeros) {
    this.mount = mount;
    this.namespace = mount.namespace();
    this.host = host;
    this.progress = progress;
    this.placement = new Placement(mount, location, progress, sparse);
    this.imageKeys = location.fileKeys();
    this.sources = sources;
    this.zeros = zeros;
    this.feed = new HostFeed(host, sources, this::isReadAhead, this::takesXattrs, progress);
  }

  @Override
  public void close() {
    feed.close();
  }

  /** Fills the directory with these names on the way to it, which failures call {@code target}. */
  void run(Object target, List<String> names) throws IOException {
    ResolvedName directory =
        mount.read(target, () -> mount.hold(namespace.resolve(names, true).directory()));
    try {
      fill(directory, sources);
    } finally {
      mount.drop(directory);
      for (ResolvedName first : firstCopies.values()) {
        mount.drop(first);
      }
    }
  }

  private void fill(ResolvedName directory, List<ScannedFile> sources) throws IOException {
    Siblings siblings = new Siblings();
    for (ScannedFile source : sources) {
      progress.checkCancelled();
      ResolvedName stored =
          store(source, directory.vacancy(source.name), feed.xattrs(source), siblings);
      if (stored != null) {
        siblings.add(stored);
      }
      progress.addFile();
    }
  }

  private @Nullable ResolvedName store(
      ScannedFile source, ResolvedName place, Map<String, byte[]> xattrs, Siblings siblings)
      throws IOException {
    return switch (source.stat.type()) {
      case DIRECTORY -> directory(source, place, xattrs, siblings);
      case FILE -> file(source, place, xattrs, siblings);
      case SYMLINK -> symlink(source, place, xattrs, siblings);
      default -> special(source, place, xattrs, siblings);
    };
  }

  private ResolvedName directory(
      ScannedFile source, ResolvedName place, Map<String, byte[]> xattrs, Siblings siblings)
      throws IOException {
    List<ScannedFile> children = feed.children(source);
    ResolvedName directory =
        mount.step(
            place,
            () -> {
              ResolvedName old = namespace.lookup(place.parent(), place.name());
              if (!old.exists()) {
                return mount.hold(namespace.create(old, source.stat));
              }
              siblings.check(old);
              return mount.hold(old.directory());
            });
    try {
      fill(directory, children);
      mount.apply(
          place,
          () -> {
            namespace.setAttributes(directory.node(), source.stat);
            placement.addXattrs(directory, xattrs);
          });

    } finally {
      mount.drop(directory);
    }
    return directory;
  }

  private @Nullable ResolvedName file(
      ScannedFile source, ResolvedName place, Map<String, byte[]> xattrs, Siblings siblings)
      throws IOException {
    Object key = source.key;
    if (isImage(source)) {
      return skip(source, "it is the image itself");
    }
    if (key == null || !isLinked(source)) {
      return copy(source, place, xattrs, siblings);
    }
    ResolvedName first = firstCopies.get(key);
    if (first != null) {
      return placement.link(place, first, siblings);
    }
    ResolvedName copy = copy(source, place, xattrs, siblings);
    firstCopies.put(
        key,
        mount.read(
            place, () -> mount.hold(namespace.lookup(place.parent(), place.name()).existing())));
    return copy;
  }

  private ResolvedName copy(
      ScannedFile source, ResolvedName place, Map<String, byte[]> xattrs, Siblings siblings)
      throws IOException {
    if (source.isListed && isReadAhead(source)) {
      return placement.file(
          place, source.stat, xattrs, feed.contents(source), source.path, siblings);
    }
    int size = (int) Math.min(source.stat.size(), TreeCopier.BUFFER_BYTES);
    try (SourceFile file = new SourceFile(source.path, progress)) {
      FilePieces contents =
          zeros != null
              ? left -> zeros.slice(0, (int) Math.min(left, zeros.capacity()))
              : file.through(ByteBuffer.allocate(size));
      return placement.file(place, source.stat, xattrs, contents, source.path, siblings);
    }
  }

  /** Returns whether a listed file is sure to be copied, and has bytes to read. */
  private boolean isReadAhead(ScannedFile file) {
    return zeros == null
        && file.stat.type() == NodeType.FILE
        && file.stat.size() > 0
        && !isImage(file)
        && !isLinked(file);
  }

  /** Reading them opens and closes the file, which would cost the image its lock. */
  private boolean takesXattrs(ScannedFile file) {
    return mount.has(Feature.EXTENDED_ATTRIBUTES) && !isImage(file);
  }

  private boolean isImage(ScannedFile file) {
    return imageKeys.contains(file.key);
  }

  private boolean isLinked(ScannedFile file) {
    return file.stat.links() > 1 && mount.has(Feature.HARD_LINKS);
  }

  private @Nullable ResolvedName symlink(
      ScannedFile source, ResolvedName place, Map<String, byte[]> xattrs, Siblings siblings)
      throws IOException {
    String reason = Placement.obstacleTo(source.stat, mount);
    if (reason == null) {
      return placement.node(place, source.stat, host.linkTarget(source), xattrs, siblings);
    }
    ScannedFile file = host.linkedFile(source);
    if (file == null) {
      return skip(source, reason);
    }
    progress.warn(source.path, "stored as a copy of its target: " + reason);
    return file(
        file, place, takesXattrs(file) ? new HostXattrs(file).read(progress) : xattrs, siblings);
  }

  private @Nullable ResolvedName special(
      ScannedFile source, ResolvedName place, Map<String, byte[]> xattrs, Siblings siblings)
      throws IOException {
    String obstacle = Placement.obstacleTo(source.stat, mount);
    if (obstacle != null) {
      return skip(source, obstacle);
    }
    return placement.node(place, source.stat, null, xattrs, siblings);
  }

  private @Nullable ResolvedName skip(ScannedFile source, String reason) {
    progress.warn(source.path, "skipped: " + reason);
    return null;
  }
}
