package dev.mintfs.cli.files;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.mintfs.cli.frame.Arguments;
import dev.mintfs.cli.frame.Context;
import dev.mintfs.cli.frame.Option;
import dev.mintfs.cli.frame.Syntax;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Stat;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** {@code mintfs rm}. */
public final class Rm extends FileCommand {
  private static final Option RECURSIVE =
      Option.flag("recursive", "Remove directories and all that is in them.").letter('r');
  private static final Option FORCE =
      Option.flag("force", "Pass over names that do not exist.").letter('f');

  /** Makes the command. */
  public Rm() {
    super(true);
  }

  @Override
  public Syntax bareSyntax() {
    return Syntax.of("rm", "Remove files and directories.")
        .operands("PATH...")
        .options(RECURSIVE, FORCE)
        .detail("Nothing is removed if a PATH is missing, or is a directory without -r.")
        .example("-r OLD '*.BAK'");
  }

  @Override
  public void run(Workspace workspace, Arguments arguments, Context context) throws IOException {
    List<Path> paths = new ArrayList<>();
    for (String pattern : arguments.operands()) {
      try {
        paths.addAll(workspace.expand(List.of(pattern)));
      } catch (NoSuchFileException e) {
        if (!arguments.has(FORCE)) {
          throw e;
        }
      }
    }
    for (Path path : paths) {
      Workspace.ownName(path, "remove");
      if (!arguments.has(RECURSIVE) && Workspace.attributes(path).isDirectory()) {
        throw new FileSystemException(path.toString(), null, "is a directory; use -r");
      }
    }
    Walk removal =
        new Walk(context.interruption()) {
          @Override
          void visit(Path path, Stat stat) throws IOException {
            if (stat.type() != NodeType.DIRECTORY) {
              Files.delete(path);
            }
          }

          @Override
          void leave(Path directory) throws IOException {
            Files.delete(directory);
          }
        };
    for (Path path : paths) {
      // Patterns may overlap.
      if (!Files.notExists(path, NOFOLLOW_LINKS)) {
        removal.from(path, true);
      }
    }
  }
}
