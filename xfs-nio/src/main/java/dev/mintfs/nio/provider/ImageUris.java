package dev.mintfs.nio.provider;

import dev.mintfs.nio.kernel.Location;
import java.io.IOException;
import java.net.URI;
import java.net.URL;
import java.nio.file.ClosedFileSystemException;
import java.nio.file.FileSystemNotFoundException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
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

  /**
   * The key of each one's image file. Weak, so that a forgotten volume in memory can be collected.
   * Guarded by the class.
   */
  private static final Map<FileSystemState, @Nullable Object> OPEN = new WeakHashMap<>();

  /** Those opened by URI, whose users may keep nothing else. Guarded by the class. */
  private static final Set<FileSystemState> KEPT = new HashSet<>();

  private ImageUris() {}

  public static void remember(FileSystemState fileSystem) {
    Object key = keyOf(fileSystem.location().image());
    synchronized (ImageUris.class) {
      OPEN.put(fileSystem, key);
    }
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
    // First as it is spelt: the image may be in a file system that no URI leads to.
    FileSystemState found = find(address);
    if (found == null && !address.startsWith(VOLUME)) {
      found = find(locationAt(address));
    }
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

  /** Where an open image was renamed or replaced, its address means the file that came last. */
  private static @Nullable FileSystemState find(String address) {
    Map<FileSystemState, @Nullable Object> keys;
    synchronized (ImageUris.class) {
      keys = new HashMap<>(OPEN);
    }
    List<FileSystemState> found = new ArrayList<>(keys.keySet());
    found.removeIf(candidate -> !address(candidate).equals(address));
    found.sort(Comparator.comparingLong(FileSystemState::serial));
    for (FileSystemState candidate : found) {
      if (Objects.equals(keys.get(candidate), keys.get(found.get(found.size() - 1)))) {
        return candidate;
      }
    }
    return null;
  }

  private static @Nullable Object keyOf(@Nullable Path image) {
    try {
      return image == null
          ? null
          : Files.readAttributes(image, BasicFileAttributes.class).fileKey();
    } catch (IOException e) {
      return null; // It is open all the same, and known by its name alone.
    }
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
    URI image = withoutDots(Objects.requireNonNull(location.image()).toAbsolutePath()).toUri();
    return image + (query.isEmpty() ? "" : "?" + String.join("&", query));
  }

  /** Keeps a {@code ..} that follows a symbolic link, since another file may be at the shortcut. */
  private static Path withoutDots(Path image) {
    Path plain = image.normalize();
    Path directory = image.getParent();
    if (plain.equals(image) || directory == null) {
      return plain;
    }
    try {
      Path real = directory.toRealPath(LinkOption.NOFOLLOW_LINKS);
      return real.equals(real.normalize()) ? plain : real.resolve(image.getFileName());
    } catch (IOException | ClosedFileSystemException e) {
      return plain;
    }
  }
}
