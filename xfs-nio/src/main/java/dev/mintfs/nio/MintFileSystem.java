package dev.mintfs.nio;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.cache.CacheStats;
import dev.mintfs.nio.kernel.Failures;
import dev.mintfs.nio.kernel.Location;
import dev.mintfs.nio.kernel.Mount;
import dev.mintfs.nio.kernel.ResolvedName;
import dev.mintfs.nio.provider.AttributeNames;
import dev.mintfs.nio.provider.FileSystemState;
import dev.mintfs.nio.provider.Glob;
import dev.mintfs.nio.provider.MintFileChannel;
import dev.mintfs.nio.provider.MintPath;
import dev.mintfs.nio.provider.MintWatchService;
import dev.mintfs.nio.provider.NodeAttributes;
import dev.mintfs.nio.provider.NodeXattrs;
import dev.mintfs.nio.provider.OpenFile;
import dev.mintfs.nio.provider.Principals;
import dev.mintfs.xfs.Capabilities;
import dev.mintfs.xfs.Feature;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Space;
import dev.mintfs.xfs.Stat;
import dev.mintfs.xfs.Volume;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.NonWritableChannelException;
import java.nio.file.FileStore;
import java.nio.file.FileSystem;
import java.nio.file.FileSystemException;
import java.nio.file.FileSystems;
import java.nio.file.LinkOption;
import java.nio.file.NotLinkException;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.nio.file.ProviderMismatchException;
import java.nio.file.WatchService;
import java.nio.file.attribute.UserPrincipalLookupService;
import java.nio.file.spi.FileSystemProvider;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/**
 * An open volume, from {@link MintImage} or {@link FileSystems#newFileSystem(Path, Map)}.
 *
 * <p>Any number of threads may use it. Changes wait in the cache: they are in the image after
 * {@link #sync} or {@link #close}. Every {@link FileSystemException} has a {@link MintException} as
 * its cause, whose code tells the kind of failure. Modes and the DOS read-only flag are stored but
 * not enforced.
 */
public final class MintFileSystem extends FileSystem {
  private final FileSystemState state;
  private final Mount mount;

  MintFileSystem(Mount mount, Location location, boolean emulatePosix) {
    this.mount = mount;
    this.state = new FileSystemState(this, mount, location, emulatePosix);
  }

  /** Returns the format's name for people, such as {@code FAT16} or {@code Minix V2}. */
  public String type() {
    return mount.volume().type();
  }

  /** Returns what the volume's format can do. */
  public Capabilities capabilities() {
    return mount.volume().capabilities();
  }

  /** Returns the number of the volume's partition, or 0 if it takes the whole image. */
  public int partition() {
    return mount.drive().partition();
  }

  /**
   * Says what is wrong with the table that the volume is in or lies beside, for a warning. If it
   * was opened read-only, that includes a doubt that it is the {@linkplain MintImage#driver named
   * driver's}.
   */
  public Optional<String> tableDamage() {
    return mount.drive().tableDamage();
  }

  /** Says why what is read from the volume may not be right, as {@link Volume#warning} does. */
  public Optional<String> warning() {
    return mount.volume().warning();
  }

  /** Says why the file system is read-only; empty if it is not. */
  public Optional<String> readOnlyReason() {
    return isReadOnly() ? Optional.ofNullable(mount.whyReadOnly().getMessage()) : Optional.empty();
  }

  /**
   * Fails as the first change would, if the volume is read-only or has a fault that writing could
   * make worse. Nothing is written.
   */
  public void requireWritable() throws IOException {
    if (isReadOnly()) {
      throw Failures.of(this, mount.whyReadOnly());
    }
    mount.step(this, () -> true);
  }

  /** Returns the volume's geometry and state, as {@link Volume#details} does. */
  public Map<String, Object> details() throws IOException {
    return mount.read(this, mount.volume()::details);
  }

  /** Returns how large the volume is and how much of it is free. */
  public Space space() throws IOException {
    return mount.read(this, mount.volume()::space);
  }

  /** Shows what the volume's bytes are used for. The visitor must not use this file system. */
  public void mapSpace(Volume.SpaceVisitor visitor) throws IOException {
    mount.read(
        this,
        () -> {
          mount.volume().mapSpace(visitor);
          return true;
        });
  }

  /** Returns the volume's label; empty without one. */
  public String label() throws IOException {
    return mount.read(this, mount.volume()::label);
  }

  /** Sets the volume's label; an empty one removes it. Fails on a format without labels. */
  public void setLabel(String label) throws IOException {
    Objects.requireNonNull(label);
    if (!mount.has(Feature.LABEL)) {
      throw Failures.of(this, ErrorCode.ENOSYS, type() + " does not support labels");
    }
    mount.apply(this, () -> mount.volume().setLabel(label));
  }

  /** Writes all changes to the image, where they survive the end of this process. */
  public void sync() throws IOException {
    mount.sync(this, false);
  }

  /** Syncs, and waits until the hardware has stored the changes. */
  public void force() throws IOException {
    mount.sync(this, true);
  }

  /** Returns the counters of the volume's cache. After {@link #close} they no longer change. */
  public CacheStats cacheStats() {
    return mount.drive().stats();
  }

  /**
   * Makes an empty file, a directory, a device, a pipe or a socket.
   *
   * @param initial its type and attributes; those that the format lacks are dropped
   * @throws IllegalArgumentException for a symbolic link, which needs a target
   */
  public void createNode(Path path, Stat initial) throws IOException {
    if (initial.type() == NodeType.SYMLINK) {
      throw new IllegalArgumentException("use createSymbolicLink for a symbolic link");
    }
    MintPath ours = own(path);
    mount.apply(path, () -> mount.namespace().create(ours.lookUp(false), initial));
  }

  /**
   * Makes a symbolic link with exactly this target. A {@link Path} would drop a final or doubled
   * slash.
   *
   * @param initial its owner and times
   */
  public void createSymbolicLink(Path link, String target, Stat initial) throws IOException {
    if (initial.type() != NodeType.SYMLINK || target.indexOf('\0') >= 0) {
      throw new IllegalArgumentException("a link has the type SYMLINK, and no NUL in its target");
    }
    MintPath ours = own(link);
    mount.apply(link, () -> mount.namespace().symlink(ours.lookUp(false), target, initial));
  }

  /** Returns the target of a symbolic link exactly as it is stored. */
  public String readSymbolicLink(Path link) throws IOException {
    MintPath ours = own(link);
    return mount.read(
        link,
        () -> {
          ResolvedName entry = ours.lookUp(false).existing();
          if (!entry.is(NodeType.SYMLINK)) {
            MintException cause = new MintException(ErrorCode.EINVAL, "not a symbolic link");
            IOException notLink = new NotLinkException(link.toString(), null, cause.getMessage());
            notLink.initCause(cause);
            throw notLink;
          }
          String target = mount.volume().readLink(entry.node());
          if (target.indexOf('\0') >= 0) {
            throw MintException.damaged("the target of the link holds NUL");
          }
          return target;
        });
  }

  /** Returns the attributes of an open file, which need not have a name any more. */
  public MintFileAttributes readAttributes(FileChannel channel) throws IOException {
    OpenFile file = own(channel);
    return new NodeAttributes(state, file.node(), file.stat());
  }

  /**
   * Changes any of a file's mode, owner, group, DOS flags and times in one step. What the format
   * lacks is dropped.
   *
   * @param change is given the present attributes, and must not use this file system
   */
  public void setAttributes(Path path, Consumer<Stat.Builder> change, LinkOption... options)
      throws IOException {
    NodeAttributes.change(own(path), MintPath.follows(options), change);
  }

  /** Changes the attributes of an open file, which need not have a name any more. */
  public void setAttributes(FileChannel channel, Consumer<Stat.Builder> change) throws IOException {
    own(channel).setAttributes(change);
  }

  /** Returns a file's extended attributes. Each call on them looks the path up anew. */
  public ExtendedAttributes extendedAttributes(Path path, LinkOption... options) {
    return NodeXattrs.of(own(path), MintPath.follows(options));
  }

  /** Returns the extended attributes of an open file, which need not have a name any more. */
  public ExtendedAttributes extendedAttributes(FileChannel channel) throws IOException {
    return NodeXattrs.of(own(channel));
  }

  /**
   * Shows the stored parts of a regular file from a position on, as {@link Volume#mapFile} does.
   * What is not shown is a hole. The visitor must not use this file system.
   */
  public void mapFile(Path file, long position, Volume.RunVisitor visitor) throws IOException {
    MintFileChannel.checkNotNegative(position);
    MintPath path = own(file);
    mount.read(
        path,
        () -> {
          mount.namespace().map(path.lookUp(true).regularFile().node(), position, visitor);
          return true;
        });
  }

  /** Cuts a file that is open for writing, or extends it with zeros, which a channel cannot. */
  public void setSize(FileChannel channel, long size) throws IOException {
    MintFileChannel.checkNotNegative(size);
    OpenFile file = own(channel);
    if (!file.flags().write) {
      throw new NonWritableChannelException();
    }
    file.resize(size);
  }

  /**
   * Closes all channels, directory streams and watch services, writes all changes and lets go of
   * the image. The image is let go of even if this fails.
   *
   * @throws IOException if a change may not have reached the image
   */
  @Override
  public void close() throws IOException {
    state.close();
  }

  @Override
  public FileSystemProvider provider() {
    return MintFileSystemProvider.SHARED;
  }

  @Override
  public boolean isOpen() {
    return state.isOpen();
  }

  @Override
  public boolean isReadOnly() {
    return mount.isReadOnly();
  }

  @Override
  public String getSeparator() {
    return "/";
  }

  @Override
  public Iterable<Path> getRootDirectories() {
    return List.of(getPath("/"));
  }

  @Override
  public Iterable<FileStore> getFileStores() {
    return List.of(state.store());
  }

  @Override
  public Set<String> supportedFileAttributeViews() {
    return AttributeNames.views(state);
  }

  @Override
  public Path getPath(String first, String... more) {
    if (more.length == 0) {
      return MintPath.parse(state, first);
    }
    StringBuilder text = new StringBuilder(first);
    for (String name : more) {
      if (!name.isEmpty()) {
        text.append(text.isEmpty() ? "" : "/").append(name);
      }
    }
    return MintPath.parse(state, text.toString());
  }

  /** Returns a matcher for a glob or regex, which ignores case if the volume does. */
  @Override
  public PathMatcher getPathMatcher(String syntaxAndPattern) {
    return Glob.matcher(syntaxAndPattern, mount.has(Feature.IGNORES_CASE));
  }

  /** Returns a service that takes as names numbers, {@code root}, and this process's user. */
  @Override
  public UserPrincipalLookupService getUserPrincipalLookupService() {
    if (!state.showsPosix()) {
      throw new UnsupportedOperationException(type() + " has no owners");
    }
    return new Principals();
  }

  /** Returns a service that reports the changes made through this file system. */
  @Override
  public WatchService newWatchService() {
    return MintWatchService.open(state);
  }

  /** Returns the name of the image. */
  @Override
  public String toString() {
    return state.location().toString();
  }

  FileSystemState state() {
    return state;
  }

  private MintPath own(Path path) {
    if (!path.getFileSystem().equals(this)) {
      throw new ProviderMismatchException(path + " is not a path of " + this);
    }
    return (MintPath) path;
  }

  private OpenFile own(FileChannel channel) throws IOException {
    if (channel instanceof MintFileChannel ours && ours.file().fileSystem().equals(state)) {
      return ours.file();
    }
    throw new ProviderMismatchException("the channel is not one of " + this);
  }
}
