package dev.mintfs.cli.files;

import dev.mintfs.cli.frame.Arguments;
import dev.mintfs.cli.frame.Context;
import dev.mintfs.cli.frame.CopyReport;
import dev.mintfs.cli.frame.Interruption;
import dev.mintfs.cli.frame.Syntax;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** {@code mintfs get}. */
public final class Get extends FileCommand {

  /** Makes the command. */
  public Get() {
    super(false);
  }

  @Override
  public Syntax bareSyntax() {
    return Syntax.of("get", "Copy files and directories out of an image.")
        .operands("PATH...", "HOSTDIR")
        .detail(
            "Keeps times, modes, links, holes and extended attributes, and makes HOSTDIR if it is missing. The contents of / go straight into it. Device nodes are skipped with a warning. Damaged files are reported, and the rest is still copied.")
        .example("/ out")
        .example("'AUTO/*.PRG' .");
  }

  @Override
  public void run(Workspace workspace, Arguments arguments, Context context) throws IOException {
    List<String> operands = arguments.operands();
    List<Path> sources = workspace.expand(operands.subList(0, operands.size() - 1));
    Path target = context.hostPath(operands.get(operands.size() - 1));
    if (Files.isRegularFile(target)) {
      throw new IOException(
          operands.get(operands.size() - 1)
              + ": not a directory; use cat to copy under another name");
    }
    Interruption.Hold hold = context.interruption().hold();
    CopyReport report = new CopyReport("get", workspace.image().name(), context);
    try (report) {
      report.copier().get(sources, target);
    } catch (InterruptedIOException e) {
      throw e;
    } catch (IOException summary) {
      report.failures().end();
      throw summary;
    } finally {
      hold.close();
    }
  }
}
