package dev.mintfs.cli.files;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.mintfs.cli.frame.Arguments;
import dev.mintfs.cli.frame.Context;
import dev.mintfs.cli.frame.CopyReport;
import dev.mintfs.cli.frame.Interruption;
import dev.mintfs.cli.frame.Option;
import dev.mintfs.cli.frame.Syntax;
import dev.mintfs.cli.frame.UsageException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** {@code mintfs get}. */
public final class Get extends FileCommand {
  private static final Option AS =
      Option.flag("as", "Copy the one PATH as HOSTDIR, and not into it.");
  private static final Option TAR =
      Option.flag("tar", "Write a tar file in HOSTDIR's place; - is standard output.");

  /** Makes the command. */
  public Get() {
    super(false);
  }

  @Override
  public Syntax bareSyntax() {
    return Syntax.of("get", "Copy files and directories out of an image.")
        .operands("PATH...", "HOSTDIR")
        .options(AS, TAR)
        .detail(
            "Keeps times, modes, links, holes and extended attributes, and makes HOSTDIR if it is missing. The contents of / go straight into it. Device nodes are skipped with a warning. Damaged files are reported, and the rest is still copied.")
        .detail("A tar file keeps owners and devices too. One named .gz or .tgz is compressed.")
        .example("/ out")
        .example("'AUTO/*.PRG' .")
        .example("README.TXT --as new.txt")
        .example("--tar / rootfs.tar.gz");
  }

  @Override
  public void run(Workspace workspace, Arguments arguments, Context context) throws IOException {
    if (arguments.has(AS) && arguments.has(TAR)) {
      throw new UsageException(AS + " does not go with " + TAR);
    }
    List<String> operands = arguments.operands();
    List<Path> sources = workspace.expand(operands.subList(0, operands.size() - 1));
    String typed = operands.get(operands.size() - 1);
    Interruption.Hold hold = context.interruption().hold();
    CopyReport report = new CopyReport("get", workspace.image().name(), context);
    try (report) {
      if (arguments.has(TAR)) {
        pack(sources, typed, report, workspace, context);
      } else if (!arguments.has(AS)) {
        copyInto(sources, typed, report, context);
      } else if (sources.size() == 1) {
        report.copier().getAs(sources.get(0), context.hostPath(typed));
      } else {
        throw new UsageException(AS + " takes one file or directory, not " + sources.size());
      }
    } catch (IOException e) {
      if (report.isSummary(e)) {
        report.failures().end();
      }
      throw e;
    } finally {
      hold.close();
    }
  }

  private static void copyInto(List<Path> sources, String typed, CopyReport report, Context context)
      throws IOException {
    Path target = context.hostPath(typed);
    if (Files.isRegularFile(target)) {
      throw new IOException(typed + ": not a directory; use " + AS + " to replace that file");
    }
    Path first = sources.get(0);
    boolean surprising =
        sources.size() == 1
            && !typed.endsWith("/")
            && Files.notExists(target)
            && !Files.isDirectory(first, NOFOLLOW_LINKS);
    report.copier().get(sources, target);
    if (surprising) {
      context.warn(
          "made the directory "
              + typed
              + " and put "
              + first.getFileName()
              + " in it; use "
              + AS
              + " to give the file that name");
    }
  }

  private static void pack(
      List<Path> sources, String typed, CopyReport report, Workspace workspace, Context context)
      throws IOException {
    try (TarOutput tar = TarOutput.open(typed, workspace, context)) {
      try {
        report.copier().getTar(sources, tar.stream());
      } catch (IOException e) {
        if (report.isSummary(e)) {
          tar.commit();
        }
        throw e;
      }
      tar.commit();
    }
  }
}
