package dev.mintfs.nio.provider;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.Proxy;
import java.net.URL;
import java.net.URLConnection;
import java.net.URLStreamHandler;
import java.nio.file.ClosedFileSystemException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystemNotFoundException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.security.Permission;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Reads a URL into an open image, as a {@code file:} URL is read: a directory gives its names. */
final class ImageConnection extends URLConnection {
  private final Map<String, List<String>> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
  private @Nullable Path file;
  private byte @Nullable [] listing;
  private long modified;
  private @Nullable InputStream contents;

  private ImageConnection(URL url) {
    super(url);
  }

  static URLStreamHandler handler() {
    return new URLStreamHandler() {
      @Override
      protected URLConnection openConnection(URL url) {
        return new ImageConnection(url);
      }

      @Override
      protected URLConnection openConnection(URL url, Proxy proxy) {
        return new ImageConnection(url);
      }

      /** Keeps an image's {@code ?partition=2} in the path, or relative URLs would drop it. */
      @Override
      protected void parseURL(URL url, String spec, int start, int limit) {
        super.parseURL(url, spec, start, limit);
        String query = url.getQuery();
        if (url.getAuthority() == null && query != null && query.contains("!/")) {
          setURL(url, url.getProtocol(), "", -1, null, null, url.getFile(), null, url.getRef());
        }
      }

      /** Keeps {@code equals} and {@code hashCode} from asking a name server about an image. */
      @Override
      protected @Nullable InetAddress getHostAddress(URL url) {
        return null;
      }
    };
  }

  @Override
  public void connect() throws IOException {
    if (connected) {
      return;
    }
    try {
      describe(ImageUris.pathOf(url));
      connected = true;
    } catch (FileSystemNotFoundException | ClosedFileSystemException e) {
      throw notFound("the image is not open", e);
    } catch (NoSuchFileException | NotDirectoryException e) {
      throw notFound("no such file or directory", e);
    } catch (IllegalArgumentException e) {
      throw notFound(String.valueOf(e.getMessage()), e);
    }
  }

  @Override
  public InputStream getInputStream() throws IOException {
    connect();
    if (contents == null) {
      contents =
          listing != null
              ? new ByteArrayInputStream(listing)
              : Files.newInputStream(Objects.requireNonNull(file));
    }
    return contents;
  }

  @Override
  public Map<String, List<String>> getHeaderFields() {
    return tryToConnect() ? Collections.unmodifiableMap(headers) : Map.of();
  }

  @Override
  public @Nullable String getHeaderField(@Nullable String name) {
    List<String> values = name == null ? null : getHeaderFields().get(name);
    return values == null ? null : values.get(0);
  }

  @Override
  public long getLastModified() {
    return tryToConnect() ? modified : 0;
  }

  /** Asks for none. The default is all, which a class loader would give the image's classes. */
  @Override
  public @Nullable Permission getPermission() {
    return null;
  }

  private void describe(Path path) throws IOException {
    BasicFileAttributes attributes = Files.readAttributes(path, BasicFileAttributes.class);
    file = path;
    listing = attributes.isDirectory() ? list(path) : null;
    modified = attributes.lastModifiedTime().toMillis();
    String type = listing != null ? "text/plain" : guessContentTypeFromName(path.toString());
    long length = listing != null ? listing.length : attributes.size();
    headers.put("content-type", List.of(type == null ? "content/unknown" : type));
    headers.put("content-length", List.of(Long.toString(length)));
    headers.put(
        "last-modified",
        List.of(
            DateTimeFormatter.RFC_1123_DATE_TIME.format(
                attributes.lastModifiedTime().toInstant().atOffset(ZoneOffset.UTC))));
  }

  private boolean tryToConnect() {
    try {
      connect();
      return true;
    } catch (IOException e) {
      return false; // A header has no way to fail.
    }
  }

  private FileNotFoundException notFound(String reason, Exception cause) {
    FileNotFoundException failure = new FileNotFoundException(url + " (" + reason + ")");
    failure.initCause(cause);
    return failure;
  }

  private static byte[] list(Path directory) throws IOException {
    Set<String> lines = new TreeSet<>();
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(directory)) {
      for (Path entry : entries) {
        lines.add(entry.getFileName() + "\n");
      }
    } catch (DirectoryIteratorException e) {
      throw e.getCause();
    }
    return String.join("", lines).getBytes(UTF_8);
  }
}
