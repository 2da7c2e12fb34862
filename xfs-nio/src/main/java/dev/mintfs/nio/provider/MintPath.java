package dev.mintfs.nio.provider;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.kernel.Mount;
import dev.mintfs.nio.kernel.Namespace;
import dev.mintfs.nio.kernel.OpenDirectory;
import dev.mintfs.nio.kernel.ResolvedName;
import dev.mintfs.xfs.NodeType;
import java.io.IOException;
import java.net.URI;
import java.nio.file.ClosedDirectoryStreamException;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.ProviderMismatchException;
import java.nio.file.WatchEvent;
import java.nio.file.WatchKey;
import java.nio.file.WatchService;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A path as on Unix. The working directory is always the root. */
public final class MintPath implements Path {
  private final FileSystemState fileSystem;
  private final boolean absolute;

  /** None for the root, and none for the empty path, which yet counts as one name. */
  private final List<String> names;

  /** Where a relative path starts, if not at the root. Users never see such a path. */
  private final @Nullable OpenDirectory start;

  private MintPath(FileSystemState fileSystem, boolean absolute, List<String> names) {
    this(fileSystem, absolute, names, null);
  }

  private MintPath(
      FileSystemState fileSystem,
      boolean absolute,
      List<String> names,
      @Nullable OpenDirectory start) {
    this.start = start;
    this.fileSystem = fileSystem;
    this.absolute = absolute;
    this.names = names;
  }

  public static MintPath parse(FileSystemState fileSystem, String text) {
    int nul = text.indexOf('\0');
    if (nul >= 0) {
      throw new InvalidPathException(text, "a path cannot hold NUL", nul);
    }
    boolean oneName = !text.isEmpty() && text.indexOf('/') < 0;
    return new MintPath(
        fileSystem, text.startsWith("/"), oneName ? List.of(text) : Namespace.split(text));
  }

  public static MintPath cast(Path path) {
    if (Objects.requireNonNull(path) instanceof MintPath ours) {
      return ours;
    }
    throw new ProviderMismatchException(path + " is not a path inside an image");
  }

  public static boolean follows(LinkOption... options) {
    for (LinkOption option : options) {
      Objects.requireNonNull(option);
    }
    return options.length == 0;
  }

  public List<String> names() {
    return names;
  }

  public FileSystemState state() {
    return fileSystem;
  }

  public Mount mount() {
    return fileSystem.mount();
  }

  /**
   * Returns whether the path ends in {@code .} or {@code ..}, which are no entries of their own.
   */
  public boolean endsInDots() {
    return !names.isEmpty() && !Namespace.isPlainName(names.get(names.size() - 1));
  }

  /** Follows this path on its volume. The caller has the lock. */
  public ResolvedName lookUp(boolean follow) throws IOException {
    if (start != null && start.isClosed()) {
      throw new ClosedDirectoryStreamException();
    }
    Namespace namespace = mount().namespace();
    return start == null || absolute
        ? namespace.resolve(names, follow)
        : namespace.resolve(start.place(), names, follow);
  }

  /** Looks up a path whose last name is to be removed or renamed. The caller has the lock. */
  public ResolvedName lookUpName() throws IOException {
    ResolvedName entry = lookUp(false).existing();
    if (endsInDots()) {
      throw new MintException(ErrorCode.EINVAL, "'.' and '..' cannot be removed or renamed");
    }
    return entry;
  }

  /** Returns a path that is looked up from an open directory of its file system. */
  MintPath startingAt(OpenDirectory directory) {
    return new MintPath(fileSystem, absolute, isEmpty() ? List.of(".") : names, directory);
  }

  MintPath child(String name) {
    return append(List.of(name));
  }

  @Override
  public MintFileSystem getFileSystem() {
    return fileSystem.front();
  }

  @Override
  public boolean isAbsolute() {
    return absolute;
  }

  @Override
  public @Nullable Path getRoot() {
    return absolute ? new MintPath(fileSystem, true, List.of()) : null;
  }

  @Override
  public @Nullable Path getFileName() {
    return getNameCount() == 0 ? null : getName(getNameCount() - 1);
  }

  @Override
  public @Nullable Path getParent() {
    if (names.size() < (absolute ? 1 : 2)) {
      return null;
    }
    return new MintPath(fileSystem, absolute, List.copyOf(names.subList(0, names.size() - 1)));
  }

  @Override
  public int getNameCount() {
    return isEmpty() ? 1 : names.size();
  }

  @Override
  public Path getName(int index) {
    return subpath(index, index + 1);
  }

  @Override
  public Path subpath(int begin, int end) {
    if (begin < 0 || end <= begin || end > getNameCount()) {
      throw new IllegalArgumentException("'" + this + "' has no names " + begin + " to " + end);
    }
    return isEmpty()
        ? this
        : new MintPath(fileSystem, false, List.copyOf(names.subList(begin, end)));
  }

  @Override
  public boolean startsWith(Path other) {
    MintPath that = sibling(other);
    if (that == null || that.absolute != absolute || that.names.size() > names.size()) {
      return false;
    }
    return that.isEmpty() ? isEmpty() : names.subList(0, that.names.size()).equals(that.names);
  }

  @Override
  public boolean endsWith(Path other) {
    MintPath that = sibling(other);
    if (that == null || that.names.size() > names.size()) {
      return false;
    }
    if (that.absolute || that.isEmpty()) {
      return equals(that);
    }
    return names.subList(names.size() - that.names.size(), names.size()).equals(that.names);
  }

  @Override
  public MintPath normalize() {
    List<String> kept = new ArrayList<>();
    for (String name : names) {
      if (name.equals("..")) {
        if (!kept.isEmpty() && !kept.get(kept.size() - 1).equals("..")) {
          kept.remove(kept.size() - 1);
        } else if (!absolute) {
          kept.add(name);
        }
      } else if (!name.equals(".")) {
        kept.add(name);
      }
    }
    return new MintPath(fileSystem, absolute, kept);
  }

  @Override
  public MintPath resolve(Path other) {
    MintPath that = cast(other);
    return that.absolute ? new MintPath(fileSystem, true, that.names) : append(that.names);
  }

  @Override
  public Path relativize(Path other) {
    MintPath that = cast(other);
    if (that.absolute != absolute) {
      throw new IllegalArgumentException(
          "only one of '" + this + "' and '" + that + "' is absolute");
    }
    if (isEmpty()) {
      return new MintPath(fileSystem, false, that.names);
    }
    List<String> from = normalize().names;
    List<String> to = that.normalize().names;
    int common = 0;
    while (common < from.size() && common < to.size() && from.get(common).equals(to.get(common))) {
      common++;
    }
    if (from.subList(common, from.size()).contains("..")) {
      throw new IllegalArgumentException("no path leads from '" + this + "' to '" + that + "'");
    }
    List<String> way = new ArrayList<>(Collections.nCopies(from.size() - common, ".."));
    way.addAll(to.subList(common, to.size()));
    return new MintPath(fileSystem, false, way);
  }

  @Override
  public URI toUri() {
    return ImageUris.of(this);
  }

  @Override
  public MintPath toAbsolutePath() {
    return absolute ? this : new MintPath(fileSystem, true, names);
  }

  @Override
  public Path toRealPath(LinkOption... options) throws IOException {
    boolean follow = follows(options);
    List<String> real = mount().read(this, () -> follow ? realNames() : namesWithLinks());
    return new MintPath(fileSystem, true, real);
  }

  private List<String> realNames() throws IOException {
    List<String> real = new ArrayList<>();
    for (ResolvedName entry = lookUp(true).existing(); !entry.isRoot(); entry = entry.parent()) {
      real.add(mount().namespace().storedName(entry));
    }
    Collections.reverse(real);
    return real;
  }

  /** Returns the stored names without dots, apart from a {@code ..} that a link keeps alive. */
  private List<String> namesWithLinks() throws IOException {
    lookUp(false).existing();
    Namespace namespace = mount().namespace();
    Deque<String> kept = new ArrayDeque<>();
    int fixed = 0;
    ResolvedName here = namespace.resolve(List.of(), false);
    for (String name : names) {
      ResolvedName directory =
          here.is(NodeType.SYMLINK)
              ? namespace.resolve(here.parent(), List.of(here.name()), true)
              : here;
      here = namespace.resolve(directory, List.of(name), false);
      if (Namespace.isPlainName(name)) {
        kept.add(namespace.storedName(here));
        fixed = here.is(NodeType.SYMLINK) ? kept.size() : fixed;
      } else if (name.equals("..") && kept.size() > fixed) {
        kept.removeLast();
      } else if (name.equals("..") && fixed > 0) {
        kept.add(name);
        fixed++;
      }
    }
    return List.copyOf(kept);
  }

  @Override
  public WatchKey register(
      WatchService watcher, WatchEvent.Kind<?>[] events, WatchEvent.Modifier... modifiers)
      throws IOException {
    return MintWatchService.register(watcher, this, events, modifiers);
  }

  @Override
  public int compareTo(Path other) {
    return toString().compareTo(((MintPath) other).toString());
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof MintPath that
        && that.fileSystem.equals(fileSystem)
        && that.absolute == absolute
        && that.names.equals(names);
  }

  @Override
  public int hashCode() {
    return names.hashCode() + (absolute ? 1 : 0);
  }

  @Override
  public String toString() {
    String joined = names.size() == 1 ? names.get(0) : String.join("/", names);
    return absolute ? "/" + joined : joined;
  }

  private boolean isEmpty() {
    return !absolute && names.isEmpty();
  }

  private MintPath append(List<String> more) {
    String[] all = new String[names.size() + more.size()];
    for (int i = 0; i < all.length; i++) {
      all[i] = i < names.size() ? names.get(i) : more.get(i - names.size());
    }
    return new MintPath(fileSystem, absolute, Arrays.asList(all));
  }

  /** Returns the path if it belongs to the same file system. */
  private @Nullable MintPath sibling(Path other) {
    return other.getFileSystem().equals(getFileSystem()) ? (MintPath) other : null;
  }
}
