package dev.mintfs.hdi.table;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.ImageFile;
import dev.mintfs.hdi.PartitionTable;
import dev.mintfs.hdi.PartitionTable.Scheme;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A table of each scheme for Linux to read, in the boot that this module's arrays need anyway. */
public final class TablesInLinux {
  /** Takes the first three loop devices. */
  public static final String SCRIPT =
      """
      n=0
      for image in AHDI MBR GPT; do
        losetup -P /dev/loop$n $image
        for p in /sys/block/loop$n/loop${n}p*; do echo "at $(cat $p/start) $(cat $p/size)"; done
        n=$((n+1))
      done >partitions
      """;

  private final Path directory;
  private final List<String> expected = new ArrayList<>();

  /** Writes the images into the script's directory. */
  public TablesInLinux(Path directory) throws IOException {
    this.directory = directory;
    for (Scheme scheme : List.of(Scheme.AHDI, Scheme.MBR, Scheme.GPT)) {
      try (Disk disk = ImageFile.at(directory.resolve(scheme.name())).create(64 << 20)) {
        PartitionTable table = PartitionPlanTest.plan(scheme, 7).writeTo(disk);
        expected.addAll(PartitionPlanTest.extents(table));
      }
    }
  }

  /** Fails unless the script has seen the partitions that were written. */
  public void requireSeen() throws IOException {
    String seen = Files.readString(directory.resolve("partitions"));
    // Linux shows an extended partition as a stub of two sectors.
    assertThat(PartitionPlanTest.extents(seen, "at (\\d+) (\\d{2,})")).isEqualTo(expected);
  }
}
