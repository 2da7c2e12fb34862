package dev.mintfs.nio.image;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.hdi.Disk;
import dev.mintfs.nio.copy.SpareNames;
import dev.mintfs.nio.kernel.AttachedDisk;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.Objects;
import java.util.Set;
import java.util.zip.CRC32C;
import java.util.zip.CheckedInputStream;
import java.util.zip.CheckedOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * The sectors that a repair replaces. Version 1, in big-endian numbers:
 *
 * <pre>
 * header   "MINTUNDO", version (4 bytes), padding (2), sector size (2), sectors on the disk (8)
 * change   first sector (8), count (4, at most 64), the old sectors, the new sectors
 * ...      in rising order, and then -1 (8)
 * witness  first sector (8), count (4, at most 2048), CRC-32C of them before the repair (4)
 * ...      in rising order, and then -1 (8)
 * trailer  CRC-32C of all of the above (4)
 * </pre>
 *
 * The witnesses tell whether the rest of the disk is still as it was. The padding is what the
 * disk's last sector lacked in the image file before the repair.
 */
final class UndoFile {
  /** How a disk's sectors compare with the changes. */
  enum State {
    BEFORE,
    HALFWAY,
    AFTER,
    /** The size differs, or a sector is neither the old one nor the new. */
    FOREIGN
  }

  private static final byte[] MAGIC = "MINTUNDO".getBytes(US_ASCII);
  private static final int VERSION = 1;
  private static final long END = -1;
  private static final int MAX_CHANGE = 64;
  private static final int MAX_WITNESS = 2048;

  /** Up to this size all of a disk is witnessed, and beyond it whatever the repair has read. */
  private static final long WHOLE_DISK = 2L << 30;

  private final Path path;

  /** As in the header that was read last. */
  private int padding;

  UndoFile(Path path) {
    this.path = path;
  }

  /** Saves what the overlay is about to replace on the disk. The file appears whole and forced. */
  void write(AttachedDisk image, Overlay mended) throws IOException {
    if (Files.exists(path) && !hasMagic()) {
      throw new MintException(ErrorCode.EEXIST, "it exists, and is no undo file");
    }
    Path directory = Objects.requireNonNull(path.toAbsolutePath().getParent());
    if (!Files.isDirectory(directory)) {
      Files.createDirectories(directory);
    }
    Path spare = SpareNames.beside(path, ".tmp");
    try {
      try (FileChannel file = FileChannel.open(spare, Set.of(CREATE_NEW, WRITE), ownerOnly())) {
        CheckedOutputStream checked =
            new CheckedOutputStream(
                new BufferedOutputStream(Channels.newOutputStream(file)), new CRC32C());
        DataOutputStream out = new DataOutputStream(checked);
        writeContents(out, image, mended);
        out.writeInt((int) checked.getChecksum().getValue());
        out.flush();
        file.force(true);
      }
      Files.move(spare, path, ATOMIC_MOVE, REPLACE_EXISTING);
    } finally {
      Files.deleteIfExists(spare);
    }
    forceName(directory);
  }

  /** Returns whether the file is there, whole and of a version that we know. */
  boolean isReadable() {
    try {
      return read(null, (sector, old, fresh) -> {}, (sector, count, sum) -> {});
    } catch (IOException e) {
      return false;
    }
  }

  /** Returns whether the repaired disk included a sector that its file ended in. */
  boolean hasPartialSector() throws IOException {
    read(null, (sector, old, fresh) -> {}, (sector, count, sum) -> {});
    return padding > 0;
  }

  State compare(Disk disk) throws IOException {
    Set<State> seen = EnumSet.noneOf(State.class);
    int size = disk.sectorSize();
    read(null, (sector, old, fresh) -> {}, (sector, count, sum) -> {});
    boolean fits =
        read(
            disk,
            (sector, old, fresh) -> {
              byte[] now = sectors(disk, sector, old.length / size);
              for (int at = 0; at < now.length; at += size) {
                seen.add(
                    Arrays.equals(now, at, at + size, old, at, at + size)
                        ? State.BEFORE
                        : Arrays.equals(now, at, at + size, fresh, at, at + size)
                            ? State.AFTER
                            : State.FOREIGN);
              }
            },
            (sector, count, sum) -> {});
    if (!fits || seen.isEmpty() || seen.contains(State.FOREIGN)) {
      return State.FOREIGN;
    }
    return seen.size() > 1 ? State.HALFWAY : seen.iterator().next();
  }

  /** Returns whether the sectors that the repair left alone are still the same. */
  boolean fitsRest(Disk disk) throws IOException {
    boolean[] fits = {true};
    try (Overlay original = new Overlay(disk)) {
      return read(
              disk,
              (sector, old, fresh) -> original.write(sector, ByteBuffer.wrap(old)),
              (sector, count, sum) -> fits[0] = fits[0] && sum == checksum(original, sector, count))
          && fits[0];
    }
  }

  /** Returns whether the repair changed any sector of a range. */
  boolean touches(long first, long count) throws IOException {
    boolean[] touches = {false};
    read(
        null,
        (sector, old, fresh) -> touches[0] |= sector >= first && sector - first < count,
        (sector, length, sum) -> {});
    return touches[0];
  }

  /** Writes the old sectors. The caller has made sure that the file belongs to the disk. */
  void restore(Disk disk) throws IOException {
    read(
        disk,
        (sector, old, fresh) -> disk.write(sector, ByteBuffer.wrap(old)),
        (sector, count, sum) -> {});
    disk.force();
  }

  /** Restores the sectors, and then the length of a file that the repair made grow. */
  void restore(AttachedDisk image) throws IOException {
    restore(image.disk());
    image.restorePadding(padding);
  }

  private static void writeContents(DataOutputStream out, AttachedDisk image, Overlay mended)
      throws IOException {
    Disk disk = image.disk();
    out.write(MAGIC);
    out.writeInt(VERSION);
    out.writeShort(image.padding());
    out.writeShort(disk.sectorSize());
    out.writeLong(disk.sectors());
    mended.forEachChange(
        (sector, fresh) -> {
          int count = fresh.remaining() / disk.sectorSize();
          out.writeLong(sector);
          out.writeInt(count);
          out.write(sectors(disk, sector, count));
          out.write(sectors(mended, sector, count));
        });
    out.writeLong(END);
    boolean whole = disk.sizeInBytes() <= WHOLE_DISK;
    int step = whole ? MAX_WITNESS : Overlay.PAGE_SECTORS;
    for (long at = whole ? 0 : mended.nextPageRead(0);
        at < disk.sectors();
        at = whole ? at + step : mended.nextPageRead(at + step)) {
      int count = (int) Math.min(step, disk.sectors() - at);
      out.writeLong(at);
      out.writeInt(count);
      out.writeInt(checksum(disk, at, count));
    }
    out.writeLong(END);
  }

  /** Shows the contents, and returns true; or returns false if the disk has another size. */
  private boolean read(@Nullable Disk disk, Changes changes, Witnesses witnesses)
      throws IOException {
    if (!Files.isRegularFile(path)) {
      throw unusable("is no undo file");
    }
    try (CheckedInputStream checked =
        new CheckedInputStream(new BufferedInputStream(Files.newInputStream(path)), new CRC32C())) {
      DataInputStream in = new DataInputStream(checked);
      if (!Arrays.equals(in.readNBytes(MAGIC.length), MAGIC)) {
        throw unusable("is no undo file");
      }
      int version = in.readInt();
      if (version != VERSION) {
        throw unusable("has version " + version + ", and this mintfs reads version " + VERSION);
      }
      padding = in.readUnsignedShort();
      int size = in.readUnsignedShort();
      long sectors = in.readLong();
      requireIntact(size >= 512 && size <= 4096 && padding < size);
      if (disk != null && (size != disk.sectorSize() || sectors != disk.sectors())) {
        return false;
      }
      for (long sector; (sector = in.readLong()) != END; ) {
        byte[] old = new byte[count(in, sector, MAX_CHANGE, sectors) * size];
        byte[] fresh = new byte[old.length];
        in.readFully(old);
        in.readFully(fresh);
        changes.visit(sector, old, fresh);
      }
      for (long sector; (sector = in.readLong()) != END; ) {
        witnesses.visit(sector, count(in, sector, MAX_WITNESS, sectors), in.readInt());
      }
      requireIntact((int) checked.getChecksum().getValue() == in.readInt());
      return true;
    } catch (EOFException e) {
      throw unusable("is cut off");
    }
  }

  private int count(DataInputStream in, long sector, int most, long sectors) throws IOException {
    int count = in.readInt();
    requireIntact(count > 0 && count <= most && sector >= 0 && sector <= sectors - count);
    return count;
  }

  private void requireIntact(boolean intact) throws MintException {
    if (!intact) {
      throw unusable("is damaged");
    }
  }

  private MintException unusable(String why) {
    return new MintException(ErrorCode.EINVAL, path + " " + why);
  }

  private boolean hasMagic() throws IOException {
    if (!Files.isRegularFile(path)) {
      return false;
    }
    try (InputStream in = Files.newInputStream(path)) {
      byte[] start = in.readNBytes(MAGIC.length);
      return Arrays.equals(start, Arrays.copyOf(MAGIC, start.length));
    }
  }

  /** The file holds parts of an image that others may not be allowed to read. */
  private FileAttribute<?>[] ownerOnly() {
    return path.getFileSystem().supportedFileAttributeViews().contains("posix")
        ? new FileAttribute<?>[] {
          PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------"))
        }
        : new FileAttribute<?>[0];
  }

  private static void forceName(Path directory) throws IOException {
    FileChannel channel;
    try {
      channel = FileChannel.open(directory, READ);
    } catch (IOException e) {
      return; // Not every file system lets a directory be opened.
    }
    try (channel) {
      channel.force(true);
    }
  }

  private static int checksum(Disk disk, long sector, int count) throws IOException {
    CRC32C sum = new CRC32C();
    for (int done = 0; done < count; done += MAX_CHANGE) {
      sum.update(sectors(disk, sector + done, Math.min(MAX_CHANGE, count - done)));
    }
    return (int) sum.getValue();
  }

  private static byte[] sectors(Disk disk, long sector, int count) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(count * disk.sectorSize());
    disk.read(sector, bytes);
    return bytes.array();
  }

  @FunctionalInterface
  private interface Changes {
    void visit(long sector, byte[] old, byte[] fresh) throws IOException;
  }

  @FunctionalInterface
  private interface Witnesses {
    void visit(long sector, int count, int sum) throws IOException;
  }
}
