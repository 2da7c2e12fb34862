package dev.mintfs.cli.files;

import dev.mintfs.cli.frame.Arguments;
import dev.mintfs.cli.frame.Context;
import dev.mintfs.cli.frame.Syntax;
import dev.mintfs.xfs.Feature;
import dev.mintfs.xfs.NodeType;
import java.io.IOException;

/** {@code mintfs chmod}. */
public final class Chmod extends FileCommand {

  /** Makes the command. */
  public Chmod() {
    super(true);
  }

  @Override
  public Syntax bareSyntax() {
    return Syntax.of("chmod", "Change the Unix modes of files.")
        .operands("MODE", "PATH...")
        .options(AttributeChange.RECURSIVE)
        .operandLetters("rwxXst")
        .detail("MODE is octal, or symbolic as for chmod(1), with no umask.")
        .example("755 /bin/sh")
        .example("-R go-w /etc");
  }

  @Override
  public void run(Workspace workspace, Arguments arguments, Context context) throws IOException {
    String change = arguments.operand(0);
    Modes.apply(change, 0, false);
    workspace.image().require(Feature.POSIX_ATTRIBUTES, "Unix modes; see attrib");
    AttributeChange.apply(
        workspace,
        arguments.withoutFirstOperand().operands(),
        arguments,
        context,
        (old, wanted) ->
            wanted.mode(Modes.apply(change, old.mode(), old.type() == NodeType.DIRECTORY)));
  }
}
