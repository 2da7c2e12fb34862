package dev.mintfs.nio.provider;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mintfs.nio.kernel.Location;
import java.net.URI;
import java.net.URLDecoder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/**
 * URIs such as {@code mintfs:file:///disk.img?partition=2!/AUTO/A.PRG}, and the open file systems
 * that they name.
 */
public final class ImageUris {
  public static final String SCHEME = "mintfs";

  private static final String SEPARATOR = "!/";
  private static final String UNRESERVED = "-._~";

  /** Weak, so that a forgotten volume in memory can be collected. Guarded by the class. */
  private static final Set<FileSystemState> OPEN = Collections.newSetFromMap(new WeakHashMap<>());

  /** Those opened by URI, whose users may keep nothing else. Guarded by the class. */
  private static final Set<FileSystemState> KEPT = new HashSet<>();

  private ImageUris() {}

  public static synchronized void remember(FileSystemState fileSystem) {
    OPEN.add(fileSystem);
  }

  public static synchronized void keep(FileSystemState fileSystem) {
    KEPT.add(fileSystem);
  }

  static synchronized void forget(FileSystemState fileSystem) {
    OPEN.remove(fileSystem);
    KEPT.remove(fileSystem);
  }

  static URI of(FileSystemState fileSystem, List<String> names) {
    StringBuilder uri = new StringBuilder(SCHEME + ":" + address(fileSystem) + SEPARATOR);
    for (byte b : String.join("/", names).getBytes(UTF_8)) {
      if (b > 0 && (Character.isLetterOrDigit(b) || b == '/' || UNRESERVED.indexOf(b) >= 0)) {
        uri.append((char) b);
      } else {
        uri.append('%').append(HexFormat.of().withUpperCase().toHexDigits(b));
      }
    }
    return URI.create(uri.toString());
  }

  /** Returns the oldest open file system that a URI names. */
  public static @Nullable FileSystemState find(URI uri) {
    String address = addressIn(uri);
    return find(address.startsWith("volume:") ? address : address(locationIn(uri)));
  }

  public static @Nullable FileSystemState find(Location location) {
    return find(address(location));
  }

  public static Location locationIn(URI uri) {
    String address = addressIn(uri);
    int query = address.indexOf('?', Math.max(0, address.lastIndexOf(SEPARATOR)));
    int partition = 0;
    long offset = 0;
    if (query >= 0) {
      for (String parameter : address.substring(query + 1).split("&", -1)) {
        String value = parameter.substring(parameter.indexOf('=') + 1);
        if (parameter.startsWith("partition=")) {
          partition = Integer.parseInt(value);
        } else if (parameter.startsWith("offset=")) {
          offset = Long.parseLong(value);
        } else {
          throw new IllegalArgumentException(uri + ": only partition and offset can be given");
        }
      }
    }
    Path image = Path.of(URI.create(query < 0 ? address : address.substring(0, query)));
    return new Location(image.toString(), image, partition, offset, List.of());
  }

  public static String pathIn(URI uri) {
    String text = schemeSpecificPart(uri);
    int separator = text.lastIndexOf(SEPARATOR);
    if (separator < 0) {
      throw new IllegalArgumentException(uri + " has no '!/' before a path inside the image");
    }
    return URLDecoder.decode(text.substring(separator + 1).replace("+", "%2B"), UTF_8);
  }

  private static @Nullable FileSystemState find(String address) {
    List<FileSystemState> all;
    synchronized (ImageUris.class) {
      all = new ArrayList<>(OPEN);
    }
    FileSystemState oldest = null;
    for (FileSystemState candidate : all) {
      if (address(candidate).equals(address)
          && (oldest == null || candidate.serial() < oldest.serial())) {
        oldest = candidate;
      }
    }
    return oldest;
  }

  private static String addressIn(URI uri) {
    String text = schemeSpecificPart(uri);
    int separator = text.lastIndexOf(SEPARATOR);
    return separator < 0 ? text : text.substring(0, separator);
  }

  private static String schemeSpecificPart(URI uri) {
    if (!SCHEME.equalsIgnoreCase(uri.getScheme())) {
      throw new IllegalArgumentException(uri + " does not have the scheme " + SCHEME);
    }
    return uri.getRawSchemeSpecificPart();
  }

  private static String address(FileSystemState fileSystem) {
    Location location = fileSystem.location();
    return location.image() == null ? "volume:" + fileSystem.serial() : address(location);
  }

  private static String address(Location location) {
    List<String> query = new ArrayList<>();
    if (location.partition() != 0) {
      query.add("partition=" + location.partition());
    }
    if (location.offset() != 0) {
      query.add("offset=" + location.offset());
    }
    URI image = Objects.requireNonNull(location.image()).toAbsolutePath().normalize().toUri();
    return image + (query.isEmpty() ? "" : "?" + String.join("&", query));
  }
}
