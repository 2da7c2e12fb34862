package dev.mintfs.nio.copy;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardCopyOption.COPY_ATTRIBUTES;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.attribute.PosixFilePermission.OWNER_WRITE;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.nio.kernel.Failures;
import dev.mintfs.nio.kernel.Mount;
import dev.mintfs.nio.kernel.Namespace;
import dev.mintfs.nio.kernel.ResolvedName;
import dev.mintfs.nio.provider.Jdk;
import dev.mintfs.nio.provider.MintPath;
import dev.mintfs.nio.provider.NodeAttributes;
import dev.mintfs.nio.provider.NodeXattrs;
import dev.mintfs.xfs.Feature;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Stat;
import dev.mintfs.xfs.Volume;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.CopyOption;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NotDirectoryException;
import java.nio.file.StandardCopyOption;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * One {@link Files#copy} or {@link Files#move}, within a volume or between two. As on the host, an
 * interrupt does not stop it.
 */
public final class FileTransfer {
  private static final int BUFFER_BYTES = 256 << 10;

  private final MintPath source;
  private final MintPath target;
  private final Set<CopyOption> options;
  private final boolean oneVolume;

  public FileTransfer(MintPath source, MintPath target, CopyOption... options) {
    this.source = source;
    this.target = target;
    this.options = new HashSet<>(List.of(options));
    this.oneVolume = source.getFileSystem().equals(target.getFileSystem());
    for (CopyOption option : options) {
      if (!(option instanceof StandardCopyOption || option instanceof LinkOption)) {
        throw new UnsupportedOperationException(option + " is not supported");
      }
    }
  }

  public void copy() throws IOException {
    if (options.contains(ATOMIC_MOVE)) {
      throw new UnsupportedOperationException("a copy cannot be an atomic move");
    }
    copy(!options.contains(NOFOLLOW_LINKS), options.contains(COPY_ATTRIBUTES));
  }

  public void move() throws IOException {
    Mount mount = source.mount();
    if (oneVolume) {
      mount.apply(target, this::rename);
      return;
    }
    if (options.contains(ATOMIC_MOVE)) {
      throw Failures.of(source, target, new MintException(ErrorCode.EXDEV));
    }
    mount.apply(source, () -> mount.namespace().checkRemovable(source.lookUpName()));
    copy(false, true);
    Files.delete(source);
  }

  private void rename() throws IOException {
    Namespace namespace = source.mount().namespace();
    ResolvedName from;
    try {
      from = source.mount().read(source, () -> source.lookUpName());
    } catch (NotDirectoryException e) {
      throw options.contains(ATOMIC_MOVE) ? e : Jdk.belowAFile(e);
    }
    ResolvedName to = target.lookUp(false);
    if (to.exists() && to.node() != from.node()) {
      if (!options.contains(ATOMIC_MOVE)) {
        checkReplaceable(to);
      }
      to = target.lookUpName();
      if (!options.contains(ATOMIC_MOVE)
          && from.is(NodeType.DIRECTORY) != to.is(NodeType.DIRECTORY)) {
        namespace.checkMovable(from, to);
        namespace.remove(to);
        to = to.parent().vacancy(to.name());
      }
    }
    namespace.rename(from, to);
  }

  private void copy(boolean follow, boolean withAttributes) throws IOException {
    NodeAttributes from = NodeAttributes.read(source, follow);
    Stat old = NodeXattrs.of(source, follow).withoutAccessList(from.stat());
    Mount mount = target.mount();
    Namespace namespace = mount.namespace();
    Stat.Builder copy =
        withAttributes ? old.toBuilder() : namespace.fresh(old.type()).mode(old.mode());
    boolean isFile = old.type() == NodeType.FILE;
    if (isFile && target.state().emulatesPosix() && !from.permissions().contains(OWNER_WRITE)) {
      copy.dosFlags(copy.build().dosFlags() | Stat.READ_ONLY); // What is kept of the mode.
    }
    Stat stat = copy.size(isFile ? old.size() : 0).device(old.device()).build();
    ResolvedName to = mount.step(target, () -> holdParent(target.lookUp(false)));
    try {
      if (!oneVolume || to.node() != from.node()) {
        store(
            to,
            stat,
            withAttributes && mount.has(Feature.EXTENDED_ATTRIBUTES)
                ? NodeXattrs.of(source, follow).all()
                : Map.of());
      }
    } finally {
      mount.drop(to.parent());
    }
  }

  private ResolvedName holdParent(ResolvedName entry) {
    target.mount().hold(entry.parent());
    return entry;
  }

  private void store(ResolvedName to, Stat stat, Map<String, byte[]> xattrs) throws IOException {
    Mount mount = target.mount();
    Namespace namespace = mount.namespace();
    CopyProgress progress = new CopyProgress(CopyProgress.NOBODY, false);
    Placement placement = new Placement(mount, target.state().location(), progress, false);
    if (stat.type() == NodeType.DIRECTORY) {
      mount.apply(target, () -> placement.withXattrs(namespace.create(vacate(stat), stat), xattrs));
      return;
    }
    ByteBuffer buffer = ByteBuffer.allocate((int) Math.min(stat.size(), BUFFER_BYTES));
    if (to.is(NodeType.DIRECTORY)) {
      mount.apply(target, () -> vacate(stat));
    }
    if (stat.type() == NodeType.FILE) {
      try (SourceFile file = new SourceFile(source, progress)) {
        placement.file(
            to, stat, xattrs, file.despiteInterrupts(buffer), source, this::checkReplaceable);
      }
    } else if (stat.type() == NodeType.SYMLINK) {
      String text = source.getFileSystem().readSymbolicLink(source);
      placement.node(to, stat, text, xattrs, this::checkReplaceable);
    } else {
      placement.node(to, stat, null, xattrs, this::checkReplaceable);
    }
  }

  /** Frees the target's name, where a rename could not replace what has it. */
  private ResolvedName vacate(Stat coming) throws IOException {
    Mount mount = target.mount();
    ResolvedName to = target.lookUp(false);
    if (to.exists()) {
      checkReplaceable(to);
      mount.namespace().checkRemovable(to);
      mount.namespace().checkSize(coming.size());
      mount.volume().checkRoom(coming.size(), Volume.NONE);
      mount.namespace().remove(target.lookUpName());
    }
    return to.parent().vacancy(to.name());
  }

  private void checkReplaceable(ResolvedName old) throws FileSystemException {
    if (old.exists() && !options.contains(REPLACE_EXISTING)) {
      throw Failures.of(target, new MintException(ErrorCode.EEXIST));
    }
  }
}
