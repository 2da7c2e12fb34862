package dev.mintfs.hdi;

import static java.util.Objects.requireNonNull;

import dev.mintfs.hdi.container.ContainerFormat;
import dev.mintfs.hdi.container.ContainerFormat.Access;
import dev.mintfs.hdi.container.ContainerFormat.Payload;
import dev.mintfs.hdi.container.Containers;
import dev.mintfs.hdi.host.BlockDevice;
import dev.mintfs.hdi.host.ByteStore;
import dev.mintfs.hdi.host.OpenImages;
import dev.mintfs.hdi.host.StoreDisk;
import dev.mintfs.hdi.sector.Sectors;
import dev.mintfs.hdi.sector.SwappedDisk;
import dev.mintfs.hdi.table.ByteSwapGuess;
import dev.mintfs.hdi.table.SectorSizeGuess;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Peels an image file: compression, container, offset, byte order, sector size. */
final class ImageOpener {
  private final ImageFile.Builder settings;
  private final Path path;
  private Packing packing = Packing.NONE;
  private Container container = Container.RAW;
  private @Nullable String readOnlyReason;

  ImageOpener(ImageFile.Builder settings) {
    this.settings = settings;
    this.path = settings.path;
  }

  ImageFile open() throws IOException {
    ByteStore store = openFile();
    try {
      boolean device = BlockDevice.isOne(path);
      if (!device) {
        store = unpacked(store);
        store = decoded(store);
      }
      return toImage(store, device);
    } catch (IOException | RuntimeException e) {
      store.closeAfter(e);
      throw e;
    }
  }

  /** A file of a kind that is never written opens where writing is refused. */
  private ByteStore openFile() throws IOException {
    try {
      return OpenImages.open(path, !settings.readOnly, settings.unpackLimit);
    } catch (FileSystemException refusal) {
      if (settings.readOnly || !settings.unpack) {
        throw refusal;
      }
      ByteStore file = OpenImages.open(path, false, settings.unpackLimit);
      try {
        if (Containers.isOnlyRead(file) && !BlockDevice.isOne(path)) {
          return file;
        }
      } catch (IOException e) {
        refusal.addSuppressed(e);
      }
      file.closeAfter(refusal);
      throw refusal;
    }
  }

  private ByteStore unpacked(ByteStore file) throws IOException {
    packing = settings.unpack ? Containers.packingOf(file) : Packing.NONE;
    return packing == Packing.NONE
        ? file
        : requireNonNull(unwrap(file, Containers.formatOf(packing)));
  }

  private ByteStore decoded(ByteStore file) throws IOException {
    for (Container candidate : Containers.candidatesFor(file, settings.offset)) {
      ByteStore contents = unwrap(file, Containers.formatOf(candidate));
      if (contents != null) {
        container = candidate;
        return contents;
      }
    }
    return file;
  }

  /** Returns what a file wraps, or null if it is not of the format after all. */
  private @Nullable ByteStore unwrap(ByteStore file, ContainerFormat format) throws IOException {
    Payload payload =
        format.open(file, new Access(path, !isReadOnly(), settings.unpackLimit, settings.offset));
    if (payload == null) {
      return null;
    }
    if (readOnlyReason == null) {
      readOnlyReason = payload.readOnlyReason();
    }
    return payload.bytes();
  }

  private ImageFile toImage(ByteStore store, boolean device) throws IOException {
    if (settings.offset > 0 && settings.offset >= store.size()) {
      throw new IOException(
          "offset " + settings.offset + " is outside the image of " + store.size() + " bytes");
    }
    Disk probe = new StoreDisk("", store, settings.offset, Sectors.MIN_SIZE, true, false);
    boolean swapped = settings.byteSwapped != null && settings.byteSwapped;
    int sectorSize = device ? BlockDevice.sectorSize(path) : Sectors.MIN_SIZE;
    try {
      if (settings.byteSwapped == null) {
        swapped = ByteSwapGuess.isSwapped(probe);
      }
      if (settings.sectorSize == 0) {
        sectorSize = SectorSizeGuess.of(swapped ? new SwappedDisk(probe) : probe, sectorSize);
      }
    } catch (IOException e) {
      // A bad sector must not hide the rest. Whoever needs it gets the error again.
    }
    StoreDisk disk =
        new StoreDisk(
            path.toString(),
            store,
            settings.offset,
            settings.sectorSize == 0 ? sectorSize : settings.sectorSize,
            isReadOnly(),
            settings.sync || device,
            settings.partialSector);
    return new ImageFile(disk, container, packing, swapped, readOnlyReason);
  }

  private boolean isReadOnly() {
    return settings.readOnly || readOnlyReason != null;
  }
}
