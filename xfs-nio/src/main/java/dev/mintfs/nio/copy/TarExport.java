package dev.mintfs.nio.copy;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.nio.kernel.Failures;
import dev.mintfs.nio.kernel.Mount;
import dev.mintfs.nio.kernel.Namespace;
import dev.mintfs.nio.kernel.ResolvedName;
import dev.mintfs.nio.provider.MintPath;
import dev.mintfs.nio.tar.TarMember.Run;
import dev.mintfs.nio.tar.TarWriter;
import dev.mintfs.xfs.Feature;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Stat;
import dev.mintfs.xfs.Volume;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.FileSystemException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One copy from a volume into a tar file. Whatever the volume holds, no name occurs twice, so none
 * can lead through a link when the archive is unpacked.
 */
final class TarExport implements TreeWalk.Visitor<TarExport.Folder> {
  private static final int BLOCK = 512;

  /** A directory of the archive: what its entries' names begin with, and those that are taken. */
  record Folder(String prefix, Set<String> names) {
    Folder(String prefix) {
      this(prefix, new HashSet<>());
    }

    String claim(ResolvedName entry) throws MintException {
      if (!Namespace.isPlainName(entry.name()) || !names.add(entry.name())) {
        throw new MintException(ErrorCode.EEXIST, "another file of this name was copied already");
      }
      return prefix + entry.name();
    }
  }

  private final Mount mount;
  private final Namespace namespace;
  private final CopyProgress progress;
  private final TarWriter writer;
  private final ByteBuffer buffer = ByteBuffer.allocate(TreeCopier.BUFFER_BYTES);

  /** The first name of each file that has several. */
  private final Map<Long, String> firstNames = new HashMap<>();

  private @Nullable IOException firstFailure;

  TarExport(Mount mount, CopyProgress progress, OutputStream out) {
    this.mount = mount;
    this.namespace = mount.namespace();
    this.progress = progress;
    this.writer = new TarWriter(out, mount.has(Feature.POSIX_ATTRIBUTES));
  }

  void run(List<MintPath> sources) throws IOException {
    try {
      if (sources.size() == 1 && mount.has(Feature.POSIX_ATTRIBUTES)) {
        addTop(sources.get(0));
      }
      new TreeWalk<>(mount, progress, this).run(sources, new Folder(""));
    } catch (UncheckedIOException e) {
      throw Objects.requireNonNull(e.getCause());
    }
    writer.finish();
    if (firstFailure != null) {
      throw firstFailure;
    }
  }

  /** Keeps the attributes of a directory whose contents are the whole archive. */
  private void addTop(MintPath source) throws IOException {
    ResolvedName top = mount.read(source, () -> source.lookUp(false).existing());
    if (top.isRoot() || source.endsInDots()) {
      writer.node("./", statOf(top), "", xattrsOf(top));
    }
  }

  @Override
  public Folder enter(Folder parent, ResolvedName directory) throws IOException {
    String name = parent.claim(directory) + "/";
    writer.node(name, statOf(directory), "", xattrsOf(directory));
    progress.addFile();
    return new Folder(name);
  }

  @Override
  public void leave(Folder self, ResolvedName directory) {}

  @Override
  public void visit(Folder parent, ResolvedName entry) throws IOException {
    String name = parent.claim(entry);
    Stat stat = statOf(entry);
    String first = firstNames.get(entry.node());
    if (entry.is(NodeType.SOCKET)) {
      progress.warn(entry, "skipped: a tar file holds no sockets");
    } else if (first != null) {
      writer.hardLink(name, stat, first);
    } else {
      if (entry.is(NodeType.FILE)) {
        file(name, stat, entry);
      } else {
        writer.node(name, stat, entry.is(NodeType.SYMLINK) ? targetOf(entry) : "", xattrsOf(entry));
      }
      if (stat.links() > 1) {
        firstNames.put(entry.node(), name);
      }
    }
    progress.addFile();
  }

  @Override
  public void failed(String path, IOException cause) {
    if (firstFailure == null) {
      firstFailure = cause;
    }
    progress.listener().failed(path, cause);
  }

  private String targetOf(ResolvedName link) throws IOException {
    String target = mount.read(link, () -> mount.volume().readLink(link.node()));
    if (target.isEmpty() || target.indexOf('\0') >= 0) {
      throw MintException.damaged("the target of the link is empty or holds NUL");
    }
    return target;
  }

  /** Damage mostly shows in the map, before the header has promised the file's bytes. */
  private void file(String name, Stat stat, ResolvedName entry) throws IOException {
    List<Run> runs = runsOf(entry, stat.size());
    writer.file(name, stat, runs, xattrsOf(entry));
    MintException failure = null;
    for (Run run : runs) {
      for (long done = 0; done < run.length(); done += buffer.limit()) {
        progress.checkCancelled();
        long position = run.position() + done;
        buffer.clear().limit((int) Math.min(buffer.capacity(), run.length() - done));
        try {
          mount.read(entry, () -> namespace.read(entry.node(), position, buffer));
          if (buffer.hasRemaining()) {
            throw new MintException(ErrorCode.EIO, "the file shrank while it was being copied");
          }
        } catch (IOException e) {
          Arrays.fill(buffer.array(), (byte) 0);
          failure = Failures.coded(e);
        }
        writer.data(buffer.array(), buffer.limit());
        progress.addBytes(buffer.limit());
      }
    }
    if (failure != null) {
      throw new MintException(
          failure.code(), failure.getMessage() + "; the tar file has zeros there", failure);
    }
  }

  /** Returns the stored parts, widened to whole blocks and with neighbours joined. */
  private List<Run> runsOf(ResolvedName file, long size) throws IOException {
    List<Run> runs = new ArrayList<>();
    Volume.RunVisitor visitor =
        (position, length, offset) -> {
          long start = position & -BLOCK;
          long end = Math.min(size, (position + length + BLOCK - 1) & -BLOCK);
          Run last = runs.isEmpty() ? null : runs.get(runs.size() - 1);
          if (last != null && start <= last.position() + last.length()) {
            runs.set(runs.size() - 1, new Run(last.position(), end - last.position()));
          } else if (start < end) {
            runs.add(new Run(start, end - start));
          }
          return true;
        };
    return mount.read(
        file,
        () -> {
          namespace.map(file.node(), 0, visitor);
          return runs;
        });
  }

  /** The file is kept although these cannot be read. */
  private Map<String, byte[]> xattrsOf(ResolvedName entry) {
    try {
      return mount.read(entry, () -> namespace.xattrs().all(entry.node()));
    } catch (FileSystemException e) {
      failed(entry.toString(), e);
      return Map.of();
    }
  }

  private Stat statOf(ResolvedName entry) throws MintException {
    Stat stat = entry.stat();
    if (mount.has(Feature.POSIX_ATTRIBUTES)) {
      return stat;
    }
    int fileMode = (stat.dosFlags() & Stat.READ_ONLY) == 0 ? 0644 : 0444;
    return stat.toBuilder().mode(entry.is(NodeType.DIRECTORY) ? 0755 : fileMode).build();
  }
}
