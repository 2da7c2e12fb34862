package dev.mintfs.cli.files;

import dev.mintfs.cli.frame.Arguments;
import dev.mintfs.cli.frame.Context;
import dev.mintfs.cli.frame.Option;
import dev.mintfs.cli.frame.Syntax;
import dev.mintfs.xfs.Feature;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** {@code mintfs ln}. */
public final class Ln extends FileCommand {
  private static final Option SYMBOLIC =
      Option.flag("symbolic", "Make a symbolic link.").letter('s');

  /** Makes the command. */
  public Ln() {
    super(true);
  }

  @Override
  public Syntax bareSyntax() {
    return Syntax.of("ln", "Make a hard or symbolic link.")
        .operands("TARGET", "LINK")
        .options(SYMBOLIC)
        .detail("If LINK is a directory, the link is made in it, under the target's name.")
        .example("-s busybox /bin/sh");
  }

  @Override
  public void run(Workspace workspace, Arguments arguments, Context context) throws IOException {
    Path link = workspace.path(arguments.operand(1));
    Path target = workspace.path(arguments.operand(0));
    if (Files.isDirectory(link)) {
      link = link.resolve(Workspace.ownName(target, "name a link after"));
    }
    if (arguments.has(SYMBOLIC)) {
      workspace.image().require(Feature.SYMLINKS, "symbolic links");
      Files.createSymbolicLink(link, workspace.fileSystem().getPath(arguments.operand(0)));
    } else {
      workspace.image().require(Feature.HARD_LINKS, "hard links");
      Files.createLink(link, target);
    }
  }
}
