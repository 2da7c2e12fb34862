package dev.mintfs.ext;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.testing.Tool;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The programs of e2fsprogs, as judges and as makers of volumes. */
final class E2fs {
  /** What e2fsck prints of a volume in which it finds nothing. */
  private static final Pattern QUIET =
      Pattern.compile("e2fsck 1\\..*|Pass \\d.*|.*: \\d+/\\d+ files \\(.*|");

  private E2fs() {}

  /** Makes a sparse image with mke2fs and its options, which are divided by spaces. */
  static Path make(Path image, String size, String options) throws IOException {
    Files.deleteIfExists(image);
    List<Object> arguments = new ArrayList<>(List.of("-q", "-F"));
    Collections.addAll(arguments, (Object[]) options.split(" +"));
    Collections.addAll(arguments, image, size);
    Tool.named("mke2fs").run(arguments.toArray()).orFail();
    return image;
  }

  /** Returns all that a full check has to say. */
  static List<String> remarks(Path image) throws IOException {
    Tool.Result result = Tool.named("e2fsck").run("-fn", image);
    List<String> lines = new ArrayList<>(result.output().lines().toList());
    lines.removeIf(QUIET.asMatchPredicate());
    if (result.status() != 0) {
      lines.add("exit status " + result.status());
    }
    return lines;
  }

  static void requireSilent(Path image) throws IOException {
    assertThat(remarks(image)).as("e2fsck -fn of " + image.getFileName()).isEmpty();
  }

  /** Has e2fsck replay the journal and finish the orphans, and nothing else. */
  static void replay(Path image) throws IOException {
    Tool.named("e2fsck").run("-p", "-E", "journal_only", image).orFail();
  }

  /** Runs commands of debugfs that may write, and returns what they print. */
  static String debugfs(Path image, String... commands) throws IOException {
    String output =
        Tool.named("debugfs")
            .runWithInput(String.join("\n", commands) + "\n", "-w", "-f", "-", image)
            .orFail();
    assertThat(output).doesNotContain("not found", "Usage:", "not open", "invalid field");
    return output;
  }

  static String header(Path image) throws IOException {
    return Tool.named("dumpe2fs").run("-h", image).orFail();
  }

  /** Returns the first group of the first match in what a command of debugfs prints. */
  static long number(Path image, String command, String pattern) throws IOException {
    String output = Tool.named("debugfs").run("-R", command, image).orFail();
    Matcher matcher = Pattern.compile(pattern, Pattern.MULTILINE).matcher(output);
    assertThat(matcher.find()).as(pattern + " in " + output).isTrue();
    return Long.decode(matcher.group(1));
  }

  /** Returns where a block of a file lies. */
  static long blockOf(Path image, String file, long index) throws IOException {
    return number(image, "bmap " + file + " " + index, "^(\\d+)");
  }
}
