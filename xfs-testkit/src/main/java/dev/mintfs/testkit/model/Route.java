package dev.mintfs.testkit.model;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.mintfs.testkit.trial.FileTree;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.CopyOption;
import java.nio.file.Files;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;

/** The calls by which an {@link Operation} reaches a file: by default, those of {@link Files}. */
interface Route {
  Route PLAIN = new Route() {};

  default FileChannel open(Path file, OpenOption... options) throws IOException {
    return FileChannel.open(file, options);
  }

  default List<String> names(Path directory) throws IOException {
    return FileTree.names(directory);
  }

  default BasicFileAttributes attributes(Path file) throws IOException {
    return Files.readAttributes(file, BasicFileAttributes.class, NOFOLLOW_LINKS);
  }

  default void delete(Path file) throws IOException {
    Files.delete(file);
  }

  default void move(Path from, Path to, CopyOption... options) throws IOException {
    Files.move(from, to, options);
  }
}
