package dev.mintfs.xfs;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A mounted volume. A driver implements the operations that its {@link Capabilities} declare.
 *
 * <p><b>Nodes.</b> A node is a number of the driver's choice, zero or above, for a file, directory
 * or link. It stays the same from mount to unmount, also through a rename, until {@link #release}.
 *
 * <p><b>Threads.</b> Calls that only read may run in parallel. A call that changes anything, and
 * {@link #sync}, runs alone.
 *
 * <p><b>What the kernel has checked.</b> The volume is writable and declares the feature. Nodes
 * exist and have the right type. Names are not empty, {@code .} or {@code ..}, and hold no {@code
 * /} or NUL. A name to be made is free and at most {@link Capabilities#maxNameLength} chars long; a
 * name to be removed exists. A directory to be removed or replaced is empty, and none moves below
 * itself. Sizes are within {@link Capabilities#maxFileSize}.
 *
 * <p><b>What the driver does.</b> It refuses names that the format cannot hold, and stamps times
 * from {@link Options#now} when it changes a file or directory, but never when it reads. An
 * operation that is refused changes nothing. Damage is reported with {@link MintException#damaged},
 * and no value from the disk sizes an allocation or a loop unchecked.
 *
 * <p><b>When the device fails.</b> The driver passes the exception on, and further calls follow.
 * After a failed {@link #rename}, {@link #linkOver} or {@link #remove}, the kernel only reads,
 * syncs, releases and unmounts.
 */
public interface Volume {
  /** Stands for no node. */
  long NONE = -1;

  /** Returns what this volume can do. */
  Capabilities capabilities();

  /** Returns the format's name for people, such as {@code FAT16} or {@code Minix V2}. */
  String type();

  /**
   * Returns the volume's geometry and state for display, in order. Keys are in camel case; values
   * are strings, numbers or booleans.
   */
  default Map<String, Object> details() throws IOException {
    return Map.of();
  }

  /**
   * Says why this volume lacks {@link Feature#WRITE}, such as by naming a feature of the format, in
   * lower case and on one line.
   */
  default Optional<String> readOnlyReason() {
    return Optional.empty();
  }

  /** Says why what is read may not be right, where no single call could fail for it. */
  default Optional<String> warning() {
    return Optional.empty();
  }

  /**
   * Returns a line for each way in which other systems will misread the volume, though it is sound.
   * The kernel passes them on when it has formatted one.
   */
  default List<String> cautions() throws IOException {
    return List.of();
  }

  /** Returns the root directory. */
  long root();

  /**
   * Shows a directory's entries, without {@code .} and {@code ..}, until the visitor declines or
   * they end. An entry that stays in place between calls is shown exactly once.
   *
   * @param cursor 0 for the start, or a value that the visitor was given
   */
  void list(long directory, long cursor, EntryVisitor visitor) throws IOException;

  /**
   * Returns the node under a name, or {@link #NONE}. By default it searches the listing, and the
   * kernel then keeps the listing of a directory in which it looks up many names.
   */
  default long lookup(long directory, String name) throws IOException {
    long[] found = {NONE};
    list(
        directory,
        0,
        (entry, node, next) -> {
          if (entry.equals(name)) {
            found[0] = node;
          }
          return found[0] == NONE;
        });
    return found[0];
  }

  /** Returns a node's attributes. */
  Stat stat(long node) throws IOException;

  /** Fills the rest of {@code buffer} from a regular file. The range lies within the file. */
  void read(long file, long position, ByteBuffer buffer) throws IOException;

  /**
   * Shows where a regular file's bytes are stored, in rising order from {@code position}, until the
   * visitor declines or the file ends. What is not shown is a hole. It fails where {@link #read}
   * would fail on damage. By default all of the file is one run in an unknown place.
   *
   * <p>With this, a copy skips holes without reading them, and the kernel need not read a file to
   * see that a repair has left it alone.
   *
   * @param position lies within the file
   */
  default void mapFile(long file, long position, RunVisitor visitor) throws IOException {
    visitor.visit(position, stat(file).size() - position, RunVisitor.UNKNOWN);
  }

  /** Returns the target of a symbolic link. */
  default String readLink(long link) throws IOException {
    throw unsupported("symbolic links");
  }

  /**
   * Returns the names of a node's extended attributes, in any order.
   *
   * <p>Names and values are those of Linux's system calls, however the format stores them. That
   * holds for the access control lists in {@code system.posix_acl_access} and {@code
   * system.posix_acl_default} too; the kernel keeps the first in step with the mode.
   */
  default List<String> listXattrs(long node) throws IOException {
    throw unsupported("extended attributes");
  }

  /** Returns the value of an extended attribute, which the caller may keep, or null without one. */
  default byte @Nullable [] getXattr(long node, String name) throws IOException {
    throw unsupported("extended attributes");
  }

  /** Returns how large the volume is and how much of it is free. */
  Space space() throws IOException;

  /** Shows what the drive is used for, in runs from its start. Shows nothing if it is unknown. */
  default void mapSpace(SpaceVisitor visitor) throws IOException {}

  /** Returns the volume's label; empty without one. */
  default String label() throws IOException {
    return "";
  }

  /** Returns the boot sector or block; empty if the format has none, or the driver cannot tell. */
  default Optional<BootCode> bootCode() throws IOException {
    return Optional.empty();
  }

  /**
   * Makes an empty regular file, a directory or a special file.
   *
   * @param initial its type, and those of its attributes that the format can hold; it has no size
   *     and one link
   * @return the new node
   */
  default long create(long directory, String name, Stat initial) throws IOException {
    throw unsupported("creating files");
  }

  /** Makes a symbolic link and returns its node. */
  default long symlink(long directory, String name, String target, Stat initial)
      throws IOException {
    throw unsupported("symbolic links");
  }

  /** Gives another name to a node that is no directory. */
  default void link(long directory, String name, long node) throws IOException {
    throw unsupported("hard links");
  }

  /**
   * Writes the rest of {@code buffer}, which is not empty, to a regular file. A gap between the old
   * end and {@code position} reads as zeros. If not all of it fits, none of it is written.
   */
  default void write(long file, long position, ByteBuffer buffer) throws IOException {
    throw unsupported("writing");
  }

  /** Cuts a regular file, or extends it with zeros. */
  default void truncate(long file, long size) throws IOException {
    throw unsupported("writing");
  }

  /**
   * Checks that a regular file of {@code size} bytes would fit. By default that takes whole free
   * blocks and nothing else.
   *
   * @param replaced a regular file whose space counts as free, or {@link #NONE}
   * @throws MintException {@link ErrorCode#ENOSPC} if it would not
   */
  default void checkRoom(long size, long replaced) throws IOException {
    long free = space().freeBytes() + (replaced == NONE ? 0 : stat(replaced).allocated());
    if (size > free) {
      throw new MintException(
          ErrorCode.ENOSPC,
          "no space left on the volume: " + size + " bytes needed, " + free + " free");
    }
  }

  /**
   * Stores the mode, owner, group, DOS flags and times of {@code wanted}, as far as the format has
   * them. Times are rounded down and clamped to its range. The other attributes in {@code wanted}
   * are the node's own.
   */
  default void setAttributes(long node, Stat wanted) throws IOException {
    throw unsupported("changing attributes");
  }

  /**
   * Adds or replaces an extended attribute. That stamps only {@link Stat#changed}.
   *
   * @param name {@code user.}, {@code trusted.}, {@code security.} or {@code system.} and more,
   *     without NUL and of at most 255 bytes in UTF-8; {@code user.} only on a regular file or
   *     directory
   * @param value up to 65,536 bytes, which the driver may keep
   * @throws MintException {@link ErrorCode#ENOSYS} for a name that the format cannot hold, {@link
   *     ErrorCode#ENOSPC} if the volume or the node has no room
   */
  default void setXattr(long node, String name, byte[] value) throws IOException {
    throw unsupported("extended attributes");
  }

  /** Removes an extended attribute that exists. That stamps only {@link Stat#changed}. */
  default void removeXattr(long node, String name) throws IOException {
    throw unsupported("extended attributes");
  }

  /**
   * Moves a name. An entry already under the new name is replaced as if by {@link #remove}; it is a
   * directory exactly if the moved node is. Both names mean one node only where they are two
   * spellings of one entry, as in a change of case.
   */
  default void rename(long fromDirectory, String fromName, long toDirectory, String toName)
      throws IOException {
    throw unsupported("renaming");
  }

  /**
   * Returns whether the driver has {@link #createUnnamed} and {@link #linkOver}. Without them, a
   * copy that replaces a file is written under a spare name and then renamed.
   */
  default boolean makesUnnamedNodes() {
    return false;
  }

  /**
   * Makes anything but a directory, without a name and with a link count of 0. It is used like a
   * node that has lost its last name, until {@link #linkOver} or {@link #release}.
   *
   * @param directory where it is meant to get a name
   * @param initial as for {@link #create}
   * @param target that of a symbolic link, and otherwise null
   */
  default long createUnnamed(long directory, Stat initial, @Nullable String target)
      throws IOException {
    throw unsupported("files without a name");
  }

  /**
   * Gives a name to a node from {@link #createUnnamed}, or with {@link Feature#HARD_LINKS} to any
   * that is no directory and has a name. An entry already under that name is replaced as if by
   * {@link #remove}; it is neither a directory nor this node. After a cut, the name stands for the
   * old node or for the new one with all that it was given before this call.
   */
  default void linkOver(long directory, String name, long node) throws IOException {
    throw unsupported("files without a name");
  }

  /**
   * Removes a name. A node that loses its last name stays usable, with a link count of 0, until
   * {@link #release}.
   */
  default void remove(long directory, String name) throws IOException {
    throw unsupported("removing");
  }

  /** Frees a node that has no name left. The kernel calls this once nobody has it open. */
  default void release(long node) throws IOException {
    throw unsupported("removing");
  }

  /** Sets the volume's label; an empty one removes it. */
  default void setLabel(String label) throws IOException {
    throw unsupported("labels");
  }

  /**
   * Takes the code from a whole boot sector or block, or from the start of one, and keeps what
   * describes the volume. On an Atari's volume, the sector is made executable.
   *
   * @param code not empty
   * @throws MintException {@link ErrorCode#EFBIG} if it does not fit
   */
  default void setBootCode(byte[] code) throws IOException {
    throw unsupported("boot code");
  }

  /** Clears the checksum by which an Atari would run the boot sector, if it has that. */
  default void disableBootCode() throws IOException {
    throw unsupported("boot code");
  }

  /**
   * Hands whatever the driver still holds back to the cache. The kernel syncs the drive afterwards,
   * and in write-through mode does both after every change.
   */
  default void sync() throws IOException {}

  /**
   * Returns whether the driver holds changes that the cache cannot write by itself, as before the
   * commit of a journal. The kernel asks after each change, and then calls {@link #sync} within a
   * few seconds, unless the user has switched background writing off or asked for a reproducible
   * image.
   */
  default boolean holdsChanges() {
    return false;
  }

  /**
   * Ends the mount, after a {@link #sync}: marks the volume clean if the driver marked it as in
   * use, and releases resident units, also if it fails. The kernel syncs the drive afterwards.
   */
  default void unmount() throws IOException {}

  private MintException unsupported(String what) {
    return new MintException(ErrorCode.ENOSYS, type() + " does not support " + what);
  }

  /** Receives the entries of a directory. */
  @FunctionalInterface
  interface EntryVisitor {
    /**
     * Takes one entry. It does not call the volume, so the driver's current unit stays valid.
     *
     * @param next the cursor at which the listing goes on after this entry
     * @return whether to go on
     */
    boolean visit(String name, long node, long next);
  }

  /** Receives the stored parts of a file. */
  @FunctionalInterface
  interface RunVisitor {
    /** The offset of bytes that do not lie on the drive just as they are read. */
    long UNKNOWN = -1;

    /**
     * Takes a run of bytes that is not empty. It does not call the volume.
     *
     * @param position where the run starts in the file
     * @param offset the bytes before it on the drive, or {@link #UNKNOWN}
     * @return whether to go on
     */
    boolean visit(long position, long length, long offset);
  }

  /** Receives the runs of a drive. */
  @FunctionalInterface
  interface SpaceVisitor {
    /** Takes the next run of bytes. It does not call the volume. */
    void visit(Space.Use use, long bytes);
  }
}
