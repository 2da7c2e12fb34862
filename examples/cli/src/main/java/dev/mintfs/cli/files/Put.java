package dev.mintfs.cli.files;

import dev.mintfs.cli.frame.Arguments;
import dev.mintfs.cli.frame.Context;
import dev.mintfs.cli.frame.CopyReport;
import dev.mintfs.cli.frame.ImageOptions;
import dev.mintfs.cli.frame.Option;
import dev.mintfs.cli.frame.Owners;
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
  private static final Option TAR =
      Option.flag("tar", "HOSTPATH is a tar file, plain or compressed: unpack it into DEST.");

  /** Makes the command. */
  public Put() {
    super(true);
  }

  @Override
  public Syntax bareSyntax() {
    return Syntax.of("put", "Copy files and directories into an image.")
        .operands("HOSTPATH...", "DEST")
        .options(SPARSE, TAR, Owners.OPTION)
        .detail(
            "As cp -rp: into DEST if that is a directory, otherwise as DEST. Files are replaced. DIR/. stands for what is in DIR. A file that does not fit, or is interrupted, leaves no part of itself. A HOSTPATH of - is standard input.")
        .detail(
            "With --tar, DEST is a directory, and owners, devices, holes and extended attributes are kept too. A tar file that is damaged, leads outside DEST or does not fit changes nothing.")
        .example("DEMO.PRG /AUTO")
        .example("build/. /")
        .example("--tar rootfs.tar.gz /");
  }

  @Override
  public void run(Workspace workspace, Arguments arguments, Context context) throws IOException {
    List<String> operands = arguments.operands();
    List<String> names = operands.subList(0, operands.size() - 1);
    String typed = operands.get(operands.size() - 1);
    if (arguments.has(TAR)) {
      if (names.size() > 1) {
        throw new UsageException(TAR + " takes one tar file");
      }
      unpack(names.get(0), workspace.path(typed), arguments, workspace, context);
      return;
    }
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

  private static void unpack(
      String name, Path directory, Arguments arguments, Workspace workspace, Context context)
      throws IOException {
    Workspace.requireDirectory(directory);
    try (CopyReport report = new CopyReport("put", workspace.image().name(), context)) {
      TreeCopy copier = copier(report, arguments, context);
      copier.unpackLimit(workspace.image().unpackLimit());
      if (name.equals("-")) {
        copier.putTar(context.tarInput(), directory);
      } else {
        copier.putTar(context.hostPath(name), directory);
      }
    }
  }

  private static TreeCopy copier(CopyReport report, Arguments arguments, Context context) {
    TreeCopy copier = report.copier().sparse(arguments.has(SPARSE));
    Instant epoch = ImageOptions.sourceDateEpoch(context);
    if (epoch != null) {
      copier.sourceDateEpoch(epoch);
    }
    Owners owners = Owners.in(arguments);
    return owners == null ? copier : copier.owner(owners.uid(), owners.gid());
  }

  private static void copy(
      List<Path> sources, String typed, Arguments arguments, Workspace workspace, Context context)
      throws IOException {
    Path target = workspace.path(typed);
    try (CopyReport report = new CopyReport("put", workspace.image().name(), context)) {
      TreeCopy copier = copier(report, arguments, context);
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
