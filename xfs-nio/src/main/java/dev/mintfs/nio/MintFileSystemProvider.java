package dev.mintfs.nio;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.nio.copy.FileTransfer;
import dev.mintfs.nio.kernel.Failures;
import dev.mintfs.nio.kernel.Mount;
import dev.mintfs.nio.kernel.Namespace;
import dev.mintfs.nio.kernel.ResolvedName;
import dev.mintfs.nio.provider.AttributeNames;
import dev.mintfs.nio.provider.AttributeView;
import dev.mintfs.nio.provider.ImageUris;
import dev.mintfs.nio.provider.MintAsynchronousChannel;
import dev.mintfs.nio.provider.MintDirectoryStream;
import dev.mintfs.nio.provider.MintFileChannel;
import dev.mintfs.nio.provider.MintPath;
import dev.mintfs.nio.provider.NewNode;
import dev.mintfs.nio.provider.NodeAttributes;
import dev.mintfs.nio.provider.OpenFlags;
import dev.mintfs.xfs.Feature;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Stat;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URI;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.AccessMode;
import java.nio.file.CopyOption;
import java.nio.file.DirectoryStream;
import java.nio.file.FileStore;
import java.nio.file.FileSystems;
import java.nio.file.LinkOption;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.DosFileAttributes;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.FileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.spi.FileSystemProvider;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import org.jspecify.annotations.Nullable;

/**
 * The provider for the scheme {@code mintfs}, which {@link FileSystems} finds by itself.
 *
 * <p>A URI is {@code mintfs:}, the image's URI, optionally {@code ?partition=N}, and {@code !}
 * before the path inside: {@code mintfs:file:///disk.st!/AUTO/DEMO.PRG}. {@link Path#toUri} gives a
 * hierarchical form, {@code mintfs://~disk.st/AUTO/DEMO.PRG}. Both work as URLs while the image is
 * open.
 *
 * <p>The keys of an environment are {@code partition}, {@code offset}, {@code driver}, {@code
 * unpackLimit}, {@code readOnly}, {@code cache}, {@code writeThrough}, {@code sync}, {@code
 * allowDamaged}, {@code emulatePosix}, {@code codepage}, {@code timezone}, {@code clock}, {@code
 * create}, {@code type}, {@code size}, {@code label}, {@code force}, {@code from} and {@code
 * sourceDateEpoch}, as in {@link MintImage}, and the drivers' options. A value is a string or of
 * the type that the builder takes.
 */
public final class MintFileSystemProvider extends FileSystemProvider {
  /** Providers have no state. With one for all file systems, the JDK lets us copy between them. */
  static final MintFileSystemProvider SHARED = new MintFileSystemProvider();

  /** Makes a provider; meant for {@link ServiceLoader}. */
  public MintFileSystemProvider() {}

  @Override
  public String getScheme() {
    return ImageUris.SCHEME;
  }

  /**
   * Opens or creates an image.
   *
   * @throws UnsupportedOperationException if the file is none of ours, so that other providers get
   *     their turn
   */
  @Override
  public MintFileSystem newFileSystem(Path path, Map<String, ?> env) throws IOException {
    return Environment.openOrDecline(path, env);
  }

  @Override
  public MintFileSystem newFileSystem(URI uri, Map<String, ?> env) throws IOException {
    return Environment.open(ImageUris.locationIn(uri), env);
  }

  @Override
  public MintFileSystem getFileSystem(URI uri) {
    return ImageUris.fileSystemOf(uri).front();
  }

  @Override
  public Path getPath(URI uri) {
    return ImageUris.pathOf(uri);
  }

  @Override
  public SeekableByteChannel newByteChannel(
      Path path, Set<? extends OpenOption> options, FileAttribute<?>... attributes)
      throws IOException {
    return newFileChannel(path, options, attributes);
  }

  @Override
  public FileChannel newFileChannel(
      Path path, Set<? extends OpenOption> options, FileAttribute<?>... attributes)
      throws IOException {
    return MintFileChannel.open(MintPath.cast(path), new OpenFlags(options), true, attributes);
  }

  @Override
  public AsynchronousFileChannel newAsynchronousFileChannel(
      Path path,
      Set<? extends OpenOption> options,
      @Nullable ExecutorService executor,
      FileAttribute<?>... attributes)
      throws IOException {
    OpenFlags flags = new OpenFlags(options);
    if (flags.append) {
      throw new UnsupportedOperationException("an asynchronous channel cannot append");
    }
    return new MintAsynchronousChannel(
        MintFileChannel.open(MintPath.cast(path), flags, false, attributes), flags, executor);
  }

  @Override
  public InputStream newInputStream(Path path, OpenOption... options) throws IOException {
    OpenFlags flags = new OpenFlags(Arrays.asList(options));
    if (flags.write) {
      throw new UnsupportedOperationException("an input stream cannot write");
    }
    return MintFileChannel.openStream(MintPath.cast(path), flags);
  }

  @Override
  public OutputStream newOutputStream(Path path, OpenOption... options) throws IOException {
    List<OpenOption> all =
        new ArrayList<>(
            options.length == 0 ? List.of(CREATE, TRUNCATE_EXISTING) : List.of(options));
    if (all.contains(READ)) {
      throw new IllegalArgumentException("an output stream cannot read");
    }
    all.add(WRITE);
    return Channels.newOutputStream(
        MintFileChannel.open(MintPath.cast(path), new OpenFlags(all), false));
  }

  @Override
  public DirectoryStream<Path> newDirectoryStream(
      Path directory, DirectoryStream.Filter<? super Path> filter) throws IOException {
    return MintDirectoryStream.open(MintPath.cast(directory), Objects.requireNonNull(filter));
  }

  @Override
  public void createDirectory(Path directory, FileAttribute<?>... attributes) throws IOException {
    MintPath path = MintPath.cast(directory);
    NewNode node = new NewNode(path, NodeType.DIRECTORY, attributes);
    // Files.createDirectories turns any other refusal of the root into one without a cause.
    if (path.toAbsolutePath().getNameCount() == 0 && !path.mount().isReadOnly()) {
      path.mount()
          .read(
              path,
              () -> {
                throw new MintException(ErrorCode.EEXIST);
              });
    }
    path.mount().apply(path, () -> node.create(path.lookUp(false)));
  }

  @Override
  public void createSymbolicLink(Path link, Path target, FileAttribute<?>... attributes)
      throws IOException {
    MintPath path = MintPath.cast(link);
    String text = MintPath.cast(target).toString();
    Namespace namespace = namespaceWith(path, Feature.SYMLINKS, "symbolic links");
    Stat.Builder initial = namespace.fresh(NodeType.SYMLINK);
    AttributeNames.initial(path.state(), attributes).accept(initial);
    path.mount().apply(path, () -> namespace.symlink(path.lookUp(false), text, initial.build()));
  }

  @Override
  public void createLink(Path link, Path existing) throws IOException {
    MintPath path = MintPath.cast(link);
    MintPath old = MintPath.cast(existing);
    Namespace namespace = namespaceWith(path, Feature.HARD_LINKS, "hard links");
    if (!old.getFileSystem().equals(path.getFileSystem())) {
      throw Failures.of(path, old, new MintException(ErrorCode.EXDEV));
    }
    Mount mount = path.mount();
    mount.apply(
        path,
        () -> {
          ResolvedName node = mount.read(old, () -> old.lookUp(false).existing());
          namespace.link(path.lookUp(false), node);
        });
  }

  @Override
  public Path readSymbolicLink(Path link) throws IOException {
    MintFileSystem fileSystem = MintPath.cast(link).getFileSystem();
    return fileSystem.getPath(fileSystem.readSymbolicLink(link));
  }

  @Override
  public void delete(Path file) throws IOException {
    MintPath path = MintPath.cast(file);
    Namespace namespace = path.mount().namespace();
    path.mount().apply(path, () -> namespace.remove(path.lookUpName()));
  }

  @Override
  public void copy(Path source, Path target, CopyOption... options) throws IOException {
    new FileTransfer(MintPath.cast(source), MintPath.cast(target), options).copy();
  }

  /** Moves a file. With {@code ATOMIC_MOVE} this is POSIX's {@code rename}, which replaces. */
  @Override
  public void move(Path source, Path target, CopyOption... options) throws IOException {
    new FileTransfer(MintPath.cast(source), MintPath.cast(target), options).move();
  }

  @Override
  public boolean isSameFile(Path path, Path other) throws IOException {
    MintPath first = MintPath.cast(path);
    if (first.equals(other)) {
      return true;
    }
    return other.getFileSystem().equals(first.getFileSystem())
        && NodeAttributes.lookUp(first, true).node()
            == NodeAttributes.lookUp((MintPath) other, true).node();
  }

  /** Goes by the DOS flag where the format has it, and otherwise by a leading dot. */
  @Override
  public boolean isHidden(Path file) throws IOException {
    MintPath path = MintPath.cast(file);
    if (path.mount().has(Feature.DOS_ATTRIBUTES)) {
      return NodeAttributes.read(path, false).isHidden();
    }
    Path name = path.getFileName();
    return name != null && name.toString().startsWith(".");
  }

  @Override
  public FileStore getFileStore(Path path) throws IOException {
    NodeAttributes.lookUp(MintPath.cast(path), true);
    return MintPath.cast(path).state().store();
  }

  /** Grants what the superuser would be granted. */
  @Override
  public void checkAccess(Path file, AccessMode... modes) throws IOException {
    MintPath path = MintPath.cast(file);
    Stat stat = NodeAttributes.read(path, true).stat();
    for (AccessMode mode : modes) {
      boolean denied =
          switch (mode) {
            case READ -> false;
            case WRITE -> path.mount().isReadOnly();
            case EXECUTE ->
                path.mount().has(Feature.POSIX_ATTRIBUTES)
                    && stat.type() != NodeType.DIRECTORY
                    && (stat.mode() & 0111) == 0;
          };
      if (denied) {
        throw Failures.of(path, new MintException(ErrorCode.EACCES));
      }
    }
  }

  @Override
  public <V extends FileAttributeView> @Nullable V getFileAttributeView(
      Path path, Class<V> type, LinkOption... options) {
    return type.cast(AttributeView.of(MintPath.cast(path), type, MintPath.follows(options)));
  }

  @Override
  public <A extends BasicFileAttributes> A readAttributes(
      Path file, Class<A> type, LinkOption... options) throws IOException {
    MintPath path = MintPath.cast(file);
    if (type == MintFileAttributes.class) {
      return type.cast(NodeAttributes.lookUp(path, MintPath.follows(options)));
    }
    boolean offered =
        type == BasicFileAttributes.class
            || (type == DosFileAttributes.class && path.mount().has(Feature.DOS_ATTRIBUTES))
            || (type == PosixFileAttributes.class && path.state().showsPosix());
    if (!offered) {
      throw new UnsupportedOperationException(
          path.getFileSystem().type() + " has no " + type.getSimpleName());
    }
    return type.cast(NodeAttributes.read(path, MintPath.follows(options)));
  }

  @Override
  public Map<String, Object> readAttributes(Path path, String attributes, LinkOption... options)
      throws IOException {
    return AttributeNames.read(MintPath.cast(path), attributes, MintPath.follows(options));
  }

  @Override
  public void setAttribute(Path file, String attribute, Object value, LinkOption... options)
      throws IOException {
    AttributeNames.set(MintPath.cast(file), attribute, value, MintPath.follows(options));
  }

  private static Namespace namespaceWith(MintPath path, Feature feature, String what) {
    if (!path.mount().has(feature)) {
      throw new UnsupportedOperationException(
          path.getFileSystem().type() + " does not support " + what);
    }
    return path.mount().namespace();
  }
}
