package dev.mintfs.cli.files;

import dev.mintfs.cli.frame.Arguments;
import dev.mintfs.cli.frame.Context;
import dev.mintfs.cli.frame.CopyReport;
import dev.mintfs.cli.frame.ImageOptions;
import dev.mintfs.cli.frame.Option;
import dev.mintfs.cli.frame.Syntax;
import dev.mintfs.cli.frame.UsageException;
import dev.mintfs.nio.TreeCopy;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** {@code mintfs put}. */
public final class Put extends FileCommand {
  private static final Option SPARSE =
      Option.flag("sparse", "Store blocks of zeros as holes, where the format has them.");

  /** Makes the command. */
  public Put() {
    super(true);
  }

  @Override
  public Syntax bareSyntax() {
    return Syntax.of("put", "Copy files and directories into an image.")
        .operands("HOSTPATH...", "DEST")
        .options(SPARSE)
        .detail(
            "As cp -rp: into DEST if that is a directory, otherwise as DEST. Files are replaced. DIR/. stands for what is in DIR. A file that does not fit, or is interrupted, leaves no part of itself. A HOSTPATH of - is standard input.")
        .example("DEMO.PRG /AUTO")
        .example("build/. /");
  }

  @Override
  public void run(Workspace workspace, Arguments arguments, Context context) throws IOException {
    List<String> operands = arguments.operands();
    List<String> names = operands.subList(0, operands.size() - 1);
    String typed = operands.get(operands.size() - 1);
    if (names.size() == 1 && Spool.isStream(names.get(0))) {
      if (Files.isDirectory(workspace.path(typed)) || workspace.endsInSeparator(typed)) {
        throw new UsageException("a stream has no name, so DEST must name the file");
      }
      try (Spool spool = Spool.of(names.get(0), workspace, context)) {
        copy(List.of(spool.file()), typed, arguments, workspace, context);
      }
      return;
    }
    List<Path> sources = new ArrayList<>();
    for (String name : names) {
      if (Spool.isStream(name)) {
        throw new UsageException(name + " is a stream, and must be the only HOSTPATH");
      }
      try {
        sources.addAll(Wildcards.expand(context.hostPath(name), false));
      } catch (NoSuchFileException e) {
        throw new IOException(name + ": no such file or directory on the host", e);
      }
    }
    copy(sources, typed, arguments, workspace, context);
  }

  private static void copy(
      List<Path> sources, String typed, Arguments arguments, Workspace workspace, Context context)
      throws IOException {
    Path target = workspace.path(typed);
    try (CopyReport report = new CopyReport("put", workspace.image().name(), context)) {
      TreeCopy copier = report.copier().sparse(arguments.has(SPARSE));
      Instant epoch = ImageOptions.sourceDateEpoch(context);
      if (epoch != null) {
        copier.sourceDateEpoch(epoch);
      }
      if (sources.size() > 1
          || Files.isDirectory(target)
          || (workspace.endsInSeparator(typed) && !Files.isDirectory(sources.get(0)))) {
        Workspace.requireDirectory(target);
        copier.putInto(sources, target);
      } else {
        copier.putAs(sources.get(0), target);
      }
    }
  }
}
