package dev.mintfs.explore;

import com.code_intelligence.jazzer.api.FuzzedDataProvider;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.Callable;

/** Jazzer's way in. */
public final class Fuzzer {
  static final Map<String, Callable<Target>> TARGETS =
      new TreeMap<>(
          Map.of(
              "fat",
              () -> Volumes.of("fat12 360K", "tos 720K", "fat16 3M", "fat32 34M"),
              "minix",
              () -> Volumes.of("minix1 360K", "minix2 1M", "minix3 2M"),
              "ext",
              () ->
                  Volumes.of(
                      "ext2 1M",
                      "ext4 3M",
                      "ext4 2M features=inline_data,meta_bg,^has_journal",
                      "ext4 16M blockSize=4K features=^metadata_csum,orphan_file"),
              "exfat",
              () -> Volumes.of("exfat 2M clusterSize=512", "exfat 4M"),
              "journal",
              () -> Volumes.unclosed("ext3 3M", "ext4 3M", "ext4 3M features=^64bit,orphan_file"),
              "containers",
              Containers::new,
              "archives",
              Archives::new,
              "tables",
              Tables::new,
              "arrays",
              Members::new));

  /** The targets that get nowhere unless {@link Checksums} works. */
  static final Set<String> SUMMED =
      Set.of("tables", "arrays", "ext", "journal", "exfat", "containers", "archives");

  private static final long FREE_HEAP = 64 << 20;

  /** Jazzer needs a larger heap to start. This then takes what the target must do without. */
  private static final List<byte[]> BALLAST = new ArrayList<>();

  private static Target target;

  private Fuzzer() {}

  public static void fuzzerInitialize(String[] arguments) throws Exception {
    target = TARGETS.get(arguments[0]).call();
    if (SUMMED.contains(arguments[0]) && !Checksums.wereUsed()) {
      throw new IllegalStateException("no hook has met a checksum; was one renamed?");
    }
    if (!target.takesItsSeeds()) {
      throw new IllegalStateException("a seed is refused under the hooks");
    }
    System.gc();
    while (Runtime.getRuntime().freeMemory() > FREE_HEAP) {
      BALLAST.add(new byte[1 << 20]);
    }
  }

  public static void fuzzerTestOneInput(FuzzedDataProvider input) {
    target.run(input.consumeRemainingAsBytes());
  }
}
