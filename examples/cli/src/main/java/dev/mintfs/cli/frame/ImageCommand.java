package dev.mintfs.cli.frame;

import java.io.IOException;

/** A command whose first operand is an image. In the shell that operand is left out. */
public abstract class ImageCommand implements Command {
  /** For subclasses. */
  protected ImageCommand() {}

  /** Returns the syntax without the image. */
  public abstract Syntax bareSyntax();

  /** Returns whether this call changes the image. */
  public abstract boolean writes(Arguments arguments);

  /** Does the work. The operands are those after the image, and errors need not name it. */
  protected abstract int run(String image, Arguments arguments, Context context) throws IOException;

  @Override
  public Syntax syntax() {
    return bareSyntax().onImage();
  }

  @Override
  public final int run(Arguments arguments, Context context) throws IOException {
    String image = arguments.operand(0);
    try {
      return run(image, arguments.withoutFirstOperand(), context);
    } catch (UsageException e) {
      throw e;
    } catch (IOException | RuntimeException e) {
      throw Errors.about(image, e);
    }
  }
}
