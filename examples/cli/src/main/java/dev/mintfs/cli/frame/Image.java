package dev.mintfs.cli.frame;

import dev.mintfs.hdi.ImageFile;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.xfs.Feature;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** An open volume. A writable one keeps the process alive until it is closed. */
public final class Image implements Closeable {
  private final String name;
  private final Arguments arguments;
  private final Context context;
  private final MintFileSystem fileSystem;
  private final Interruption.@Nullable Hold hold;
  private boolean closed;

  private Image(
      String name,
      Arguments arguments,
      Context context,
      MintFileSystem fileSystem,
      Interruption.@Nullable Hold hold) {
    this.name = name;
    this.arguments = arguments;
    this.context = context;
    this.fileSystem = fileSystem;
    this.hold = hold;
  }

  /** Opens the volume that the {@link ImageOptions} choose in the image of this name. */
  public static Image open(String name, Arguments arguments, Context context, boolean writable)
      throws IOException {
    MintImage image = ImageOptions.image(name, arguments, context).readOnly(!writable);
    if (!writable) {
      return new Image(name, arguments, context, open(image, name, context), null);
    }
    Interruption.Hold hold = context.interruption().hold();
    try {
      MintFileSystem fileSystem = open(image, name, context);
      try {
        fileSystem.requireWritable();
      } catch (IOException e) {
        try (fileSystem) {
          throw e;
        }
      }
      return new Image(name, arguments, context, fileSystem, hold);
    } catch (IOException | RuntimeException | Error e) {
      hold.close();
      throw e;
    }
  }

  private static MintFileSystem open(MintImage image, String name, Context context)
      throws IOException {
    MintFileSystem fileSystem = image.open();
    for (Optional<String> damage : List.of(fileSystem.tableDamage(), fileSystem.warning())) {
      if (damage.isPresent()) {
        ImageOptions.warn(name, damage.get(), context);
      }
    }
    return fileSystem;
  }

  /** Returns the image's name as it was typed. */
  public String name() {
    return name;
  }

  /** Returns the volume. */
  public MintFileSystem fileSystem() {
    return fileSystem;
  }

  /** Returns the zone in which to show times. */
  public ZoneId zone() {
    return ImageOptions.zone(arguments, context);
  }

  /** Returns whether the volume has a feature. */
  public boolean has(Feature feature) {
    return fileSystem.capabilities().has(feature);
  }

  /** Throws unless the volume has a feature, which the error calls {@code what}. */
  public void require(Feature feature, String what) throws IOException {
    if (!has(feature)) {
      throw new IOException(fileSystem.type() + " has no " + what);
    }
  }

  /** Refuses to overwrite a file of the host that is the image or a member of its array. */
  public void requireOther(Path file) throws IOException {
    List<String> names = new ArrayList<>(arguments.all(ImageOptions.MEMBER));
    names.add(name);
    for (String own : names) {
      Path path = context.hostPath(own);
      if (Files.exists(file) && Files.exists(path) && Files.isSameFile(file, path)) {
        throw new IOException(file + ": that would overwrite the image itself");
      }
    }
  }

  /** Returns the most bytes that a compressed file may unpack to. */
  public long unpackLimit() {
    return arguments.size(ImageOptions.UNPACK_LIMIT, ImageFile.DEFAULT_UNPACK_LIMIT);
  }

  /** Syncs and closes the volume, and prints its counters if they were asked for. */
  @Override
  public synchronized void close() throws IOException {
    if (closed) {
      return;
    }
    closed = true;
    try {
      fileSystem.close();
    } finally {
      if (hold != null) {
        hold.close();
      }
    }
    if (arguments.has(ImageOptions.STATS)) {
      Counters.print(fileSystem.cacheStats(), context);
    }
  }
}
