package dev.mintfs.cli.mount;

import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A directory's names at one moment, so that positions hold while a program removes what it reads.
 *
 * @param names the two dot entries and the rest
 * @param damage what cut the list short, to be reported after the names before it
 */
record DirectorySnapshot(List<String> names, @Nullable IOException damage) {

  static DirectorySnapshot of(Path directory) throws IOException {
    List<String> names = new ArrayList<>(List.of(".", ".."));
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(directory)) {
      for (Path entry : entries) {
        names.add(String.valueOf(entry.getFileName()));
      }
    } catch (DirectoryIteratorException e) {
      return new DirectorySnapshot(names, e.getCause());
    }
    return new DirectorySnapshot(names, null);
  }
}
