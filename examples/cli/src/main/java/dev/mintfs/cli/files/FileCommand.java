package dev.mintfs.cli.files;

import dev.mintfs.cli.frame.Arguments;
import dev.mintfs.cli.frame.Context;
import dev.mintfs.cli.frame.Image;
import dev.mintfs.cli.frame.ImageCommand;
import dev.mintfs.cli.frame.ImageOptions;
import dev.mintfs.cli.frame.Syntax;
import java.io.IOException;

/** A command that works on an open volume, which the shell keeps open from one to the next. */
public abstract class FileCommand extends ImageCommand {
  private final boolean mayWrite;

  FileCommand(boolean mayWrite) {
    this.mayWrite = mayWrite;
  }

  @Override
  public boolean writes(Arguments arguments) {
    return mayWrite;
  }

  /** Does the work. The operands are those after the image, and errors need not name it. */
  public abstract void run(Workspace workspace, Arguments arguments, Context context)
      throws IOException;

  @Override
  protected final int run(String name, Arguments arguments, Context context) throws IOException {
    try (Image image = Image.open(name, arguments, context, writes(arguments))) {
      run(new Workspace(image, "/"), arguments, context);
    }
    return OK;
  }

  @Override
  public final Syntax syntax() {
    return super.syntax().options(mayWrite ? ImageOptions.WRITE : ImageOptions.OPEN);
  }
}
