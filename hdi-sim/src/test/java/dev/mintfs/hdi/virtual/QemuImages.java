package dev.mintfs.hdi.virtual;

import dev.mintfs.testing.Tool;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Images that QEMU's tools make. */
public final class QemuImages {
  private QemuImages() {}

  /** Runs qemu-img with the words of a text, and then files. */
  static String qemuImg(String words, Object... files) throws IOException {
    List<Object> arguments = new ArrayList<>(List.of(words.split(" ", -1)));
    arguments.addAll(List.of(files));
    return Tool.named("qemu-img").run(arguments.toArray()).orFail();
  }

  /** Runs commands of qemu-io, which semicolons separate. */
  static void qemuIo(Path image, String commands) throws IOException {
    List<Object> arguments = new ArrayList<>(List.of("-t", "unsafe"));
    for (String command : commands.split("; ", -1)) {
      arguments.addAll(List.of("-c", command));
    }
    arguments.add(image);
    Tool.named("qemu-io").run(arguments.toArray()).orFail();
  }

  /** Makes the file "image", given a format and its options. */
  public static Path convert(byte[] disk, String format, Path directory) throws IOException {
    Path image = directory.resolve("image");
    qemuImg("convert -f raw -O " + format, Files.write(directory.resolve("raw"), disk), image);
    return image;
  }
}
