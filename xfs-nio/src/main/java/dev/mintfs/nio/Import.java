package dev.mintfs.nio;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.xfs.Feature;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Stat;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One copy from the host into a volume. It works on nodes, and resolves no path twice. */
final class Import implements Closeable {
  private final Mount mount;
  private final Tree tree;
  private final HostTree host;
  private final Progress progress;
  private final Placement placement;
  private final List<HostFile> sources;
  private final HostFeed feed;
  private final @Nullable Object imageKey;

  /** The first copy of each host file that has several names. These are held until the end. */
  private final Map<Object, Entry> firstCopies = new HashMap<>();

  Import(
      Mount mount,
      Location location,
      HostTree host,
      List<HostFile> sources,
      Progress progress,
      boolean sparse) {
    this.mount = mount;
    this.tree = mount.tree();
    this.host = host;
    this.progress = progress;
    this.placement = new Placement(mount, location, progress, sparse);
    this.imageKey = location.fileKey();
    this.sources = sources;
    this.feed = new HostFeed(host, sources, this::isReadAhead, progress);
  }

  @Override
  public void close() {
    feed.close();
  }

  /** Fills the directory with these names on the way to it, which failures call {@code target}. */
  void run(Object target, List<String> names) throws IOException {
    Entry directory = mount.read(target, () -> mount.hold(tree.resolve(names, true).directory()));
    try {
      fill(directory, sources);
    } finally {
      mount.drop(directory);
      for (Entry first : firstCopies.values()) {
        mount.drop(first);
      }
    }
  }

  private void fill(Entry directory, List<HostFile> sources) throws IOException {
    Siblings siblings = new Siblings();
    for (HostFile source : sources) {
      progress.checkCancelled();
      Entry stored = store(source, directory.vacancy(source.name), siblings);
      if (stored != null) {
        siblings.add(stored);
      }
      progress.addFile();
    }
  }

  private @Nullable Entry store(HostFile source, Entry place, Siblings siblings)
      throws IOException {
    return switch (source.stat.type()) {
      case DIRECTORY -> directory(source, place, siblings);
      case FILE -> file(source, place, siblings);
      case SYMLINK -> symlink(source, place, siblings);
      default -> special(source, place, siblings);
    };
  }

  private Entry directory(HostFile source, Entry place, Siblings siblings) throws IOException {
    List<HostFile> children = feed.children(source);
    Entry directory =
        mount.step(
            place,
            () -> {
              Entry old = tree.lookup(place.parent(), place.name());
              if (!old.exists()) {
                return mount.hold(tree.create(old, source.stat));
              }
              siblings.check(old);
              return mount.hold(old.directory());
            });
    try {
      fill(directory, children);
      mount.apply(place, () -> tree.setAttributes(directory.node(), source.stat));
    } finally {
      mount.drop(directory);
    }
    return directory;
  }

  private @Nullable Entry file(HostFile source, Entry place, Siblings siblings) throws IOException {
    Object key = source.key;
    if (isImage(source)) {
      return skip(source, "it is the image itself");
    }
    if (key == null || !isLinked(source)) {
      return copy(source, place, siblings);
    }
    Entry first = firstCopies.get(key);
    if (first != null) {
      return placement.node(place, vacancy -> linkTo(first, vacancy), siblings);
    }
    Entry copy = copy(source, place, siblings);
    firstCopies.put(
        key,
        mount.read(place, () -> mount.hold(tree.lookup(place.parent(), place.name()).existing())));
    return copy;
  }

  private Entry linkTo(Entry first, Entry vacancy) throws IOException {
    if (mount.isOrphan(first.node())) {
      throw new MintException(ErrorCode.ENOENT, first + " was removed during the copy");
    }
    return tree.link(vacancy, first);
  }

  private Entry copy(HostFile source, Entry place, Siblings siblings) throws IOException {
    if (source.isListed && isReadAhead(source)) {
      return placement.file(place, source.stat, feed.contents(source), source.path, siblings);
    }
    int size = (int) Math.min(source.stat.size(), TreeCopier.BUFFER_BYTES);
    try (SourceFile file = new SourceFile(source.path, progress)) {
      Contents contents = file.through(ByteBuffer.allocate(size));
      return placement.file(place, source.stat, contents, source.path, siblings);
    }
  }

  /** Returns whether a listed file is sure to be copied, and has bytes to read. */
  private boolean isReadAhead(HostFile file) {
    return file.stat.type() == NodeType.FILE
        && file.stat.size() > 0
        && !isImage(file)
        && !isLinked(file);
  }

  private boolean isImage(HostFile file) {
    return imageKey != null && imageKey.equals(file.key);
  }

  private boolean isLinked(HostFile file) {
    return file.stat.links() > 1 && mount.has(Feature.HARD_LINKS);
  }

  private @Nullable Entry symlink(HostFile source, Entry place, Siblings siblings)
      throws IOException {
    if (mount.has(Feature.SYMLINKS)) {
      String target = host.linkTarget(source);
      return placement.node(place, vacancy -> tree.symlink(vacancy, target, source.stat), siblings);
    }
    String reason = mount.volume().type() + " has no symbolic links";
    HostFile file = host.linkedFile(source);
    if (file == null) {
      return skip(source, reason);
    }
    progress.warn(source.path, "stored as a copy of its target: " + reason);
    return file(file, place, siblings);
  }

  private @Nullable Entry special(HostFile source, Entry place, Siblings siblings)
      throws IOException {
    if (!mount.has(Feature.SPECIAL_FILES)) {
      return skip(source, mount.volume().type() + " has no special files");
    }
    // Up to here Linux numbers devices as a Stat does.
    if (source.stat.device() >>> 16 != 0) {
      return skip(source, "its device number is too large");
    }
    return placement.node(place, vacancy -> tree.create(vacancy, source.stat), siblings);
  }

  private @Nullable Entry skip(HostFile source, String reason) {
    progress.warn(source.path, "skipped: " + reason);
    return null;
  }

  /** What this copy has put in one directory, and so must not replace. */
  private static final class Siblings implements Placement.Guard {
    private final Map<Long, String> names = new HashMap<>();

    void add(Entry entry) {
      names.put(entry.node(), entry.name());
    }

    /** The host has no such flags to give, so they stay, as they do under {@code cp -p}. */
    @Override
    public Stat succeeding(Entry old, Stat wanted) throws MintException {
      int kept = old.exists() ? old.stat().dosFlags() & (Stat.HIDDEN | Stat.SYSTEM) : 0;
      return wanted.toBuilder().dosFlags(wanted.dosFlags() | kept).build();
    }

    @Override
    public void check(Entry old) throws MintException {
      String earlier = names.get(old.node());
      if (earlier != null) {
        throw new MintException(
            ErrorCode.EEXIST,
            earlier.equals(old.name())
                ? "two sources have this name"
                : "on this volume that is the same name as '" + earlier + "'; rename one of them");
      }
    }
  }
}
