package dev.mintfs.cli.files;

import dev.mintfs.cli.frame.Arguments;
import dev.mintfs.cli.frame.Context;
import dev.mintfs.cli.frame.Syntax;
import dev.mintfs.xfs.Feature;
import java.io.IOException;

/** {@code mintfs label}. */
public final class Label extends FileCommand {

  /** Makes the command. */
  public Label() {
    super(true);
  }

  @Override
  public Syntax bareSyntax() {
    return Syntax.of("label", "Show or set the volume's label.")
        .operands("[LABEL]")
        .detail("An empty LABEL removes it.")
        .example("GAMES");
  }

  @Override
  public void run(Workspace workspace, Arguments arguments, Context context) throws IOException {
    workspace.image().require(Feature.LABEL, "label");
    if (writes(arguments)) {
      workspace.fileSystem().setLabel(arguments.operand(0));
    } else {
      context.out().line(workspace.fileSystem().label());
    }
  }

  @Override
  public boolean writes(Arguments arguments) {
    return !arguments.operands().isEmpty();
  }
}
