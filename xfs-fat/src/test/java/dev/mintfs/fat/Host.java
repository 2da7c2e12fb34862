package dev.mintfs.fat;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.testing.Tool;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The programs that we did not write: dosfstools and mtools. */
final class Host {
  private Host() {}

  /** Makes a volume with {@code mkfs.fat}. */
  static Path mkfs(Path image, long kib, String... options) throws IOException {
    List<Object> arguments = new ArrayList<>(List.of((Object[]) options));
    arguments.addAll(List.of("-C", image, kib));
    Tool.named("mkfs.fat").run(arguments.toArray()).orFail();
    return image;
  }

  /** Fails unless {@code fsck.fat} is content, also about what it would not correct. */
  static String fsck(Path image, String... options) throws IOException {
    List<Object> arguments = new ArrayList<>(List.of((Object[]) options));
    arguments.addAll(List.of("-n", image));
    String output = Tool.named("fsck.fat").run(arguments.toArray()).orFail();
    assertThat(output).doesNotContain("Not auto-correcting", "differences between", "Orphaned");
    return output;
  }

  /** Runs one of the mtools on an image. */
  static String mtools(String tool, Path image, Object... arguments) throws IOException {
    List<Object> all = new ArrayList<>(List.of("-i", image));
    all.addAll(List.of(arguments));
    return Tool.named(tool).run(all.toArray()).orFail();
  }
}
