package dev.mintfs.nio.kernel;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Where a volume was asked for.
 *
 * @param name what messages call the image
 * @param image its file, unless it is in memory or a caller's disk
 * @param partition the number that was given, or 0
 * @param offset the bytes before the disk in the image
 * @param members the other files of its array
 */
public record Location(
    String name, @Nullable Path image, int partition, long offset, List<Path> members) {
  /** Returns the keys by which a tree copy knows the image's files among those of the host. */
  public Set<Object> fileKeys() {
    List<Path> files = new ArrayList<>(members);
    if (image != null) {
      files.add(image);
    }
    Set<Object> keys = new HashSet<>();
    for (Path file : files) {
      try {
        Object key = Files.readAttributes(file, BasicFileAttributes.class).fileKey();
        if (key != null) {
          keys.add(key);
        }
      } catch (IOException e) {
        // An image that has lost its name is in no tree.
      }
    }
    return keys;
  }

  @Override
  public String toString() {
    return name;
  }
}
