package dev.mintfs.cli.mount;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.cli.frame.Arguments;
import dev.mintfs.cli.frame.Command;
import dev.mintfs.cli.frame.Context;
import dev.mintfs.cli.frame.Errors;
import dev.mintfs.cli.frame.Image;
import dev.mintfs.cli.frame.ImageOptions;
import dev.mintfs.cli.frame.Interruption;
import dev.mintfs.cli.frame.Option;
import dev.mintfs.cli.frame.Syntax;
import dev.mintfs.xfs.Feature;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import org.jline.utils.Signals;

/** {@code mintfs mount}. */
public final class Mount implements Command {
  private static final Option READ_ONLY =
      Option.flag("read-only", "Never change the image.").letter('r');

  /** Makes the command. */
  public Mount() {}

  @Override
  public Syntax syntax() {
    return Syntax.of("mount", "Mount a volume on an empty directory, through FUSE.")
        .operands("IMAGE", "DIR")
        .options(READ_ONLY)
        .options(ImageOptions.WRITE)
        .detail(
            "Runs until Ctrl-C, SIGTERM or 'fusermount -u DIR', and then writes the last changes."
                + " The image is complete when the command has ended.")
        .example("disk.img mnt")
        .example("--read-only -p 2 atari-hd.img mnt");
  }

  @Override
  public int run(Arguments arguments, Context context) throws IOException {
    String name = arguments.operand(0);
    String directoryName = arguments.operand(1);
    Path directory =
        MountPoint.check(directoryName, context.hostPath(directoryName), context.hostPath(name));
    FuseInstallation.of(context.environment()).check();

    CountDownLatch end = new CountDownLatch(1);
    context.interruption().onEnd(end::countDown);
    Interruption.Hold hold = context.interruption().hold();
    // A signal is the usual way to finish, so the exit status must be that of the last sync.
    Map<String, Object> earlier = new HashMap<>();
    for (String signal : List.of("INT", "TERM", "HUP")) {
      earlier.put(signal, Signals.register(signal, end::countDown));
    }
    try (Image image = open(name, arguments, context)) {
      Complaints complaints =
          new Complaints(name, context::warnIfPossible, arguments.has(Option.DEBUG));
      new Session(image.fileSystem(), clock(context), complaints, Session.SYNC_INTERVAL)
          .run(context.hostPath(name), directory, end, () -> announce(arguments, context));
      return OK;
    } catch (IOException e) {
      throw Errors.about(name, e);
    } finally {
      hold.close();
      earlier.forEach(Signals::unregister);
    }
  }

  private static Image open(String name, Arguments arguments, Context context) throws IOException {
    try {
      return Image.open(name, arguments, context, !arguments.has(READ_ONLY));
    } catch (IOException e) {
      if (MintException.codeOf(e).orElse(null) != ErrorCode.EROFS) {
        throw e;
      }
      Image image = Image.open(name, arguments, context, false);
      if (image.has(Feature.WRITE)) {
        try (image) {
          throw new IOException(e.getMessage() + "; " + READ_ONLY + " mounts it as it is", e);
        }
      }
      context.warnIfPossible(name + ": mounted read-only: the driver cannot write this volume");
      return image;
    }
  }

  private static Clock clock(Context context) {
    Instant epoch = ImageOptions.sourceDateEpoch(context);
    return epoch == null ? Clock.systemUTC() : Clock.fixed(epoch, ZoneOffset.UTC);
  }

  private static void announce(Arguments arguments, Context context) {
    if (context.terminal().isOn(Context.Terminal.ERR)) {
      context.warnIfPossible(
          arguments.operand(0) + " is mounted on " + arguments.operand(1) + "; Ctrl-C unmounts it");
    }
  }
}
