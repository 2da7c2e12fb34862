package dev.mintfs.cli.disk;

import dev.mintfs.cli.frame.Arguments;
import dev.mintfs.cli.frame.Context;
import dev.mintfs.cli.frame.ImageCommand;
import dev.mintfs.cli.frame.ImageOptions;
import dev.mintfs.cli.frame.Interruption;
import dev.mintfs.cli.frame.Option;
import dev.mintfs.cli.frame.Syntax;
import dev.mintfs.nio.MintImage;
import java.io.IOException;

/** {@code mintfs undo}. */
public final class Undo extends ImageCommand {
  static final Option FILE =
      Option.value("undo-file", "FILE", "The repair's undo file (IMAGE.mintfs-undo).");

  /** Makes the command. */
  public Undo() {}

  @Override
  public Syntax bareSyntax() {
    return Syntax.of("undo", "Take the last repair back.")
        .options(FILE)
        .options(ImageOptions.OPEN)
        .detail("Also after a repair that was cut off. Refuses if the image has changed since.")
        .example("");
  }

  @Override
  public boolean writes(Arguments arguments) {
    return true;
  }

  /** Returns the image, with the undo file that the options name. */
  static MintImage image(String name, Arguments arguments, Context context) throws IOException {
    MintImage image = ImageOptions.image(name, arguments, context).keepUndo(true);
    return arguments.has(FILE) ? image.undoFile(context.hostPath(arguments.required(FILE))) : image;
  }

  @Override
  protected int run(String name, Arguments arguments, Context context) throws IOException {
    Interruption.Hold hold = context.interruption().hold();
    try {
      image(name, arguments, context).undo();
    } finally {
      hold.close();
    }
    context.out().line(name + ": as before the repair");
    return OK;
  }
}
