package dev.mintfs.nio;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.hdi.ImageFile;
import dev.mintfs.nio.image.ImageSource;
import dev.mintfs.nio.image.Settings;
import dev.mintfs.nio.kernel.Failures;
import dev.mintfs.nio.kernel.Location;
import dev.mintfs.nio.provider.ImageUris;
import dev.mintfs.xfs.Sizes;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.file.FileSystemAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The map that {@link FileSystems#newFileSystem} passes on, read into a {@link MintImage}. */
final class Environment {
  private static final List<String> KEYS =
      List.of(
          "partition",
          "offset",
          "member",
          "noArray",
          "driver",
          "unpackLimit",
          "readOnly",
          "cache",
          "writeThrough",
          "sync",
          "allowDamaged",
          "emulatePosix",
          "timezone",
          "clock",
          "create",
          "type",
          "size",
          "force",
          "from",
          "owner",
          "sourceDateEpoch");

  /** Keys by which a caller shows that it means us, whatever the file holds. */
  private static final List<String> OURS_ALONE =
      List.of("partition", "member", "driver", "type", "size", "from");

  private static final List<String> FOR_NEW_VOLUMES =
      List.of("size", "force", "from", "owner", "label");

  private final Path path;
  private final Map<String, ?> values;
  private final MintImage image;
  private boolean create;

  private Environment(Path path, Map<String, ?> values) {
    this.path = path;
    this.values = values;
    this.image = MintImage.at(path);
  }

  static MintFileSystem open(Location location, Map<String, ?> values) throws IOException {
    Environment environment = new Environment(Objects.requireNonNull(location.image()), values);
    environment.image.partition(location.partition()).offset(location.offset());
    environment.read();
    Settings settings = environment.image.settings();
    if (ImageUris.find(new ImageSource(location.image(), null).location(settings)) != null) {
      throw new FileSystemAlreadyExistsException(location.name());
    }
    MintFileSystem fileSystem = environment.open();
    ImageUris.keep(fileSystem.state());
    return fileSystem;
  }

  static MintFileSystem openOrDecline(Path path, Map<String, ?> values) throws IOException {
    Environment environment = new Environment(path, values);
    if (!Collections.disjoint(values.keySet(), OURS_ALONE)) {
      environment.read();
      return environment.open();
    }
    if (Files.notExists(path) || Files.isDirectory(path) || isZip(path)) {
      throw declined(path, null);
    }
    try {
      environment.read();
    } catch (IllegalArgumentException e) {
      throw holdsVolume(path) ? e : declined(path, e);
    }
    try {
      return environment.open();
    } catch (FileSystemException e) {
      if (Failures.coded(e).code() == ErrorCode.EMEDIUMTYPE) {
        throw declined(path, e);
      }
      throw e;
    }
  }

  private MintFileSystem open() throws IOException {
    Settings settings = image.settings();
    if (create && (settings.force || settings.from != null || !holdsVolume())) {
      return image.create();
    }
    return image.open();
  }

  /** As for zip files, {@code create} opens what is there already. */
  private boolean holdsVolume() throws IOException {
    return Files.exists(path) && holdsVolume(image);
  }

  private static boolean holdsVolume(Path path) throws IOException {
    return holdsVolume(MintImage.at(path));
  }

  private static boolean holdsVolume(MintImage image) throws IOException {
    try {
      for (VolumeInfo volume : image.inspect().volumes()) {
        if (volume.type().isPresent()) {
          return true;
        }
      }
    } catch (FileSystemException e) {
      if (Failures.coded(e).code() != ErrorCode.EMEDIUMTYPE) {
        throw e;
      }
    }
    return false;
  }

  private static boolean isZip(Path path) throws IOException {
    try (ImageFile file = ImageFile.at(path).readOnly(true).unpack(false).open()) {
      if (file.sectors() == 0) {
        return true;
      }
      ByteBuffer head = ByteBuffer.allocate(file.sectorSize());
      file.read(0, head);
      return head.getInt(0) == 0x504B0304;
    }
  }

  private static UnsupportedOperationException declined(Path path, @Nullable Exception cause) {
    return new UnsupportedOperationException(path + " is no disk image of a known format", cause);
  }

  private void read() {
    for (Map.Entry<String, ?> entry : values.entrySet()) {
      try {
        set(entry.getKey(), Objects.requireNonNull(entry.getValue()));
      } catch (DateTimeException | ArithmeticException e) {
        throw new IllegalArgumentException(entry.getKey() + ": " + e.getMessage(), e);
      }
    }
    for (String key : FOR_NEW_VOLUMES) {
      if (!create && values.containsKey(key)) {
        throw new IllegalArgumentException("the option '" + key + "' needs 'create'");
      }
    }
  }

  private void set(String key, Object value) {
    String text = value.toString();
    switch (key) {
      case "partition" -> image.partition(Math.toIntExact(number(key, text)));
      case "offset" -> image.offset(number(key, text));
      case "member" -> {
        for (Object one : value instanceof Collection<?> many ? many : List.of(value)) {
          image.member(one instanceof Path file ? file : Path.of(one.toString()));
        }
      }
      case "noArray" -> image.noArray(flag(key, text));
      case "unpackLimit" -> image.unpackLimit(number(key, text));
      case "readOnly" -> image.readOnly(flag(key, text));
      case "writeThrough" -> image.writeThrough(flag(key, text));
      case "sync" -> image.sync(flag(key, text));
      case "allowDamaged" -> image.allowDamaged(flag(key, text));
      case "emulatePosix" -> image.emulatePosix(flag(key, text));
      case "timezone" -> image.timezone(ZoneId.of(text));
      case "create" -> create = flag(key, text);
      case "driver" -> image.driver(text);
      case "type" -> image.type(text);
      case "size" -> image.size(number(key, text));
      case "force" -> image.force(flag(key, text));
      case "from" -> image.from(value instanceof Path directory ? directory : Path.of(text));
      case "owner" -> {
        if (!text.matches("[0-9]{1,9}:[0-9]{1,9}")) {
          throw new IllegalArgumentException("owner must be UID:GID, not '" + text + "'");
        }
        String[] ids = text.split(":", 2);
        image.owner(Integer.parseInt(ids[0]), Integer.parseInt(ids[1]));
      }
      case "sourceDateEpoch" ->
          image.sourceDateEpoch(
              value instanceof Instant time ? time : Instant.ofEpochSecond(number(key, text)));
      case "cache" -> {
        if (value instanceof SharedCache shared) {
          image.cache(shared);
        } else {
          image.cacheSize(number(key, text));
        }
      }
      case "clock" -> {
        if (!(value instanceof Clock clock)) {
          throw new IllegalArgumentException("clock must be a java.time.Clock");
        }
        image.clock(clock);
      }
      default -> {
        Set<String> known = image.settings().knownOptions();
        if (!known.contains(key)) {
          known.addAll(KEYS);
          throw new IllegalArgumentException(Settings.unknownOption(key, known));
        }
        image.option(key, value instanceof Charset charset ? charset.name() : text);
      }
    }
  }

  private static long number(String key, String text) {
    try {
      return Sizes.parse(text);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(key + " must be a number, not '" + text + "'", e);
    }
  }

  private static boolean flag(String key, String text) {
    if (!text.equalsIgnoreCase("true") && !text.equalsIgnoreCase("false")) {
      throw new IllegalArgumentException(key + " must be true or false, not '" + text + "'");
    }
    return text.equalsIgnoreCase("true");
  }
}
