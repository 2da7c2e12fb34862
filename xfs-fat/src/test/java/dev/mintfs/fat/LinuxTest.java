package dev.mintfs.fat;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.StandardOpenOption.APPEND;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.hash.Hashing;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.testing.Tool;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LinuxTest {
  private static final String SCRIPT =
      """
      for image in *.img; do
        mount -t vfat -o loop,utf8 $image /mnt || exit 1
        (cd /mnt && find . -type f -exec sha256sum {} +) > $image.sums
        mkdir '/mnt/Made by Linux'
        cp added '/mnt/Made by Linux/Grüße from the kernel.bin'
        cat added >> /mnt/KEPT.BIN
        umount /mnt
      done
      """;

  @TempDir Path directory;

  @Test
  void linuxReadsWhatWeWroteAndWeReadWhatItAdds() throws IOException {
    // Linux takes a TOS partition below 4 MiB for FAT12, and reads no sector above 4 KiB.
    List<Image> images =
        List.of(
            Image.format(directory, "fat12", 1440 << 10),
            Image.format(directory, "fat16", 16 << 20),
            Image.format(directory, "fat32", 40 << 20),
            Image.format(directory, "fat", 20 << 20, "sectorSize", "4096", "fats", "1"),
            Image.format(directory, "tos", 720 << 10),
            Image.format(directory, "tos", 100 << 20));
    byte[] added = Image.random(9000);
    Files.write(directory.resolve("added"), added);
    List<Map<String, byte[]>> models = new ArrayList<>();
    for (Image image : images) {
      image.put("/KEPT.BIN", Image.random(700));
      try (MintFileSystem fs = image.with().open()) {
        models.add(churn(fs, new Random(models.size())));
      }
    }

    Tool.inLinux(directory, SCRIPT);

    for (int i = 0; i < images.size(); i++) {
      Image image = images.get(i);
      List<String> sums = new ArrayList<>();
      models
          .get(i)
          .forEach((path, bytes) -> sums.add(Hashing.sha256().hashBytes(bytes) + "  ." + path));
      sums.add(Hashing.sha256().hashBytes(Image.random(700)) + "  ./KEPT.BIN");
      assertThat(Files.readAllLines(Path.of(image.path + ".sums")))
          .as(image.path.toString())
          .containsExactlyInAnyOrderElementsOf(sums);
      assertThat(image.get("/Made by Linux/Grüße from the kernel.bin")).isEqualTo(added);
      assertThat(image.get("/KEPT.BIN")).isEqualTo(join(Image.random(700), added));
      assertThat(image.with().check()).isEmpty();
      Host.fsck(image.path);
    }
  }

  /** Writes, appends, cuts, moves and removes files, and returns what is left. */
  private static Map<String, byte[]> churn(MintFileSystem fs, Random random) throws IOException {
    List<String> patterns =
        fs.details().get("longNames").equals(true)
            ? List.of(
                "/F%d.DAT",
                "/SUB/low%d.txt",
                "/SUB/Größe 𝄞 number %d.tar.gz",
                "/SUB/DEEP/%d" + "x".repeat(240))
            : List.of("/F%d.DAT", "/SUB/%d", "/SUB/DEEP/LONGES%d.TXT");
    Files.createDirectories(fs.getPath("/SUB/DEEP"));
    Map<String, byte[]> model = new TreeMap<>();
    for (int step = 0; step < 400; step++) {
      String name = patterns.get(random.nextInt(patterns.size())).formatted(random.nextInt(12));
      String other = patterns.get(random.nextInt(patterns.size())).formatted(random.nextInt(12));
      Path path = fs.getPath(name);
      byte[] bytes = Image.random(random.nextInt(6000));
      switch (model.containsKey(name) ? random.nextInt(5) : 0) {
        case 0 -> {
          Files.write(path, bytes);
          model.put(name, bytes);
        }
        case 1 -> {
          Files.write(path, bytes, APPEND);
          model.put(name, join(model.get(name), bytes));
        }
        case 2 -> {
          try (FileChannel channel = FileChannel.open(path, APPEND)) {
            fs.setSize(channel, bytes.length);
          }
          model.put(name, Arrays.copyOf(model.get(name), bytes.length));
        }
        case 3 -> {
          Files.move(path, fs.getPath(other), REPLACE_EXISTING);
          model.put(other, model.remove(name));
        }
        default -> {
          Files.delete(path);
          model.remove(name);
        }
      }
    }
    return model;
  }

  private static byte[] join(byte[] first, byte[] second) {
    byte[] both = Arrays.copyOf(first, first.length + second.length);
    System.arraycopy(second, 0, both, first.length, second.length);
    return both;
  }
}
