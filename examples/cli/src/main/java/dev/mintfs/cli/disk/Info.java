package dev.mintfs.cli.disk;

import dev.mintfs.cli.frame.Arguments;
import dev.mintfs.cli.frame.Context;
import dev.mintfs.cli.frame.Counters;
import dev.mintfs.cli.frame.ImageCommand;
import dev.mintfs.cli.frame.ImageOptions;
import dev.mintfs.cli.frame.Option;
import dev.mintfs.cli.frame.Syntax;
import dev.mintfs.hdi.PartitionTable.Scheme;
import dev.mintfs.nio.ImageInfo;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.nio.VolumeInfo;
import java.io.IOException;

/** {@code mintfs info}. */
public final class Info extends ImageCommand {
  private static final Option MAP = Option.flag("map", "Draw where used, free and bad space lies.");

  /** Makes the command. */
  public Info() {}

  @Override
  public Syntax bareSyntax() {
    return Syntax.of("info", "Describe an image, its partition table and its volumes.")
        .options(MAP, ImageOptions.JSON)
        .options(ImageOptions.OPEN)
        .example("--map");
  }

  @Override
  public boolean writes(Arguments arguments) {
    return false;
  }

  @Override
  protected int run(String name, Arguments arguments, Context context) throws IOException {
    MintImage source = ImageOptions.image(name, arguments, context).readOnly(true);
    try (Counters counters = new Counters(source, arguments, context)) {
      ImageInfo image = source.inspect();
      InfoReport report = report(name, source, image, arguments.has(MAP));
      if (arguments.has(ImageOptions.DRIVER)) {
        warnOfDoubts(name, image, context);
      }
      if (arguments.has(ImageOptions.JSON)) {
        context.out().json(report.json());
      } else {
        report.print(context.out());
      }
      counters.print();
    }
    return OK;
  }

  /** A named driver describes whatever it is given, so one line among its figures is too little. */
  private static void warnOfDoubts(String name, ImageInfo image, Context context) {
    for (VolumeInfo volume : image.volumes()) {
      if (volume.type().isPresent() && volume.problem().isPresent()) {
        String place = volume.partition() == 0 ? "" : "partition " + volume.partition() + ": ";
        context.warnIfPossible(name + ": warning: " + place + volume.problem().get());
      }
    }
  }

  private static InfoReport report(String name, MintImage source, ImageInfo image, boolean withMaps)
      throws IOException {
    InfoReport report = new InfoReport(name, image);
    for (VolumeInfo volume : image.volumes()) {
      if (image.scheme() == Scheme.NONE && volume.type().isEmpty()) {
        if (image.arrays().isEmpty()) {
          throw new IOException(volume.problem().orElse("no known file system was found"));
        }
        if (image.arrays().get(0).refusal().isPresent()) {
          continue;
        }
      }
      SpaceMap map = null;
      if (withMaps && volume.type().isPresent() && volume.problem().isEmpty()) {
        map = new SpaceMap(volume.sizeInBytes());
        // The partition that was chosen may be the member of an array that has none.
        MintImage chosen = volume.partition() > 0 ? source.partition(volume.partition()) : source;
        try (MintFileSystem fileSystem = chosen.open()) {
          fileSystem.mapSpace(map);
        }
      }
      report.add(volume, map);
    }
    return report;
  }
}
