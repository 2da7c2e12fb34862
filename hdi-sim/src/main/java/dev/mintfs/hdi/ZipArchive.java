package dev.mintfs.hdi;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipInputStream;
import org.jspecify.annotations.Nullable;

/** Finds the one image in a .zip archive, among the notes and pictures that often come with it. */
final class ZipArchive {
  private static final int MAX_ENTRIES = 1000;
  private static final int NAMES_SHOWN = 3;
  private static final Set<String> IMAGE_SUFFIXES =
      Set.of("st", "msa", "img", "ima", "dsk", "raw", "hd", "hdd", "hdf", "vfd", "flp");

  /** The names of the likeliest members so far. */
  private final List<String> names = new ArrayList<>();

  private @Nullable Store image;
  private int likelihood = -1;

  private ZipArchive() {}

  static Store unpackImage(Store file, Spool spool) throws IOException {
    ZipArchive archive = new ZipArchive();
    try (ZipInputStream in = new ZipInputStream(new StoreStream(file), ISO_8859_1)) {
      int entries = 0;
      for (ZipEntry entry; (entry = next(in)) != null; ) {
        if (++entries > MAX_ENTRIES) {
          throw new ZipException("it holds more than " + MAX_ENTRIES + " files");
        }
        archive.consider(entry.getName(), spool.fill(in));
      }
      return archive.onlyImage();
    } catch (IOException | RuntimeException e) {
      if (archive.image != null) {
        archive.image.closeAfter(e);
      }
      throw e;
    }
  }

  private static @Nullable ZipEntry next(ZipInputStream in) throws IOException {
    try {
      return in.getNextEntry();
    } catch (IllegalArgumentException e) {
      throw new ZipException("a member has a malformed header");
    }
  }

  private void consider(String name, Store contents) throws IOException {
    int own = likelihood(name, contents.size());
    Store spare = contents;
    if (own > likelihood) {
      likelihood = own;
      names.clear();
      spare = image;
      image = contents;
    }
    if (own >= 0 && own == likelihood) {
      names.add(name);
    }
    if (spare != null) {
      spare.close();
    }
  }

  private static int likelihood(String name, long size) {
    // macOS stores each file's metadata under its name with "._" in front.
    if (size == 0 || name.startsWith("._", name.lastIndexOf('/') + 1)) {
      return -1;
    }
    String suffix = name.substring(name.lastIndexOf('.') + 1).toLowerCase(Locale.ROOT);
    return IMAGE_SUFFIXES.contains(suffix) ? 2 : size % Sectors.MIN_SIZE == 0 ? 1 : 0;
  }

  private Store onlyImage() throws ZipException {
    if (image == null || (likelihood == 0 && names.size() > 1)) {
      throw new ZipException("it holds no disk image");
    }
    if (names.size() > 1) {
      String shown = String.join(", ", names.subList(0, Math.min(NAMES_SHOWN, names.size())));
      throw new ZipException(
          "it holds "
              + names.size()
              + " images ("
              + shown.replaceAll("\\p{Cc}", "?")
              + (names.size() > NAMES_SHOWN ? ", ..." : "")
              + "); extract the one you want");
    }
    return image;
  }
}
