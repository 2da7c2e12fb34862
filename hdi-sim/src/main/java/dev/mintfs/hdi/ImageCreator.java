package dev.mintfs.hdi;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Makes a new image file, blank, filled or from a disk. */
final class ImageCreator {
  private static final int CHUNK = 256 << 10;

  private final ImageFile.Builder settings;
  private final Path path;
  private final Container container;
  private final boolean swapped;
  private final int sectorSize;

  ImageCreator(ImageFile.Builder settings) {
    if (settings.readOnly || settings.offset != 0) {
      throw new IllegalArgumentException("a new image cannot be read-only or have an offset");
    }
    this.settings = settings;
    path = settings.path;
    boolean msaName = path.toString().toLowerCase(Locale.ROOT).endsWith(".msa");
    container =
        settings.container != null ? settings.container : msaName ? Container.MSA : Container.RAW;
    swapped = settings.byteSwapped != null && settings.byteSwapped;
    sectorSize = settings.sectorSize == 0 ? Sectors.MIN_SIZE : settings.sectorSize;
  }

  ImageFile create(long bytes) throws IOException {
    Sectors.in(bytes, sectorSize);
    MsaGeometry geometry = container == Container.MSA ? MsaGeometry.guess(bytes) : null;
    Path target = target();
    ByteStore store;
    try (ByteStore old = lockOld(target);
        DraftFile draft = new DraftFile(target, old)) {
      if (geometry != null) {
        draft.file().write(0, MsaTracks.encode(geometry, new byte[(int) bytes]));
      } else {
        extend(draft.file(), bytes);
      }
      store = draft.commit(settings.sync);
    }
    try {
      store = geometry == null ? store : new MsaFile(target.toRealPath(), store, geometry);
      StoreDisk disk = new StoreDisk(path.toString(), store, 0, sectorSize, false, settings.sync);
      return new ImageFile(disk, container, Packing.NONE, swapped, null);
    } catch (IOException | RuntimeException e) {
      store.closeAfter(e);
      throw e;
    }
  }

  void create(long bytes, ImageFile.Filler filler) throws IOException {
    Sectors.in(bytes, sectorSize);
    if (container == Container.MSA) {
      MsaGeometry.guess(bytes); // refuses a size that no floppy has
    }
    Path target = target();
    try (ByteStore old = lockOld(target);
        DraftFile draft = new DraftFile(target, old)) {
      // An .msa file is filled as raw sectors in another, and encoded at the end.
      try (ByteStore plain = container == Container.MSA ? ScratchSpace.newFile() : null) {
        ByteStore sectors = plain != null ? plain : draft.file();
        extend(sectors, bytes);
        try (ImageFile image =
            new ImageFile(lend(sectors), Container.RAW, Packing.NONE, swapped, null)) {
          filler.fill(image);
        }
        if (plain != null) {
          writeMsa(lend(plain), draft.file());
        }
      }
      draft.commit(settings.sync || container == Container.MSA).close();
    }
  }

  /** Nothing can be lost from a file without a name, so its flushes need not wait. */
  private StoreDisk lend(ByteStore draft) throws IOException {
    return new StoreDisk(path.toString(), new Loan(draft), 0, sectorSize, false, false);
  }

  private static void extend(ByteStore file, long bytes) throws IOException {
    SparseWriter out = new SparseWriter(file);
    out.appendZeros(bytes);
    out.finish();
  }

  void copy(Disk source) throws IOException {
    Disk contents = swapped ? new SwappedDisk(source) : source;
    Path target = target();
    try (ByteStore old = lockOld(target);
        DraftFile draft = new DraftFile(target, old)) {
      draft.discardOnExit();
      if (container == Container.MSA) {
        writeMsa(contents, draft.file());
      } else {
        writeRaw(contents, draft.file());
      }
      draft.commit(true).close();
    }
  }

  private static void writeMsa(Disk source, ByteStore file) throws IOException {
    long bytes = source.sizeInBytes();
    byte[] boot = Sectors.peek(source, 0, Sectors.MIN_SIZE).array();
    MsaGeometry stated = MsaGeometry.statedBy(boot, bytes / Sectors.MIN_SIZE);
    MsaGeometry geometry = stated != null ? stated : MsaGeometry.guess(bytes);
    byte[] data = Sectors.read(source, 0, (int) source.sectors()).array();
    file.write(0, MsaTracks.encode(geometry, data));
  }

  private static void writeRaw(Disk source, ByteStore file) throws IOException {
    SparseWriter out = new SparseWriter(file);
    byte[] chunk = new byte[CHUNK];
    for (long at = 0; at < source.sizeInBytes(); at += CHUNK) {
      int length = (int) Math.min(CHUNK, source.sizeInBytes() - at);
      source.read(at / source.sectorSize(), ByteBuffer.wrap(chunk, 0, length));
      out.append(chunk, 0, length);
    }
    out.finish();
  }

  /** Returns the file that the path leads to, having checked that it may be made. */
  private Path target() throws IOException {
    if (path.getFileSystem().isReadOnly()) {
      throw new AccessDeniedException(path.toString(), null, "its file system is read-only");
    }
    if (!Files.exists(path, NOFOLLOW_LINKS)) {
      return path;
    }
    if (!settings.replace) {
      throw new FileAlreadyExistsException(path.toString());
    }
    if (!Files.isRegularFile(path)) {
      throw new FileSystemException(path.toString(), null, "only a regular file can be replaced");
    }
    return path.toRealPath();
  }

  private @Nullable ByteStore lockOld(Path target) throws IOException {
    return settings.replace && Files.exists(target)
        ? OpenImages.open(target, true, settings.unpackLimit)
        : null;
  }

  /** A store that stays open for its owner. */
  private record Loan(ByteStore store) implements ByteStore {
    @Override
    public long size() throws IOException {
      return store.size();
    }

    @Override
    public void read(long position, ByteBuffer buffer) throws IOException {
      store.read(position, buffer);
    }

    @Override
    public void write(long position, ByteBuffer buffer) throws IOException {
      store.write(position, buffer);
    }

    @Override
    public void force() throws IOException {
      store.force();
    }

    @Override
    public void close() {}
  }
}
