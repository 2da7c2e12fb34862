package dev.mintfs.hdi.container;

import dev.mintfs.hdi.host.ByteStore;
import dev.mintfs.hdi.host.ScratchSpace;
import dev.mintfs.hdi.sector.Sectors;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.zip.ZipException;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;

/** Finds the one image in a .zip archive, among the notes and pictures that often come with it. */
final class ZipFormat extends CompressedFormat {
  private static final int NAMES_SHOWN = 3;
  private static final Set<String> IMAGE_SUFFIXES =
      Set.of("st", "msa", "img", "ima", "dsk", "raw", "hd", "hdd", "hdf", "vfd", "flp");

  /** An image of the plainer kinds above is preferred to these. */
  private static final Set<String> CONTAINER_SUFFIXES =
      Set.of("dim", "stx", "imd", "qcow2", "vhd", "fdi", "hdi", "nhd");

  ZipFormat() {
    super("zip");
  }

  @Override
  ByteStore unpack(ByteStore file, ScratchSpace scratch) throws IOException {
    try (ZipArchive archive = new ZipArchive(file)) {
      return archive.unpack(imageAmong(archive.members()), scratch);
    }
  }

  private static ZipArchiveEntry imageAmong(List<ZipArchiveEntry> members) throws ZipException {
    List<ZipArchiveEntry> likeliest = new ArrayList<>();
    int best = 0;
    for (ZipArchiveEntry member : members) {
      int own = likelihood(member.getName(), member.getSize());
      if (own > best) {
        best = own;
        likeliest.clear();
      }
      if (own == best) {
        likeliest.add(member);
      }
    }
    if (likeliest.size() == 1) {
      return likeliest.get(0);
    }
    throw best == 0 ? new ZipException("it holds no disk image") : several(likeliest);
  }

  private static int likelihood(String name, long size) {
    // macOS stores each file's metadata under its name with "._" in front.
    if (size == 0 || name.startsWith("._", name.lastIndexOf('/') + 1)) {
      return -1;
    }
    String suffix = name.substring(name.lastIndexOf('.') + 1).toLowerCase(Locale.ROOT);
    if (IMAGE_SUFFIXES.contains(suffix)) {
      return 3;
    }
    return CONTAINER_SUFFIXES.contains(suffix) ? 2 : size % Sectors.MIN_SIZE == 0 ? 1 : 0;
  }

  private static ZipException several(List<ZipArchiveEntry> images) {
    List<String> names = images.stream().limit(NAMES_SHOWN).map(ZipArchiveEntry::getName).toList();
    return new ZipException(
        "it holds "
            + images.size()
            + " images ("
            + String.join(", ", names).replaceAll("\\p{Cc}", "?")
            + (images.size() > NAMES_SHOWN ? ", ..." : "")
            + "); extract the one you want");
  }
}
