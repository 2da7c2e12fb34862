package dev.mintfs.cli.files;

import dev.mintfs.cli.frame.Arguments;
import dev.mintfs.cli.frame.Context;
import dev.mintfs.cli.frame.Syntax;
import dev.mintfs.cli.frame.UsageException;
import dev.mintfs.xfs.Feature;
import dev.mintfs.xfs.Stat;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** {@code mintfs attrib}. */
public final class Attrib extends FileCommand {

  /** Makes the command. */
  public Attrib() {
    super(true);
  }

  @Override
  public Syntax bareSyntax() {
    return Syntax.of("attrib", "Show or change the DOS flags of files.")
        .operands("[+|-FLAGS...]", "PATH...")
        .options(AttributeChange.RECURSIVE)
        .operandLetters("rhsaHSA")
        .detail(
            "The flags are r (read-only), h (hidden), s (system) and a (archive). Note that -r clears a flag, and -R is recursive.")
        .example("+rh -a SECRET.TXT")
        .example("'*'");
  }

  @Override
  public void run(Workspace workspace, Arguments arguments, Context context) throws IOException {
    int set = 0;
    int clear = 0;
    List<String> patterns = new ArrayList<>();
    for (String word : arguments.operands()) {
      int flags = flagsOf(word);
      if (flags == 0) {
        patterns.add(word);
      } else {
        set = word.startsWith("+") ? set | flags : set & ~flags;
        clear |= flags;
      }
    }
    if (patterns.isEmpty()) {
      throw new UsageException("PATH is missing");
    }
    workspace.image().require(Feature.DOS_ATTRIBUTES, "DOS flags; see chmod");
    if (clear == 0) {
      show(workspace.expand(patterns), arguments.has(AttributeChange.RECURSIVE), context);
      return;
    }
    int lacking = set & ~workspace.image().fileSystem().capabilities().dosFlags();
    if (lacking != 0) {
      throw new IOException(
          workspace.image().fileSystem().type()
              + " cannot store +"
              + DosFlags.spell(lacking).replace("-", ""));
    }
    int keep = ~clear;
    int add = set;
    AttributeChange.apply(
        workspace,
        patterns,
        arguments,
        context,
        (old, wanted) -> wanted.dosFlags((old.dosFlags() & keep) | add));
  }

  @Override
  public boolean writes(Arguments arguments) {
    return arguments.operands().stream().anyMatch(word -> flagsOf(word) != 0);
  }

  private static int flagsOf(String word) {
    return word.startsWith("+") || word.startsWith("-") ? DosFlags.parse(word.substring(1)) : 0;
  }

  private static void show(List<Path> paths, boolean deep, Context context) throws IOException {
    Walk listing =
        new Walk(context.interruption()) {
          @Override
          void visit(Path path, Stat stat) throws IOException {
            context.out().line(DosFlags.spell(stat.dosFlags()) + " " + path);
          }
        };
    for (Path path : paths) {
      listing.from(path, deep);
    }
  }
}
