package dev.mintfs.cli.files;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.mintfs.cli.frame.Arguments;
import dev.mintfs.cli.frame.Context;
import dev.mintfs.cli.frame.Syntax;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** {@code mintfs mv}. */
public final class Mv extends FileCommand {

  /** Makes the command. */
  public Mv() {
    super(true);
  }

  @Override
  public Syntax bareSyntax() {
    return Syntax.of("mv", "Move or rename files and directories.")
        .operands("PATH...", "DEST")
        .detail("Into DEST if that is a directory, otherwise as DEST. Files are replaced.")
        .example("DEMO.PRG AUTO");
  }

  @Override
  public void run(Workspace workspace, Arguments arguments, Context context) throws IOException {
    List<String> operands = arguments.operands();
    List<Path> sources = workspace.expand(operands.subList(0, operands.size() - 1));
    String typed = operands.get(operands.size() - 1);
    Path target = workspace.path(typed);
    Path first = sources.get(0);
    boolean into =
        sources.size() > 1
            || (Files.isDirectory(target)
                ? !isChangeOfCase(first, target)
                : workspace.endsInSeparator(typed) && !Files.isDirectory(first));
    if (into) {
      Workspace.requireDirectory(target);
    }
    Set<Long> moved = new HashSet<>();
    for (Path source : sources) {
      context.interruption().check();
      Path name = Workspace.ownName(source, "move");
      Path to = into ? target.resolve(storedName(source, name)) : target;
      if (Files.exists(to, NOFOLLOW_LINKS) && moved.contains(Workspace.attributes(to).node())) {
        throw new FileSystemException(
            source.toString(), to.toString(), "will not replace a file that was just moved there");
      }
      moved.add(Workspace.attributes(source).node());
      Files.move(source, to, StandardCopyOption.ATOMIC_MOVE);
    }
  }

  private static boolean isChangeOfCase(Path source, Path target) throws IOException {
    return Workspace.attributes(source).node() == Workspace.attributes(target).node();
  }

  /** A move keeps the case of a name, in whichever it was typed. */
  private static Path storedName(Path source, Path typed) throws IOException {
    Path stored = source.toRealPath(NOFOLLOW_LINKS).getFileName();
    return stored == null ? typed : stored;
  }
}
