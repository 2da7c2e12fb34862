package dev.mintfs.nio.provider;

import dev.mintfs.nio.kernel.Location;
import java.net.URI;
import java.net.URL;
import java.nio.file.ClosedFileSystemException;
import java.nio.file.FileSystemNotFoundException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/**
 * URIs, and the open file systems that they name. There are two forms. People write {@code
 * mintfs:file:///disk.img?partition=2!/AUTO/A.PRG}. Nothing resolves against that, and {@code jar:}
 * would split it, so paths give {@code mintfs://~disk.img;partition=2/AUTO/A.PRG}.
 */
public final class ImageUris {
  public static final String SCHEME = "mintfs";

  private static final String SEPARATOR = "!/";
  private static final String AUTHORITY = "//";

  /** Starts the address of a volume that has no file. */
  private static final String VOLUME = "volume:";

  /** The same in an authority, where it makes a valid host name. */
  private static final String VOLUME_HOST = "volume-";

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

  static URI of(MintPath path) {
    FileSystemState fileSystem = path.state();
    String authority =
        fileSystem.location().image() == null
            ? VOLUME_HOST + fileSystem.serial()
            : UriAuthority.of(address(fileSystem));
    String text = "/" + String.join("/", path.names());
    String slash = !path.names().isEmpty() && isDirectory(path) ? "/" : "";
    return URI.create(SCHEME + ":" + AUTHORITY + authority + UriPath.of(text) + slash);
  }

  /** Returns the oldest open file system that a URI names. */
  public static FileSystemState fileSystemOf(URI uri) {
    return fileSystemIn(schemeSpecificPart(uri));
  }

  public static Path pathOf(URI uri) {
    return pathIn(schemeSpecificPart(uri));
  }

  /**
   * Takes a URL, which may have characters that a URI cannot. As for a file of the host its query
   * means nothing, unless that seems to ask for another volume.
   */
  static Path pathOf(URL url) {
    String authority = url.getAuthority();
    if (authority == null) {
      return pathIn(url.getPath());
    }
    if (url.getQuery() != null && url.getQuery().matches("(.*&)?(partition|offset)=.*")) {
      throw new IllegalArgumentException("the volume is not chosen after the path");
    }
    return pathIn(AUTHORITY + authority + url.getPath());
  }

  public static @Nullable FileSystemState find(Location location) {
    return find(address(location));
  }

  public static Location locationIn(URI uri) {
    return locationAt(addressIn(schemeSpecificPart(uri)));
  }

  private static Location locationAt(String address) {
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
          throw new IllegalArgumentException(address + ": only partition and offset can be given");
        }
      }
    }
    Path image = Path.of(URI.create(query < 0 ? address : address.substring(0, query)));
    return new Location(image.toString(), image, partition, offset, List.of());
  }

  private static FileSystemState fileSystemIn(String text) {
    String address = addressIn(text);
    FileSystemState found =
        find(address.startsWith(VOLUME) ? address : address(locationAt(address)));
    if (found == null) {
      throw new FileSystemNotFoundException(SCHEME + ":" + text);
    }
    return found;
  }

  private static Path pathIn(String text) {
    int start = text.startsWith(AUTHORITY) ? endOfAuthority(text) : text.lastIndexOf(SEPARATOR) + 1;
    if (start == 0) {
      throw new IllegalArgumentException(
          SCHEME + ":" + text + " has no '!/' before a path inside the image");
    }
    String path = UriPath.textOf(text.substring(start));
    return MintPath.parse(fileSystemIn(text), path).toAbsolutePath();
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

  private static String addressIn(String text) {
    if (text.startsWith(AUTHORITY)) {
      String authority = text.substring(AUTHORITY.length(), endOfAuthority(text));
      return authority.matches(VOLUME_HOST + "[0-9]+")
          ? VOLUME + authority.substring(VOLUME_HOST.length())
          : UriAuthority.addressIn(authority);
    }
    int separator = text.lastIndexOf(SEPARATOR);
    return separator < 0 ? text : text.substring(0, separator);
  }

  private static int endOfAuthority(String text) {
    int slash = text.indexOf('/', AUTHORITY.length());
    return slash < 0 ? text.length() : slash;
  }

  private static boolean isDirectory(MintPath path) {
    try {
      return Files.isDirectory(path);
    } catch (ClosedFileSystemException e) {
      return false;
    }
  }

  private static String schemeSpecificPart(URI uri) {
    if (!SCHEME.equalsIgnoreCase(uri.getScheme())) {
      throw new IllegalArgumentException(uri + " does not have the scheme " + SCHEME);
    }
    if (!uri.isOpaque() && (uri.getRawAuthority() == null || uri.getRawQuery() != null)) {
      throw new IllegalArgumentException(uri + " is not like mintfs:file:///disk.img!/path");
    }
    return uri.getRawSchemeSpecificPart();
  }

  private static String address(FileSystemState fileSystem) {
    Location location = fileSystem.location();
    return location.image() == null ? VOLUME + fileSystem.serial() : address(location);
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
