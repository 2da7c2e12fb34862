package dev.mintfs.cli.files;

import dev.mintfs.cli.frame.Arguments;
import dev.mintfs.cli.frame.Context;
import dev.mintfs.cli.frame.Syntax;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;

/** {@code mintfs cat}. */
public final class Cat extends FileCommand {
  private static final int BUFFER = 256 << 10;

  /** Makes the command. */
  public Cat() {
    super(false);
  }

  @Override
  public Syntax bareSyntax() {
    return Syntax.of("cat", "Print files.").operands("PATH...").example("README.TXT");
  }

  @Override
  public void run(Workspace workspace, Arguments arguments, Context context) throws IOException {
    byte[] buffer = new byte[BUFFER];
    for (Path path : workspace.expand(arguments.operands())) {
      if (Files.isDirectory(path)) {
        throw new FileSystemException(path.toString(), null, "is a directory; use ls or get");
      }
      try (InputStream in = Files.newInputStream(path)) {
        for (int length; (length = in.read(buffer)) >= 0; ) {
          context.interruption().check();
          context.out().bytes(buffer, length);
        }
      }
    }
  }
}
