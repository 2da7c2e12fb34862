package dev.mintfs.cli.files;

import static java.util.Objects.requireNonNull;

import dev.mintfs.cli.frame.Arguments;
import dev.mintfs.cli.frame.Context;
import dev.mintfs.cli.frame.Option;
import dev.mintfs.cli.frame.Syntax;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;

/** {@code mintfs mkdir}. */
public final class Mkdir extends FileCommand {
  private static final Option PARENTS =
      Option.flag("parents", "Make missing parents, and accept a directory that exists.")
          .letter('p');

  /** Makes the command. */
  public Mkdir() {
    super(true);
  }

  @Override
  public Syntax bareSyntax() {
    return Syntax.of("mkdir", "Make directories.")
        .operands("PATH...")
        .options(PARENTS)
        .detail("Where a number and another PATH follow it, -p is short for --partition.")
        .example("-p GAMES/DEMO");
  }

  @Override
  public void run(Workspace workspace, Arguments arguments, Context context) throws IOException {
    for (String typed : arguments.operands()) {
      Path path = workspace.path(typed);
      if (arguments.has(PARENTS)) {
        makeWithParents(path);
      } else {
        make(path);
      }
    }
  }

  private static void make(Path path) throws IOException {
    try {
      Files.createDirectory(path);
    } catch (NoSuchFileException e) {
      throw new IOException(path.getParent() + ": no such file or directory; use -p to make it", e);
    }
  }

  /** Takes back the parents if a later name is refused. */
  private static void makeWithParents(Path path) throws IOException {
    Deque<Path> made = new ArrayDeque<>();
    Path directory = requireNonNull(path.getRoot());
    try {
      for (Path name : path) {
        directory = directory.resolve(name);
        if (!Files.isDirectory(directory)) {
          made.push(Files.createDirectory(directory));
        }
      }
    } catch (IOException e) {
      try {
        for (Path parent : made) {
          Files.delete(parent);
        }
      } catch (IOException another) {
        e.addSuppressed(another);
      }
      throw e;
    }
  }
}
