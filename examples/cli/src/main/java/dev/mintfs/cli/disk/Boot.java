package dev.mintfs.cli.disk;

import dev.mintfs.cli.frame.Arguments;
import dev.mintfs.cli.frame.Context;
import dev.mintfs.cli.frame.Counters;
import dev.mintfs.cli.frame.ImageCommand;
import dev.mintfs.cli.frame.ImageOptions;
import dev.mintfs.cli.frame.Interruption;
import dev.mintfs.cli.frame.Option;
import dev.mintfs.cli.frame.Syntax;
import dev.mintfs.cli.frame.UsageException;
import dev.mintfs.nio.MintImage;
import dev.mintfs.xfs.BootCode;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** {@code mintfs boot}. */
public final class Boot extends ImageCommand {
  /** Far more than any boot block, and far less than any image. */
  private static final int MAX_FILE = 16 << 10;

  private static final Option DISABLE =
      Option.flag("disable", "Clear an Atari's checksum, so that the code stays but does not run.");
  private static final Option EXTRACT =
      Option.flag("extract", "Write the boot sector or block to FILE.");

  /** Makes the command. */
  public Boot() {}

  @Override
  public Syntax bareSyntax() {
    return Syntax.of("boot", "Install, extract or disable boot code.")
        .operands("[FILE]")
        .options(EXTRACT, DISABLE)
        .options(ImageOptions.WRITE)
        .detail(
            "FILE is a whole boot sector, or for Minix and ext a boot block; - is standard input or output. The volume's parameters stay. On a partitioned disk the code goes beside the table, or with -p into that volume. An Atari's sector is made executable. Without FILE, says whether there is code.")
        .example("mbr.bin")
        .example("-p 1 bootsect.bin")
        .example("--extract virus.bin")
        .example("--disable");
  }

  @Override
  public boolean writes(Arguments arguments) {
    return !arguments.has(EXTRACT) && (arguments.has(DISABLE) || !arguments.operands().isEmpty());
  }

  /** Says in a few words whether there is code, and whether it would run. */
  static String describe(BootCode code) {
    return code.wouldRun()
        ? "yes, and would run"
        : code.isPresent() ? "yes, but would not run" : "none";
  }

  @Override
  protected int run(String name, Arguments arguments, Context context) throws IOException {
    String file = arguments.operands().isEmpty() ? null : arguments.operand(0);
    if (arguments.has(DISABLE) && (file != null || arguments.has(EXTRACT))) {
      throw new UsageException(DISABLE + " goes with neither FILE nor " + EXTRACT);
    } else if (arguments.has(EXTRACT) && file == null) {
      throw new UsageException(EXTRACT + " needs a FILE");
    }
    MintImage image = ImageOptions.image(name, arguments, context);
    try (Counters counters = new Counters(image, arguments, context)) {
      if (writes(arguments)) {
        change(name, image, file == null ? null : read(file, context), context);
      } else if (file != null) {
        extract(image.bootCode().bytes(), name, file, context);
      } else {
        context.out().line(name + ": boot code: " + describe(image.bootCode()));
      }
      counters.print();
    }
    return OK;
  }

  private static void change(String name, MintImage image, byte @Nullable [] code, Context context)
      throws IOException {
    Interruption.Hold hold = context.interruption().hold();
    try {
      if (code == null) {
        if (image.disableBootCode().wouldRun()) {
          ImageOptions.warn(name, "an Atari will not run the code now, but a PC would", context);
        }
        return;
      }
      BootCode installed = image.installBootCode(code);
      if (installed.isPresent() && !installed.wouldRun()) {
        ImageOptions.warn(
            name, "the code has neither a PC's signature nor an Atari's checksum", context);
      }
    } finally {
      hold.close();
    }
  }

  private static byte[] read(String file, Context context) throws IOException {
    Path path = context.hostPath(file);
    if (Files.isDirectory(path)) {
      throw new IOException(file + ": is a directory");
    }
    try (InputStream named = file.equals("-") ? null : Files.newInputStream(path)) {
      byte[] code = (named != null ? named : context.in()).readNBytes(MAX_FILE + 1);
      if (code.length > MAX_FILE) {
        throw new IOException(
            file + ": the code does not fit: it is far longer than a boot sector");
      }
      return code;
    }
  }

  private static void extract(byte[] code, String image, String file, Context context)
      throws IOException {
    if (file.equals("-")) {
      context.out().bytes(code, code.length);
      return;
    }
    Path path = context.hostPath(file);
    if (Files.exists(path)
        && (!Files.isRegularFile(path)
            || Files.size(path) > BootCode.SECTOR * 8
            || Files.size(path) % BootCode.SECTOR != 0
            || Files.isSameFile(path, context.hostPath(image)))) {
      throw new IOException(file + ": exists and is no boot sector, so it is not overwritten");
    }
    Files.write(path, code);
  }
}
