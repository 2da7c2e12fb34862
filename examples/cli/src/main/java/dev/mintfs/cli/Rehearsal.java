package dev.mintfs.cli;

import dev.mintfs.cli.frame.Context;
import dev.mintfs.cli.frame.Interruption;
import dev.mintfs.nio.MintImage;
import dev.mintfs.xfs.Xfs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * Runs the everyday commands once in a scratch directory. The launcher archives the classes that
 * this loads, which later starts then map instead of reading and verifying them. It also keeps the
 * list of drivers that this leaves in the file {@code drivers}.
 */
public final class Rehearsal {
  private static final List<String> VOLUMES =
      List.of(
          "tos --size 720K",
          "fat32 --size 64M",
          "exfat --size 4M",
          "minix3 --size 4M",
          "ext4 --size 4M");

  private static final List<String> COMMANDS =
      List.of(
          "put disk tree /",
          "put disk tree /",
          "mkdir disk -p new/dir",
          "mv disk new/dir new/moved",
          "ls disk",
          "ls disk -lR --json",
          "ls disk -l tree/*",
          "cat disk tree/small",
          "get disk / out",
          "rm disk -r new",
          "info disk",
          "check disk");

  private Rehearsal() {}

  /** Takes the scratch directory, which the caller removes. */
  public static void main(String[] args) throws IOException {
    Path scratch = Path.of(args[0]);
    Files.createDirectories(scratch.resolve("tree/sub"));
    Files.write(scratch.resolve("tree/small"), new byte[100]);
    Files.write(scratch.resolve("tree/sub/large"), new byte[300 << 10]);
    Context context = Main.context(scratch, new Interruption());
    for (String volume : VOLUMES) {
      run("format disk --force --type " + volume, context);
      for (String command : COMMANDS) {
        run(command, context);
      }
    }
    List<String> drivers = new ArrayList<>();
    for (Xfs driver : MintImage.installedDrivers(Rehearsal.class.getClassLoader())) {
      drivers.add(driver.getClass().getName());
    }
    Files.writeString(scratch.resolve("drivers"), String.join(",", drivers));
    Main.main(new String[] {"version"});
  }

  private static void run(String command, Context context) {
    Main.run(List.of(command.split(" ", -1)), context);
  }
}
