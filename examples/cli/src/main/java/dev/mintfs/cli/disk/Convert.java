package dev.mintfs.cli.disk;

import dev.mintfs.cli.frame.Arguments;
import dev.mintfs.cli.frame.Command;
import dev.mintfs.cli.frame.Context;
import dev.mintfs.cli.frame.Errors;
import dev.mintfs.cli.frame.ImageOptions;
import dev.mintfs.cli.frame.Interruption;
import dev.mintfs.cli.frame.Option;
import dev.mintfs.cli.frame.Progress;
import dev.mintfs.cli.frame.Syntax;
import dev.mintfs.hdi.Container;
import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.ForeignFormats;
import dev.mintfs.hdi.ForwardingDisk;
import dev.mintfs.hdi.ImageFile;
import dev.mintfs.nio.MintImage;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Path;

/** {@code mintfs convert}. */
public final class Convert implements Command {
  private static final int SECTOR = 512;

  private static final Option SWAP =
      Option.flag("swap", "Exchange the two bytes of every word, to or from an IDE dump.");

  private static final Option FORCE = Option.flag("force", "Replace OUT if it exists.");

  /** Makes the command. */
  public Convert() {}

  @Override
  public Syntax syntax() {
    return Syntax.of("convert", "Convert to raw, .msa, .qcow2 or .vhd, unpack, or swap bytes.")
        .operands("IN", "OUT")
        .options(
            SWAP, FORCE, ImageOptions.UNPACK_LIMIT, ImageOptions.MEMBER, ImageOptions.PARTITION)
        .detail(
            "IN is recognised by its content, also inside .gz, .xz, .bz2, .zst or .zip. OUT is raw unless its name ends in .msa, .qcow2 or .vhd. It appears whole or not at all.")
        .detail(
            "With --member or -p, OUT gets what the array of IN holds, and -p says which array.")
        .example("demo.msa demo.st")
        .example("disk.img disk.qcow2")
        .example("--swap ide.img disk.img");
  }

  @Override
  public int run(Arguments arguments, Context context) throws IOException {
    String in = arguments.operand(0);
    String out = arguments.operand(1);
    Container container = NewImageName.containerOf(out);
    boolean ofArray = arguments.has(ImageOptions.MEMBER) || arguments.has(ImageOptions.PARTITION);
    try (MemberFiles files = new MemberFiles(arguments, context, true);
        Disk source = ofArray ? assemble(in, files, arguments) : open(in, arguments, context);
        Progress progress = new Progress("convert", true, context)) {
      if (files.includes(out)) {
        throw new IOException(out + ": that would replace a member of the array");
      }
      Interruption.Hold hold = context.interruption().hold();
      try {
        ImageFile.at(context.hostPath(out))
            .container(container)
            .replace(arguments.has(FORCE))
            .byteSwapped(arguments.has(SWAP))
            .createFrom(new Watched(source, in, progress, context.interruption()));
      } finally {
        hold.close();
      }
    } catch (FileAlreadyExistsException e) {
      String contents = contentsOf(context.hostPath(out));
      throw new IOException(out + ": already exists" + contents + "; use --force to replace it", e);
    } catch (IllegalArgumentException e) {
      throw Errors.about(in, e);
    }
    return OK;
  }

  private static Disk assemble(String name, MemberFiles files, Arguments arguments)
      throws IOException {
    try {
      return files.assembleAndWarn(name, ImageOptions.partition(arguments));
    } catch (IOException e) {
      throw Errors.about(name, e);
    }
  }

  private static String contentsOf(Path path) {
    try {
      return MintImage.at(path).describeContents().map(what -> " and holds " + what).orElse("");
    } catch (IOException noImage) {
      return "";
    }
  }

  /** Takes the bytes in the order of the file, so that only --swap changes it. */
  private static Disk open(String name, Arguments arguments, Context context) throws IOException {
    Path path = context.hostPath(name);
    try {
      ImageFile image =
          ImageFile.at(path)
              .readOnly(true)
              .byteSwapped(false)
              .sectorSize(SECTOR)
              .unpackLimit(
                  arguments.size(ImageOptions.UNPACK_LIMIT, ImageFile.DEFAULT_UNPACK_LIMIT))
              .open();
      try {
        requireSectors(image);
        return image;
      } catch (IOException e) {
        image.close();
        throw e;
      }
    } catch (IOException e) {
      throw Errors.about(name, e);
    }
  }

  private static void requireSectors(ImageFile image) throws IOException {
    String foreign = ForeignFormats.identify(image).orElse("");
    if (foreign.contains(" image")) {
      throw new IOException(foreign + ": mintfs does not read this format");
    }
    if (image.sectors() == 0 || image.remainder().length > 0) {
      throw new IOException("not a disk image: its size is no whole number of sectors");
    }
  }

  /** Shows how far a disk has been read, and fails at Ctrl-C. */
  private static final class Watched extends ForwardingDisk {
    private final Disk source;
    private final String name;
    private final Progress progress;
    private final Interruption interruption;

    Watched(Disk source, String name, Progress progress, Interruption interruption) {
      super(source);
      this.source = source;
      this.name = name;
      this.progress = progress;
      this.interruption = interruption;
    }

    @Override
    public long skipHole(long sector) throws IOException {
      return source.skipHole(sector);
    }

    @Override
    public void read(long sector, ByteBuffer buffer) throws IOException {
      progress.update(sector * sectorSize(), sizeInBytes());
      try {
        interruption.check();
        super.read(sector, buffer);
      } catch (IOException e) {
        throw Errors.about(name, e);
      }
    }
  }
}
