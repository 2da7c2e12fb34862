package dev.mintfs.cli.files;

import dev.mintfs.cli.frame.Arguments;
import dev.mintfs.cli.frame.Context;
import dev.mintfs.cli.frame.Owners;
import dev.mintfs.cli.frame.Syntax;
import dev.mintfs.cli.frame.UsageException;
import dev.mintfs.xfs.Feature;
import java.io.IOException;

/** {@code mintfs chown}. */
public final class Chown extends FileCommand {
  private static final int KEEP = -1;

  /** Makes the command. */
  public Chown() {
    super(true);
  }

  @Override
  public Syntax bareSyntax() {
    return Syntax.of("chown", "Change the owners and groups of files.")
        .operands("OWNER", "PATH...")
        .options(AttributeChange.RECURSIVE)
        .detail("OWNER is UID, UID:GID or :GID, in numbers; root is 0.")
        .example("-R 1000:100 /home/ast");
  }

  @Override
  public void run(Workspace workspace, Arguments arguments, Context context) throws IOException {
    String[] parts = arguments.operand(0).split(":", 2);
    int uid = id(parts[0]);
    int gid = parts.length == 2 ? id(parts[1]) : KEEP;
    if (uid == KEEP && gid == KEEP) {
      throw new UsageException("OWNER names neither an owner nor a group");
    }
    workspace.image().require(Feature.POSIX_ATTRIBUTES, "owners");
    AttributeChange.apply(
        workspace,
        arguments.withoutFirstOperand().operands(),
        arguments,
        context,
        (old, wanted) ->
            wanted.uid(uid == KEEP ? old.uid() : uid).gid(gid == KEEP ? old.gid() : gid));
  }

  private static int id(String text) {
    return text.isEmpty() ? KEEP : Owners.id(text);
  }
}
