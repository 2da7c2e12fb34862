package dev.mintfs.nio.copy;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.nio.CopyListener;
import dev.mintfs.nio.kernel.Failures;
import dev.mintfs.nio.kernel.Location;
import dev.mintfs.nio.kernel.Mount;
import dev.mintfs.nio.kernel.Namespace;
import dev.mintfs.nio.kernel.ResolvedName;
import dev.mintfs.nio.kernel.Xattrs;
import dev.mintfs.nio.provider.MintPath;
import dev.mintfs.nio.tar.TarMember;
import dev.mintfs.nio.tar.TarNames;
import dev.mintfs.nio.tar.TarSource;
import dev.mintfs.nio.tar.TarTree;
import dev.mintfs.nio.tar.TarTree.Node;
import dev.mintfs.xfs.Capabilities;
import dev.mintfs.xfs.Feature;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.PlannedFile;
import dev.mintfs.xfs.Stat;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A tar file on its way into a volume. It has been read and found sound before the volume is
 * touched, and can be stored more than once: first as a rehearsal, and then for good.
 */
public final class TarImport implements Closeable {
  /** What a run may take beyond its bytes: a part of a block at each end, and three of the map. */
  private static final long RUN_OVERHEAD = 5 * 4096;

  private final TarSource source;
  private final TarTree tree;
  private final CopyListener listener;
  private final @Nullable Instant epoch;
  private final @Nullable Owner owner;
  private final boolean sparse;

  /** Takes the source over, also if it fails. */
  public TarImport(
      TarSource source,
      CopyListener listener,
      @Nullable Instant epoch,
      @Nullable Owner owner,
      boolean sparse)
      throws IOException {
    this.source = source;
    this.listener = listener;
    this.epoch = epoch;
    this.owner = owner;
    this.sparse = sparse;
    try {
      tree = new TarTree(source, new CopyProgress(listener)::checkCancelled);
    } catch (IOException | RuntimeException | Error e) {
      Failures.closeAfter(e, source);
      throw e;
    }
  }

  /** Opens a tar file, unless it is the image: closing that would cost the image its lock. */
  public static TarSource open(Path file, Location image, long limit) throws IOException {
    if (Files.exists(file)
        && image
            .fileKeys()
            .contains(Files.readAttributes(file, BasicFileAttributes.class).fileKey())) {
      throw Failures.of(file, ErrorCode.EBUSY, "the tar file is the image itself");
    }
    return TarSource.of(file, limit);
  }

  /**
   * Returns the room that the files take on a volume with these capabilities.
   *
   * @param limit the most bytes that holes and links may add where the volume lacks them
   */
  public List<PlannedFile> plan(Capabilities volume, long limit) throws IOException {
    return new Plan(volume, limit).below(tree.root());
  }

  /** Stores everything below a directory, or nothing if the volume cannot take it all. */
  public void putInto(MintPath directory) throws IOException {
    Mount mount = directory.mount();
    Location location = directory.state().location();
    if (mount.isReadOnly()) {
      throw Failures.of(directory, mount.whyReadOnly());
    }
    mount.rehearse(directory, twin -> rehearse(twin, location, directory, directory.names()));
    store(mount, location, directory, directory.names());
  }

  /**
   * Fails wherever {@link #store} would. Files are filled with zeros, which cost nothing to keep.
   */
  public void rehearse(Mount twin, Location location, Object target, List<String> names)
      throws IOException {
    // With holes made of zeros, the room that a file takes depends on its bytes.
    ByteBuffer zeros = sparse ? null : ByteBuffer.allocate(TarSource.PIECE);
    new Pass(twin, location, CopyProgress.mute(listener), zeros).run(target, names);
  }

  public void store(Mount mount, Location location, Object target, List<String> names)
      throws IOException {
    long[] totals = new long[2];
    count(tree.root(), totals);
    listener.planned(totals[0], totals[1]);
    new Pass(mount, location, new CopyProgress(listener), null).run(target, names);
  }

  private static void count(Node directory, long[] filesAndBytes) {
    for (Node node : directory.children().values()) {
      TarMember member = node.member();
      filesAndBytes[0]++;
      filesAndBytes[1] += member == null ? 0 : member.storedBytes();
      count(node, filesAndBytes);
    }
  }

  @Override
  public void close() throws IOException {
    source.close();
  }

  private final class Plan {
    private final Capabilities volume;
    private final long limit;
    private final Set<TarMember> seen = new HashSet<>();
    private long copied;

    Plan(Capabilities volume, long limit) {
      this.volume = volume;
      this.limit = limit;
    }

    List<PlannedFile> below(Node directory) throws IOException {
      List<PlannedFile> files = new ArrayList<>();
      for (Map.Entry<String, Node> entry : directory.children().entrySet()) {
        Node node = entry.getValue();
        boolean follow = node.type() == NodeType.SYMLINK && !volume.has(Feature.SYMLINKS);
        TarMember member = follow ? tree.linkedFile(node) : node.member();
        if (member != null) {
          boolean first = !member.isLinked || !volume.has(Feature.HARD_LINKS) || seen.add(member);
          files.add(
              new PlannedFile(
                  entry.getKey(),
                  member.stat.type(),
                  first ? sizeOf(member) : 0,
                  below(node),
                  first ? () -> member.xattrs : null));
        } else if (!follow) {
          files.add(new PlannedFile(entry.getKey(), NodeType.DIRECTORY, 0, below(node)));
        }
      }
      return files;
    }

    private long sizeOf(TarMember member) throws IOException {
      long size = member.stat.size();
      if (member.stat.type() == NodeType.SYMLINK) {
        return member.linkTarget().getBytes(UTF_8).length;
      } else if (volume.has(Feature.HOLES)) {
        return Math.min(size, member.storedBytes() + RUN_OVERHEAD * member.runs.size());
      }
      copied = size > Long.MAX_VALUE - copied ? Long.MAX_VALUE : copied + size;
      tree.checkGrowth(copied, limit);
      return size;
    }
  }

  /** One walk over the tree. It follows no symbolic link of the volume below its start. */
  private final class Pass {
    private final Mount mount;
    private final Namespace namespace;
    private final CopyProgress progress;
    private final Placement placement;
    private final @Nullable ByteBuffer zeros;

    /** The first copy of each member that has several names. These are held until the end. */
    private final Map<TarMember, ResolvedName> firstCopies = new LinkedHashMap<>();

    private final Set<String> warned = new HashSet<>();
    private final Set<String> owners = new HashSet<>();

    Pass(Mount mount, Location location, CopyProgress progress, @Nullable ByteBuffer zeros) {
      this.mount = mount;
      this.namespace = mount.namespace();
      this.progress = progress;
      this.placement = new Placement(mount, location, progress, sparse);
      this.zeros = zeros;
    }

    void run(Object target, List<String> names) throws IOException {
      try {
        fill(
            mount.read(target, () -> mount.hold(namespace.resolve(names, true).directory())),
            tree.root());
        progress.report();
      } finally {
        for (ResolvedName first : firstCopies.values()) {
          mount.drop(first);
        }
      }
    }

    /** Fills a held directory, and lets go of it. */
    private void fill(ResolvedName directory, Node node) throws IOException {
      try {
        Siblings siblings = new Siblings();
        for (Map.Entry<String, Node> child : node.children().entrySet()) {
          progress.checkCancelled();
          ResolvedName place = directory.vacancy(child.getKey());
          if (!mount.has(Feature.POSIX_ATTRIBUTES) && TarNames.hasEscapes(child.getKey())) {
            throw Failures.of(place, ErrorCode.EILSEQ, "the name is not valid UTF-8");
          }
          ResolvedName stored = store(place, child.getValue(), siblings);
          if (stored != null) {
            siblings.add(stored);
            warnOfOtherOwner(place, child.getValue().member());
          }
          progress.addFile();
        }
        TarMember member = node.member();
        if (member != null && (!directory.isRoot() || mount.has(Feature.POSIX_ATTRIBUTES))) {
          warnOfLosses(directory, member);
          mount.apply(
              directory,
              () -> {
                namespace.setAttributes(directory.node(), statOf(member));
                placement.addXattrs(directory, member.xattrs);
              });
        }
      } finally {
        mount.drop(directory);
      }
    }

    private @Nullable ResolvedName store(ResolvedName place, Node node, Siblings siblings)
        throws IOException {
      TarMember member = node.member();
      if (member == null || node.type() == NodeType.DIRECTORY) {
        Stat stat =
            member != null ? statOf(member) : adjusted(namespace.fresh(node.type()).build());
        ResolvedName directory = mount.step(place, () -> enter(place, stat, siblings));
        fill(directory, node);
        return directory;
      }
      String obstacle = Placement.obstacleTo(member.stat, mount);
      if (obstacle == null) {
        return storeOrLink(place, member, siblings);
      }
      TarMember file = node.type() == NodeType.SYMLINK ? tree.linkedFile(node) : null;
      progress.warn(
          place, (file == null ? "skipped: " : "stored as a copy of its target: ") + obstacle);
      return file == null ? null : storeOrLink(place, file, siblings);
    }

    private ResolvedName enter(ResolvedName place, Stat stat, Siblings siblings)
        throws IOException {
      ResolvedName old = namespace.lookup(place.parent(), place.name());
      if (!old.exists()) {
        return mount.hold(namespace.create(old, stat));
      }
      siblings.check(old);
      if (old.is(NodeType.SYMLINK)) {
        throw new MintException(
            ErrorCode.EEXIST,
            "the tar file has a directory here, and the volume a symbolic link, which is not followed");
      }
      return mount.hold(old.directory());
    }

    private ResolvedName storeOrLink(ResolvedName place, TarMember member, Siblings siblings)
        throws IOException {
      ResolvedName first = firstCopies.get(member);
      if (first != null) {
        return placement.link(place, first, siblings);
      }
      warnOfLosses(place, member);
      Stat stat = statOf(member);
      ResolvedName stored =
          stat.type() == NodeType.FILE
              ? placement.file(place, stat, member.xattrs, new Contents(member), null, siblings)
              : placement.node(
                  place,
                  stat,
                  stat.type() == NodeType.SYMLINK ? member.linkTarget() : null,
                  member.xattrs,
                  siblings);
      if (member.isLinked && mount.has(Feature.HARD_LINKS)) {
        firstCopies.put(
            member,
            mount.read(
                place,
                () -> mount.hold(namespace.lookup(place.parent(), place.name()).existing())));
      }
      return stored;
    }

    /** A label may be on every file, so each name warns once. */
    private void warnOfLosses(ResolvedName place, TarMember member) {
      if (member.losesAccessList) {
        progress.warn(
            place,
            "stored without its access control list; have tar save that with --xattrs, not --acls");
      }
      for (String name : member.xattrs.keySet()) {
        if (!mount.has(Feature.EXTENDED_ATTRIBUTES) && warned.add(name)) {
          progress.warn(
              place,
              "stored without "
                  + name
                  + ", like any other file: "
                  + mount.volume().type()
                  + " has no extended attributes");
        }
      }
    }

    /** A format with narrow fields stores another number. Each owner is looked at once. */
    private void warnOfOtherOwner(ResolvedName place, @Nullable TarMember member)
        throws IOException {
      if (member == null || !mount.has(Feature.POSIX_ATTRIBUTES)) {
        return;
      }
      String wanted = ownerOf(adjusted(member.stat));
      if (owners.add(wanted)) {
        String stored =
            ownerOf(mount.read(place, () -> namespace.lookup(place.parent(), place.name()).stat()));
        if (!stored.equals(wanted)) {
          progress.warn(
              place,
              "belongs to %s, like any other file of %s, which %s cannot hold"
                  .formatted(stored, wanted, mount.volume().type()));
        }
      }
    }

    private static String ownerOf(Stat stat) {
      return Integer.toUnsignedString(stat.uid()) + ":" + Integer.toUnsignedString(stat.gid());
    }

    private Stat statOf(TarMember member) {
      Stat stat = adjusted(member.stat);
      byte[] list = member.xattrs.get(Xattrs.ACCESS_LIST);
      return list == null ? stat : Xattrs.withoutAccessList(list, stat);
    }

    private Stat adjusted(Stat stat) {
      Stat.Builder result = stat.toBuilder();
      if (epoch != null && stat.modified().isAfter(epoch)) {
        result.modified(epoch).accessed(epoch).created(epoch).changed(epoch);
      }
      return (owner == null ? result : result.uid(owner.uid()).gid(owner.gid())).build();
    }

    private final class Contents implements FilePieces {
      private final TarMember member;
      private int run;

      /** The bytes of the current run that have been read. */
      private long done;

      private long offset;

      Contents(TarMember member) {
        this.member = member;
        this.offset = member.offset;
      }

      @Override
      public boolean hasHoles() {
        return member.storedBytes() < member.stat.size();
      }

      @Override
      public long skipHole(long position) {
        return run < member.runs.size()
            ? member.runs.get(run).position() + done
            : member.stat.size();
      }

      @Override
      public ByteBuffer next(long left) throws IOException {
        long rest = member.runs.get(run).length() - done;
        int length = (int) Math.min(rest, TarSource.PIECE);
        ByteBuffer piece = zeros != null ? zeros.slice(0, length) : source.read(offset, length);
        offset += length;
        done = length < rest ? done + length : 0;
        run += length < rest ? 0 : 1;
        return piece;
      }
    }
  }
}
