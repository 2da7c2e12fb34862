package dev.mintfs.cli.frame;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.nio.MintImage;
import java.io.IOException;
import java.nio.file.Path;

/** A command whose first operand is an image. In the shell that operand is left out. */
public abstract class ImageCommand implements Command {
  private static final long UNPACKED_FOR_A_HINT = 16 << 20;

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
      IOException failure = Errors.about(image, e);
      if (MintException.codeOf(e).orElse(null) == ErrorCode.EMEDIUMTYPE
          && namesAnotherImage(arguments, context)) {
        throw new IOException(failure.getMessage() + "; name the image first", e);
      }
      if (mayLackASignature(failure, arguments)) {
        throw new IOException(
            failure.getMessage() + "; a format without a signature needs --driver NAME", e);
      }
      throw failure;
    }
  }

  /** The built-in drivers all recognise their formats, but a plug-in may not. */
  private static boolean mayLackASignature(IOException failure, Arguments arguments) {
    String message = String.valueOf(failure.getMessage());
    return arguments.has(Drivers.JAR)
        && !arguments.has(ImageOptions.DRIVER)
        && (message.contains("no known file system") || message.contains("holds a known format"));
  }

  private static boolean namesAnotherImage(Arguments arguments, Context context) {
    return arguments.withoutFirstOperand().operands().stream()
        .map(name -> context.directory().resolve(name))
        .anyMatch(path -> path.toFile().isFile() && isImage(path));
  }

  private static boolean isImage(Path path) {
    try {
      return MintImage.at(path).unpackLimit(UNPACKED_FOR_A_HINT).inspect().volumes().stream()
          .anyMatch(volume -> volume.type().isPresent());
    } catch (IOException e) {
      return false;
    }
  }
}
