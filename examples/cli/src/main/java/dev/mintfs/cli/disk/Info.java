package dev.mintfs.cli.disk;

import dev.mintfs.cli.frame.Arguments;
import dev.mintfs.cli.frame.Context;
import dev.mintfs.cli.frame.Counters;
import dev.mintfs.cli.frame.ImageCommand;
import dev.mintfs.cli.frame.ImageOptions;
import dev.mintfs.cli.frame.Option;
import dev.mintfs.cli.frame.Syntax;
import dev.mintfs.nio.ImageInfo;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.nio.VolumeInfo;
import java.io.IOException;
import java.util.List;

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
    ImageInfo image = source.inspect();
    List<VolumeInfo> volumes = image.volumes();
    if (image.table().equals("none") && volumes.size() == 1 && volumes.get(0).type().isEmpty()) {
      throw new IOException(volumes.get(0).problem().orElse("no file system was recognised"));
    }
    InfoReport report = new InfoReport(name, image);
    for (VolumeInfo volume : volumes) {
      SpaceMap map = null;
      boolean readable = volume.type().isPresent() && volume.problem().isEmpty();
      if (readable && (arguments.has(MAP) || arguments.has(ImageOptions.STATS))) {
        try (MintFileSystem fileSystem = source.partition(volume.partition()).open()) {
          if (arguments.has(MAP)) {
            map = new SpaceMap(volume.size());
            fileSystem.mapSpace(map);
          }
          Counters.print(fileSystem, arguments, context);
        }
      }
      report.add(volume, map);
    }
    if (arguments.has(ImageOptions.JSON)) {
      context.out().json(report.json());
    } else {
      report.print(context.out());
    }
    return OK;
  }
}
