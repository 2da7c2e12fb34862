package dev.mintfs.minix;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.testing.Tool;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/** The checker of util-linux. */
final class FsckMinix {
  private FsckMinix() {}

  /** Returns whether it can read a variant as {@link Images#formatted} takes it. */
  static boolean reads(String variant) {
    return !variant.contains("blockSize") && !variant.contains("zoneSize");
  }

  /** Fails unless the volume, or its little-endian twin, is sound. */
  static void requireContent(String variant, byte[] image) throws IOException {
    Tool.Result result = run(littleEndian(variant, image));
    // Some complaints, such as that of a mode left in a free inode, do not change the status.
    assertThat(result.orFail().lines()).allMatch(line -> line.startsWith("Forcing"));
  }

  static byte[] littleEndian(String variant, byte[] image) {
    Map<String, String> options = Images.options(variant);
    boolean mint = variant.startsWith("mint");
    if (!mint && !"big".equals(options.get("byteOrder"))) {
      return image;
    }
    String usualLength = mint ? "62" : variant.startsWith("minix3") ? "60" : "30";
    return LittleEndianTwin.of(
        image,
        Integer.parseInt(options.getOrDefault("bitmapWord", "16")),
        Integer.parseInt(options.getOrDefault("nameLength", usualLength)));
  }

  static Tool.Result run(byte[] image) throws IOException {
    Tool fsck = Tool.named("fsck.minix");
    Path file = Files.write(Files.createTempFile("minix", ".img"), image);
    try {
      return fsck.run("-f", "-m", file);
    } finally {
      Files.delete(file);
    }
  }
}
