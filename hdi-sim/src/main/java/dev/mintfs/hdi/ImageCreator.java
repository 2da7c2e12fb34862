package dev.mintfs.hdi;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import dev.mintfs.hdi.container.ContainerFormat;
import dev.mintfs.hdi.container.ContainerFormat.Access;
import dev.mintfs.hdi.container.ContainerFormat.Payload;
import dev.mintfs.hdi.container.Containers;
import dev.mintfs.hdi.host.ByteStore;
import dev.mintfs.hdi.host.DraftFile;
import dev.mintfs.hdi.host.OpenImages;
import dev.mintfs.hdi.host.ScratchSpace;
import dev.mintfs.hdi.host.SparseWriter;
import dev.mintfs.hdi.host.StoreDisk;
import dev.mintfs.hdi.sector.DataChunks;
import dev.mintfs.hdi.sector.Sectors;
import dev.mintfs.hdi.sector.SwappedDisk;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Makes a new image file, blank, filled or from a disk. */
final class ImageCreator {
  private static final int CHUNK = 256 << 10;

  private final ImageFile.Builder settings;
  private final Path path;
  private final Container container;

  /** Null for a raw file, which is written in place. */
  private final @Nullable ContainerFormat format;

  private final boolean swapped;
  private final int sectorSize;

  ImageCreator(ImageFile.Builder settings) {
    if (settings.readOnly || settings.offset != 0) {
      throw new IllegalArgumentException("a new image cannot be read-only or have an offset");
    }
    this.settings = settings;
    path = settings.path;
    container = settings.container != null ? settings.container : Containers.impliedBy(path);
    format = container == Container.RAW ? null : Containers.formatOf(container);
    swapped = settings.byteSwapped != null && settings.byteSwapped;
    sectorSize = settings.sectorSize == 0 ? Sectors.MIN_SIZE : settings.sectorSize;
  }

  ImageFile create(long bytes) throws IOException {
    checkSize(bytes);
    Path target = target();
    ByteStore store;
    try (ByteStore old = lockOld(target);
        DraftFile draft = new DraftFile(target, old)) {
      if (format != null) {
        format.write(new MemoryDisk(bytes), draft.file());
      } else {
        extend(draft.file(), bytes);
      }
      store = draft.commit(settings.sync);
    }
    try {
      String reason = null;
      if (format != null) {
        Payload payload =
            requireNonNull(format.open(store, new Access(target, true, settings.unpackLimit, 0)));
        store = payload.bytes();
        reason = payload.readOnlyReason();
      }
      StoreDisk disk =
          new StoreDisk(
              path.toString(),
              store,
              0,
              sectorSize,
              reason != null,
              settings.sync,
              settings.partialSector);
      return new ImageFile(disk, container, Packing.NONE, swapped, reason);
    } catch (IOException | RuntimeException e) {
      store.closeAfter(e);
      throw e;
    }
  }

  void create(long bytes, ImageFile.Filler filler) throws IOException {
    checkSize(bytes);
    Path target = target();
    try (ByteStore old = lockOld(target);
        DraftFile draft = new DraftFile(target, old)) {
      // A container is filled as raw sectors in another file, and encoded at the end.
      try (ByteStore plain = format != null ? ScratchSpace.newFile() : null) {
        ByteStore sectors = plain != null ? plain : draft.file();
        extend(sectors, bytes);
        try (ImageFile image =
            new ImageFile(lend(sectors), Container.RAW, Packing.NONE, swapped, null)) {
          filler.fill(image);
        }
        if (format != null) {
          format.write(lend(sectors), draft.file());
        }
      }
      draft.commit(settings.sync || format != null).close();
    }
  }

  private void checkSize(long bytes) throws IOException {
    boolean anySize = settings.partialSector && bytes > 0;
    Sectors.in(anySize ? bytes - bytes % sectorSize : bytes, sectorSize);
    if (format != null) {
      format.checkSize(bytes);
    }
  }

  /** Nothing can be lost from a file without a name, so its flushes need not wait. */
  private StoreDisk lend(ByteStore draft) throws IOException {
    return new StoreDisk(
        path.toString(), new Loan(draft), 0, sectorSize, false, false, settings.partialSector);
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
      if (format != null) {
        format.write(contents, draft.file());
      } else {
        writeRaw(contents, draft.file());
      }
      draft.commit(true).close();
    }
  }

  private static void writeRaw(Disk source, ByteStore file) throws IOException {
    SparseWriter out = new SparseWriter(file);
    DataChunks chunks = new DataChunks(source, CHUNK);
    long written = 0;
    for (long number; (number = chunks.next()) >= 0; written = number * CHUNK + chunks.length()) {
      out.appendZeros(number * CHUNK - written);
      out.append(chunks.bytes(), 0, chunks.length());
    }
    out.appendZeros(source.sizeInBytes() - written);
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
    public void truncate(long size) throws IOException {
      store.truncate(size);
    }

    @Override
    public void force() throws IOException {
      store.force();
    }

    @Override
    public void close() {}
  }
}
