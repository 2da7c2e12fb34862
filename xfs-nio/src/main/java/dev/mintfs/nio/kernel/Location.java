package dev.mintfs.nio.kernel;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import org.jspecify.annotations.Nullable;

/**
 * Where a volume was asked for.
 *
 * @param name what messages call the image
 * @param image its file, unless it is in memory or a caller's disk
 * @param partition the number that was given, or 0
 * @param offset the bytes before the disk in the image
 */
public record Location(String name, @Nullable Path image, int partition, long offset) {
  /** Returns the key by which a tree copy knows the image among the files of the host. */
  public @Nullable Object fileKey() {
    try {
      return image == null
          ? null
          : Files.readAttributes(image, BasicFileAttributes.class).fileKey();
    } catch (IOException e) {
      return null; // An image that has lost its name is in no tree.
    }
  }

  @Override
  public String toString() {
    return name;
  }
}
