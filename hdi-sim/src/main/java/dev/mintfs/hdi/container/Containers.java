package dev.mintfs.hdi.container;

import dev.mintfs.hdi.Container;
import dev.mintfs.hdi.Packing;
import dev.mintfs.hdi.host.ByteStore;
import dev.mintfs.hdi.sector.Sectors;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/**
 * Knows the formats by their signatures. A format's own class is loaded only when {@code formatOf}
 * is asked for it, so nothing else here may touch one.
 */
public final class Containers {
  /** The bytes at a file's start that hold every signature. */
  private static final int HEAD = 6;

  private Containers() {}

  public static Packing packingOf(ByteStore file) throws IOException {
    ByteBuffer head = file.head(HEAD);
    if (Sectors.holds(head, 0, "\037\213\010")) {
      return Packing.GZIP;
    }
    if (Sectors.holds(head, 0, "\3757zXZ\0")) {
      return Packing.XZ;
    }
    return Sectors.holds(head, 0, "PK\3\4") ? Packing.ZIP : Packing.NONE;
  }

  /** Returns the containers that a file may be, the surest first. If none opens it, it is raw. */
  public static List<Container> candidatesFor(ByteStore file) throws IOException {
    return Sectors.holds(file.head(HEAD), 0, "\016\017") ? List.of(Container.MSA) : List.of();
  }

  /** Returns the container that the name of a new file asks for. */
  public static Container impliedBy(Path path) {
    return path.toString().toLowerCase(Locale.ROOT).endsWith(".msa")
        ? Container.MSA
        : Container.RAW;
  }

  public static ContainerFormat formatOf(Packing packing) {
    return switch (packing) {
      case NONE -> throw new IllegalArgumentException("the file is not compressed");
      case GZIP -> new GzipFormat();
      case XZ -> new XzFormat();
      case ZIP -> new ZipFormat();
    };
  }

  public static ContainerFormat formatOf(Container container) {
    return switch (container) {
      case RAW -> throw new IllegalArgumentException("a raw file has no container");
      case MSA -> new MsaFormat();
    };
  }
}
