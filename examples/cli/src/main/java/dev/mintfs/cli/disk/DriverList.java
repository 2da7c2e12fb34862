package dev.mintfs.cli.disk;

import dev.mintfs.cli.frame.Arguments;
import dev.mintfs.cli.frame.Command;
import dev.mintfs.cli.frame.Context;
import dev.mintfs.cli.frame.Drivers;
import dev.mintfs.cli.frame.Syntax;
import dev.mintfs.cli.frame.Table;
import dev.mintfs.nio.MintImage;
import dev.mintfs.xfs.Xfs;
import java.io.IOException;
import java.util.List;
import java.util.TreeMap;

/** {@code mintfs drivers}. */
public final class DriverList implements Command {
  /** Makes the command. */
  public DriverList() {}

  @Override
  public Syntax syntax() {
    return Syntax.of("drivers", "List the drivers, the types they make and their -o options.")
        .options(Drivers.JAR)
        .example("--drivers xfs-bfs.jar");
  }

  @Override
  public int run(Arguments arguments, Context context) throws IOException {
    for (Xfs driver : MintImage.installedDrivers(Drivers.loader(arguments, context))) {
      List<String> types = driver.formatTypes();
      context
          .out()
          .line(driver.name() + (types.isEmpty() ? "" : ": makes " + String.join(", ", types)));
      Table options = new Table("lll");
      new TreeMap<>(driver.options()).forEach((key, help) -> options.row("", key, help));
      options.print(context.out());
    }
    return OK;
  }
}
