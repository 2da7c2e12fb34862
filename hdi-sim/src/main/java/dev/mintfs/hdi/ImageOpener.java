package dev.mintfs.hdi;

import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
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

  /** A compressed file is never written, so it opens where writing is refused. */
  private ByteStore openFile() throws IOException {
    try {
      return OpenImages.open(path, !settings.readOnly, settings.unpackLimit);
    } catch (FileSystemException refusal) {
      if (settings.readOnly || !settings.unpack) {
        throw refusal;
      }
      ByteStore file = OpenImages.open(path, false, settings.unpackLimit);
      try {
        if (Unpacker.packingOf(file) != Packing.NONE && !BlockDevice.isOne(path)) {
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
    packing = settings.unpack ? Unpacker.packingOf(file) : Packing.NONE;
    if (packing == Packing.NONE) {
      return file;
    }
    readOnlyReason = "a compressed image is read-only; unpack it first";
    try (file) {
      return Unpacker.unpack(file, packing, settings.unpackLimit);
    }
  }

  private ByteStore decoded(ByteStore file) throws IOException {
    MsaGeometry geometry = MsaGeometry.read(file);
    if (geometry == null) {
      return file;
    }
    container = Container.MSA;
    Path real = isReadOnly() ? path : path.toRealPath();
    MsaFile msa = new MsaFile(real, file, geometry);
    if (readOnlyReason == null) {
      readOnlyReason = msa.damage();
    }
    // Better now than when all the changes are to be saved.
    if (!isReadOnly() && LocalFile.serves(real) && !Files.isWritable(real.resolveSibling("."))) {
      throw DraftFile.directoryIsReadOnly(path);
    }
    return msa;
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
            settings.sync || device);
    return new ImageFile(disk, container, packing, swapped, readOnlyReason);
  }

  private boolean isReadOnly() {
    return settings.readOnly || readOnlyReason != null;
  }
}
