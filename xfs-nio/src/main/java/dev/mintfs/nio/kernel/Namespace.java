package dev.mintfs.nio.kernel;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.xfs.Capabilities;
import dev.mintfs.xfs.Feature;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Stat;
import dev.mintfs.xfs.Volume;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A volume's files by name. It makes every check that {@link Volume} promises a driver. Callers
 * hold the lock of the {@link Mount}, and pass entries that they looked up under that same hold.
 */
public final class Namespace {
  /** The most symbolic links that one path may lead through, as on Linux. */
  private static final int MAX_LINKS = 40;

  private final Volume volume;
  private final Capabilities capabilities;
  private final Clock clock;
  private final OpenNodes open;
  private final VolumeLock lock;
  private final KeptListings listings;
  private final Xattrs xattrs;
  private final KnownNames knownNames =
      new KnownNames(Math.min(16 << 20, Runtime.getRuntime().maxMemory() / 32));
  private boolean halfChanged;

  /** Null until the first path is followed. Readers may race to set it. */
  private @Nullable ResolvedName root;

  /** Null until somebody wants to watch. */
  private volatile @Nullable Watches watches;

  Namespace(Volume volume, Clock clock, OpenNodes open, VolumeLock lock) {
    this.volume = volume;
    this.capabilities = volume.capabilities();
    this.clock = clock;
    this.open = open;
    this.lock = lock;
    this.listings = new KeptListings(volume);
    this.xattrs = new Xattrs(volume, capabilities, this);
  }

  public Xattrs xattrs() {
    return xattrs;
  }

  /** Returns the watched directories. This takes no lock of the volume. */
  public synchronized Watches watches() {
    if (watches == null) {
      watches = new Watches(volume);
    }
    return watches;
  }

  /**
   * Follows a path from the root. Only its last name may be missing.
   *
   * @param follow whether to follow a symbolic link in the last place too
   */
  public ResolvedName resolve(List<String> path, boolean follow) throws IOException {
    return follow(root(), path, follow);
  }

  /** Follows a path from a directory, which may have been found earlier if it is open. */
  public ResolvedName resolve(ResolvedName start, List<String> path, boolean follow)
      throws IOException {
    if (open.isOrphan(start.node()) && path.contains("..")) {
      throw new MintException(ErrorCode.ENOENT); // What was its parent may be anything by now.
    }
    return follow(start, path, follow);
  }

  private ResolvedName root() throws IOException {
    ResolvedName known = root;
    if (known == null) {
      known = ResolvedName.root(volume.root(), volume.stat(volume.root()));
      if (!known.is(NodeType.DIRECTORY)) {
        throw MintException.damaged("the root is not a directory");
      }
      root = known;
    }
    return known;
  }

  private ResolvedName follow(ResolvedName start, List<String> path, boolean follow)
      throws IOException {
    ResolvedName here = start;
    boolean current = false; // Whether the attributes of "here" are those of the present.
    int links = 0;
    for (int next = 0; next < path.size(); ) {
      String name = path.get(next++);
      ResolvedName directory = here.directory();
      current = false;
      if (name.equals("..")) {
        here = directory.parent();
      } else if (!name.equals(".")) {
        current = next == path.size();
        here = recall(directory, name, current);
        if (here.is(NodeType.SYMLINK) && (follow || !current)) {
          if (++links > MAX_LINKS) {
            throw new MintException(ErrorCode.ELOOP);
          }
          String target = volume.readLink(here.node());
          if (target.isEmpty() || target.indexOf('\0') >= 0) {
            throw new MintException(ErrorCode.ENOENT);
          }
          List<String> ahead = split(target);
          ahead.addAll(path.subList(next, path.size()));
          path = ahead;
          next = 0;
          here = target.startsWith("/") ? root() : directory;
          current = false;
        }
      }
    }
    if (!here.is(NodeType.DIRECTORY)) {
      return here;
    }
    if (here.isBelow(here.node())) {
      throw MintException.damaged("the directory " + here + " contains itself");
    }
    return current ? here : here.with(volume.stat(here.node()));
  }

  /**
   * Looks up a name of a path, and asks the driver only for what is not known.
   *
   * @param current whether all attributes must be those of the present, and not just the type
   */
  private ResolvedName recall(ResolvedName directory, String name, boolean current)
      throws IOException {
    KnownNames.Known known = knownNames.find(directory.node(), name);
    if (known != null && (!current || lock.isUnchangedSince(known.mark()))) {
      return directory.child(name, known.node(), known.stat());
    }
    ResolvedName found =
        known == null
            ? lookup(directory, name)
            : directory.child(name, known.node(), volume.stat(known.node()));
    long mark = lock.mark();
    if (found.exists() && (!current || lock.isUnchangedSince(mark))) {
      knownNames.offer(
          directory.node(), name, new KnownNames.Known(found.node(), found.stat(), mark));
    }
    return found;
  }

  /** Looks up one name in a directory, which may have been found earlier if it is held. */
  public ResolvedName lookup(ResolvedName directory, String name) throws IOException {
    if (!isPlainName(name)) {
      throw new MintException(ErrorCode.EILSEQ, "invalid name '" + name + "'");
    }
    if (open.isOrphan(directory.node())) {
      throw new MintException(ErrorCode.ENOENT);
    }
    long node = listings.lookup(directory.node(), name);
    return node == Volume.NONE
        ? directory.vacancy(name)
        : directory.child(name, node, volume.stat(node));
  }

  /** Returns the names between the slashes. */
  public static List<String> split(String text) {
    List<String> names = new ArrayList<>();
    for (int start = 0; start < text.length(); ) {
      int slash = text.indexOf('/', start);
      int end = slash < 0 ? text.length() : slash;
      if (end > start) {
        names.add(text.substring(start, end));
      }
      start = end + 1;
    }
    return names;
  }

  /** Returns whether a name can only mean an entry of the directory that it is looked up in. */
  public static boolean isPlainName(String name) {
    return !name.isEmpty()
        && !name.equals(".")
        && !name.equals("..")
        && name.indexOf('/') < 0
        && name.indexOf('\0') < 0;
  }

  /** Returns an entry's name as its directory lists it. */
  public String storedName(ResolvedName entry) throws IOException {
    String[] found = {entry.name()};
    if (capabilities.has(Feature.IGNORES_CASE)) {
      volume.list(
          entry.parent().node(),
          0,
          (name, node, next) -> {
            if (node != entry.node()) {
              return true;
            }
            found[0] = name;
            return !name.equalsIgnoreCase(entry.name());
          });
    }
    return found[0];
  }

  /** Starts the attributes of a node that is made now. */
  public Stat.Builder fresh(NodeType type) {
    return Stat.builder(type)
        .modified(clock.instant())
        .dosFlags(type == NodeType.FILE ? Stat.ARCHIVE : 0);
  }

  /** Makes anything but a symbolic link. */
  public ResolvedName create(ResolvedName entry, Stat attributes) throws IOException {
    checkVacant(entry);
    Stat initial = initial(attributes, null);
    beforeAddition(entry);
    long node = volume.create(entry.parent().node(), entry.name(), initial);
    return added(entry.parent().child(entry.name(), node, initial));
  }

  public ResolvedName symlink(ResolvedName entry, String target, Stat attributes)
      throws IOException {
    checkVacant(entry);
    Stat initial = initial(attributes, target);
    beforeAddition(entry);
    long node = volume.symlink(entry.parent().node(), entry.name(), target, initial);
    return added(entry.parent().child(entry.name(), node, attributes));
  }

  /**
   * Makes what is to get a name by {@link #linkOver}, if the driver {@linkplain
   * Volume#makesUnnamedNodes can}. The caller holds it at once, and dropping it before then frees
   * it.
   *
   * @param target that of a symbolic link, and otherwise null
   * @return the entry that it will have
   */
  public ResolvedName createUnnamed(ResolvedName entry, Stat attributes, @Nullable String target)
      throws IOException {
    Stat initial = initial(attributes, target);
    long node = volume.createUnnamed(entry.parent().node(), initial, target);
    open.addOrphan(node);
    return entry.parent().child(entry.name(), node, initial);
  }

  /** Gives a name, whether it is free or not, to a held node that is unnamed or can be linked. */
  public void linkOver(ResolvedName entry, ResolvedName held) throws IOException {
    if (entry.node() == held.node()) {
      return;
    }
    if (entry.is(NodeType.DIRECTORY)) {
      throw new MintException(ErrorCode.EISDIR);
    }
    checkLength(entry.name());
    beforeAddition(entry);
    try {
      volume.linkOver(entry.parent().node(), entry.name(), held.node());
    } catch (IOException e) {
      if (Failures.canStrikeHalfway(e)) {
        halfChanged = true;
        open.removeOrphan(held.node()); // It may have the name.
      }
      throw e;
    }
    open.removeOrphan(held.node());
    if (watches != null && entry.exists()) {
      watches.removed(entry, newSpelling(entry));
    }
    added(entry.parent().child(entry.name(), held.node(), held.stat()));
    if (entry.exists()) {
      nameGone(entry.node());
    }
  }

  public ResolvedName link(ResolvedName entry, ResolvedName existing) throws IOException {
    checkVacant(entry);
    require(Feature.HARD_LINKS, "hard links");
    if (existing.stat().type() == NodeType.DIRECTORY) {
      throw new MintException(ErrorCode.EPERM, "a directory cannot have a second name");
    }
    beforeAddition(entry);
    volume.link(entry.parent().node(), entry.name(), existing.node());
    return added(entry.parent().child(entry.name(), existing.node(), existing.stat()));
  }

  public void remove(ResolvedName entry) throws IOException {
    checkRemovable(entry);
    changeNames(entry, null);
    nameGone(entry.node());
  }

  /** Renames as POSIX does. */
  public void rename(ResolvedName from, ResolvedName to) throws IOException {
    if (from.existing().node() == to.node()) {
      if (isRespelling(from, to)) {
        checkLength(to.name());
        changeNames(from, to);
      }
      return;
    }
    checkMovable(from, to);
    if (to.exists()) {
      if (from.is(NodeType.DIRECTORY) != to.is(NodeType.DIRECTORY)) {
        throw new MintException(to.is(NodeType.DIRECTORY) ? ErrorCode.EISDIR : ErrorCode.ENOTDIR);
      }
      checkRemovable(to);
    }
    changeNames(from, to);
    if (to.exists()) {
      nameGone(to.node());
    }
  }

  /** Makes the checks of a rename that do not depend on what it replaces. */
  public void checkMovable(ResolvedName from, ResolvedName to) throws MintException {
    if (from.isRoot()) {
      throw new MintException(ErrorCode.EBUSY, "the root cannot be moved");
    }
    if (to.isBelow(from.node())) {
      throw new MintException(ErrorCode.EINVAL, "a directory cannot move below itself");
    }
    checkLength(to.name());
  }

  /** Checks that an entry exists, and is not the root or a directory with something in it. */
  public void checkRemovable(ResolvedName entry) throws IOException {
    if (entry.existing().isRoot()) {
      throw new MintException(ErrorCode.EBUSY, "the root cannot be removed");
    }
    if (entry.is(NodeType.DIRECTORY)) {
      boolean[] occupied = {false};
      volume.list(
          entry.node(),
          0,
          (name, node, next) -> {
            occupied[0] = true;
            return false;
          });
      if (occupied[0]) {
        throw new MintException(ErrorCode.ENOTEMPTY);
      }
    }
  }

  /** Reads as much as the file has and the buffer takes, and returns that; -1 at the end. */
  public int read(long file, long position, ByteBuffer buffer) throws IOException {
    return buffer.hasRemaining() ? read(file, volume.stat(file).size(), position, buffer) : 0;
  }

  /** Does the same for a file whose present size is known, and a buffer that has room. */
  public int read(long file, long size, long position, ByteBuffer buffer) throws IOException {
    long left = size - position;
    if (left <= 0) {
      return -1;
    }
    int length = (int) Math.min(left, buffer.remaining());
    volume.read(file, position, buffer.slice(buffer.position(), length));
    buffer.position(buffer.position() + length);
    return length;
  }

  /** Shows the stored parts of a regular file from a position on, which may lie past its end. */
  public void map(long file, long position, Volume.RunVisitor visitor) throws IOException {
    if (position < volume.stat(file).size()) {
      volume.mapFile(file, position, visitor);
    }
  }

  /** Writes the rest of the buffer. A failure leaves the buffer's position where it was. */
  public int write(long file, long position, ByteBuffer buffer) throws IOException {
    int length = buffer.remaining();
    if (length > 0) {
      checkSize(position + length);
      volume.write(file, position, buffer.slice());
      buffer.position(buffer.limit());
      modified(file);
    }
    return length;
  }

  /** Cuts a regular file, or extends it with zeros. */
  public void truncate(long file, long size) throws IOException {
    checkSize(size);
    volume.truncate(file, size);
    modified(file);
  }

  /** Empties a regular file, which counts as a change also where it is empty. */
  public void empty(ResolvedName file) throws IOException {
    if (file.stat().size() > 0) {
      truncate(file.node(), 0);
    } else if (capabilities.hasTimes()) {
      changeAttributes(file.node(), stat -> stat.modified(clock.instant()));
    } else {
      modified(file.node());
    }
  }

  /** Tells those who watch that a node's contents or attributes have changed. */
  public void modified(long node) {
    if (watches != null) {
      watches.modified(node);
    }
  }

  /** Checks a file's size. A negative one stems from an overflow. */
  public void checkSize(long size) throws MintException {
    if (size < 0 || size > capabilities.maxFileSize()) {
      throw new MintException(
          ErrorCode.EFBIG,
          "file too large: " + volume.type() + " allows " + capabilities.maxFileSize() + " bytes");
    }
  }

  public void changeAttributes(long node, Consumer<Stat.Builder> change) throws IOException {
    Stat.Builder wanted = volume.stat(node).toBuilder().changed(clock.instant());
    change.accept(wanted);
    setAttributes(node, wanted.build());
  }

  /** Stores what can be set. The driver sees the node's own values for the rest. */
  public void setAttributes(long node, Stat wanted) throws IOException {
    Stat now = volume.stat(node);
    if (((now.mode() ^ wanted.mode()) & 0777) != 0) {
      xattrs.followMode(node, wanted.mode());
    }
    volume.setAttributes(
        node,
        wanted.toBuilder()
            .size(now.size())
            .allocated(now.allocated())
            .links(now.links())
            .device(now.device())
            .build());
    modified(node);
  }

  /**
   * Returns whether the device failed during a rename or removal. A file may then have two names,
   * or an open one none, unknown to the driver. Any further change could harm another file.
   */
  boolean isHalfChanged() {
    return halfChanged;
  }

  /** Renames an entry, or without {@code to} removes it. */
  private void changeNames(ResolvedName from, @Nullable ResolvedName to) throws IOException {
    listings.forget(from.parent().node());
    knownNames.forget(from.parent().node());
    try {
      if (to == null) {
        volume.remove(from.parent().node(), from.name());
      } else {
        beforeAddition(to);
        volume.rename(from.parent().node(), from.name(), to.parent().node(), to.name());
      }
    } catch (IOException e) {
      halfChanged |= Failures.canStrikeHalfway(e);
      throw e;
    }
    if (watches != null) {
      watches.removed(from, "");
      if (to != null && to.exists() && to.node() != from.node()) {
        watches.removed(to, newSpelling(to));
      }
    }
    if (to != null) {
      ResolvedName moved = added(to.parent().child(to.name(), from.node(), from.stat()));
      if (moved.is(NodeType.DIRECTORY)) {
        open.afterMove(moved);
      }
    }
  }

  private void beforeAddition(ResolvedName entry) {
    if (entry.exists()) {
      knownNames.forget(entry.parent().node());
    }
    listings.forget(entry.parent().node());
    open.beforeAddition(entry.parent().node());
  }

  private ResolvedName added(ResolvedName entry) {
    if (watches != null && watches.covers(entry.parent().node())) {
      watches.added(entry.parent().node(), newSpelling(entry), entry.node());
    }
    return entry;
  }

  /** Returns how a new name is listed. Beyond ASCII, only the driver knows its capitals. */
  private String newSpelling(ResolvedName entry) {
    String name = entry.name();
    if (!capabilities.has(Feature.UPPER_CASE_NAMES)) {
      return name;
    }
    try {
      return name.chars().allMatch(c -> c < 0x80)
          ? name.toUpperCase(Locale.ROOT)
          : storedName(entry);
    } catch (IOException e) {
      return name; // The change has been made, and any spelling finds the file.
    }
  }

  private boolean isRespelling(ResolvedName from, ResolvedName to) {
    return capabilities.has(Feature.IGNORES_CASE)
        && from.parent().node() == to.parent().node()
        && !from.name().equals(to.name())
        && (!capabilities.has(Feature.HARD_LINKS) || from.name().equalsIgnoreCase(to.name()));
  }

  private void nameGone(long node) throws IOException {
    listings.forget(node);
    knownNames.forget(node);
    if (volume.stat(node).links() > 0) {
      return;
    }
    if (watches != null) {
      watches.gone(node);
    }
    if (open.isHeld(node)) {
      open.addOrphan(node);
    } else {
      volume.release(node);
    }
  }

  /** Checks that the volume can hold a new node, and returns what the driver is given. */
  private Stat initial(Stat attributes, @Nullable String target) throws MintException {
    if (target != null) {
      require(Feature.SYMLINKS, "symbolic links");
      if (target.isEmpty()) {
        throw new MintException(ErrorCode.ENOENT, "a symbolic link needs a target");
      }
      return attributes.toBuilder().links(1).build();
    }
    if (attributes.type() == NodeType.DIRECTORY) {
      require(Feature.DIRECTORIES, "directories");
    } else if (attributes.type() != NodeType.FILE) {
      require(Feature.SPECIAL_FILES, "special files");
      checkDevice(attributes);
    }
    return attributes.toBuilder().size(0).allocated(0).links(1).build();
  }

  private void checkVacant(ResolvedName entry) throws MintException {
    if (entry.exists()) {
      throw new MintException(ErrorCode.EEXIST);
    }
    checkLength(entry.name());
  }

  private void checkDevice(Stat stat) throws MintException {
    boolean large = capabilities.has(Feature.LARGE_DEVICE_NUMBERS);
    if (large ? stat.device() >>> Integer.SIZE != 0 : stat.minor() > 0xFF) {
      throw new MintException(
          ErrorCode.EINVAL,
          large
              ? "a device's number has at most 32 bits"
              : "on " + volume.type() + " a minor device number ends at 255");
    }
  }

  private void checkLength(String name) throws MintException {
    if (name.length() > capabilities.maxNameLength()) {
      throw new MintException(
          ErrorCode.ENAMETOOLONG,
          "name too long: this "
              + volume.type()
              + " volume allows "
              + capabilities.maxNameLength()
              + " characters");
    }
  }

  private void require(Feature feature, String what) throws MintException {
    if (!capabilities.has(feature)) {
      throw new MintException(ErrorCode.ENOSYS, volume.type() + " does not support " + what);
    }
  }
}
