package dev.mintfs.cli.files;

import dev.mintfs.cli.frame.Arguments;
import dev.mintfs.cli.frame.Context;
import dev.mintfs.cli.frame.ImageOptions;
import dev.mintfs.cli.frame.Option;
import dev.mintfs.cli.frame.Owners;
import dev.mintfs.cli.frame.Syntax;
import dev.mintfs.cli.frame.UsageException;
import dev.mintfs.xfs.Feature;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Stat;
import java.io.IOException;
import java.time.Instant;

/** {@code mintfs mknod}. */
public final class Mknod extends FileCommand {
  private static final Option MODE =
      Option.value("mode", "MODE", "Its mode, as for chmod (644).").letter('m');

  /** Makes the command. */
  public Mknod() {
    super(true);
  }

  @Override
  public Syntax bareSyntax() {
    return Syntax.of("mknod", "Make a device or a named pipe.")
        .operands("PATH", "TYPE", "[MAJOR]", "[MINOR]")
        .options(MODE, Owners.OPTION)
        .detail(
            "TYPE is b for a block device, c or u for a character device, or p for a pipe, which has no numbers. A number with 0x before it is hexadecimal, and one with 0 octal.")
        .example("-m 600 /dev/console c 5 1")
        .example("/run/initctl p");
  }

  @Override
  public void run(Workspace workspace, Arguments arguments, Context context) throws IOException {
    NodeType type = typeOf(arguments.operand(1));
    if (arguments.operands().size() != (type == NodeType.FIFO ? 2 : 4)) {
      throw new UsageException(
          type == NodeType.FIFO
              ? "a pipe has no MAJOR or MINOR"
              : "a device needs MAJOR and MINOR");
    }
    Instant epoch = ImageOptions.sourceDateEpoch(context);
    Stat.Builder stat = Stat.builder(type).modified(epoch != null ? epoch : Instant.now());
    if (type != NodeType.FIFO) {
      stat.device(
          number("MAJOR", arguments.operand(2), 0xFFF),
          number("MINOR", arguments.operand(3), 0xFFFFF));
    }
    if (arguments.has(MODE)) {
      stat.mode(Modes.apply(arguments.required(MODE), 0666, false));
    }
    Owners owners = Owners.in(arguments);
    if (owners != null) {
      stat.uid(owners.uid()).gid(owners.gid());
    }
    workspace.image().require(Feature.SPECIAL_FILES, "devices or pipes");
    workspace.fileSystem().createNode(workspace.path(arguments.operand(0)), stat.build());
  }

  private static NodeType typeOf(String letter) {
    return switch (letter) {
      case "b" -> NodeType.BLOCK_DEVICE;
      case "c", "u" -> NodeType.CHARACTER_DEVICE;
      case "p" -> NodeType.FIFO;
      default -> throw new UsageException("TYPE is b, c, u or p, not '" + letter + "'");
    };
  }

  private static int number(String label, String text, int most) {
    if (!text.matches("0[xX][0-9a-fA-F]{1,7}|0[0-7]{0,9}|[1-9][0-9]{0,8}")
        || Integer.decode(text) > most) {
      throw new UsageException(label + " is a number from 0 to " + most + ", not '" + text + "'");
    }
    return Integer.decode(text);
  }
}
