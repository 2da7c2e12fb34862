package dev.mintfs.exfat;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.StandardOpenOption.APPEND;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.primitives.Bytes;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.testing.Tool;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.ZoneId;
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
        mount -t exfat -o loop $image /mnt || exit 1
        (cd /mnt && find . -type f -exec sha256sum {} +) > $image.sums
        stat -c %Y /mnt/kept > $image.time
        mkdir '/mnt/Made by Linux'
        cp added '/mnt/Made by Linux/Grüße from the kernel.bin'
        touch -d @1234567891 '/mnt/Made by Linux/Grüße from the kernel.bin'
        cat added >> /mnt/KEPT
        umount /mnt
      done
      """;

  private static final int STEPS = Boolean.getBoolean("mintfs.long") ? 20_000 : 300;

  @TempDir Path directory;

  @Test
  void afterRandomWorkFsckIsContentLinuxReadsOursAndWeReadWhatItAdds() throws IOException {
    List<Image> images = new ArrayList<>();
    for (int cluster : new int[] {512, 4096, 32 << 10, 1 << 20}) {
      images.add(
          Image.mkfs(directory.resolve(cluster + ".img"), (8 << 20) + 200L * cluster, cluster));
    }
    images.add(Image.format(directory.resolve("ours.img"), 8 << 20));
    images.add(Image.format(directory.resolve("sectors.img"), 8 << 20, "sectorSize", "4096"));
    images.add(Image.format(directory.resolve("card.img"), 64L << 30));
    byte[] added = Image.random(9000);
    Files.write(directory.resolve("added"), added);
    List<Map<String, byte[]>> models = new ArrayList<>();
    for (Image image : images) {
      try (MintFileSystem fs = image.with().timezone(ZoneId.of("Asia/Tokyo")).open()) {
        Path kept = Files.write(fs.getPath("/kept"), Image.random(700));
        Files.setLastModifiedTime(kept, FileTime.fromMillis(1_000_000_001_000L));
        Map<String, byte[]> model = churn(fs, new Random(models.size()));
        model.put("/kept", Image.random(700));
        models.add(model);
      }
      image.requireClean();
    }

    Tool.inLinux(directory, SCRIPT);

    for (int i = 0; i < images.size(); i++) {
      Image image = images.get(i);
      List<String> sums = new ArrayList<>();
      models.get(i).forEach((path, bytes) -> sums.add(Image.hash(bytes) + "  ." + path));
      assertThat(Files.readAllLines(Path.of(image.path() + ".sums")))
          .as(image.toString())
          .containsExactlyInAnyOrderElementsOf(sums);
      assertThat(Path.of(image.path() + ".time")).hasContent("1000000001");
      try (MintFileSystem fs = image.with().timezone(ZoneId.of("America/Lima")).open()) {
        Path file = fs.getPath("/made by linux/GRÜßE from the kernel.bin");
        assertThat(file).hasBinaryContent(added);
        assertThat(Files.getLastModifiedTime(file).toMillis()).isEqualTo(1_234_567_891_000L);
      }
      assertThat(image.get("/kept")).isEqualTo(Bytes.concat(Image.random(700), added));
      image.requireClean();
    }
  }

  /** Writes, appends, cuts, moves and removes files, and returns what is left. */
  private static Map<String, byte[]> churn(MintFileSystem fs, Random random) throws IOException {
    List<String> patterns =
        List.of(
            "/F%d",
            "/sub/low%d.txt", "/sub/Größe ѐ ⱥ number %d.tar.gz", "/sub/deep/%d" + "x".repeat(250));
    Files.createDirectories(fs.getPath("/sub/deep"));
    int most = Math.min(3 * fs.space().blockSize(), 100_000);
    Map<String, byte[]> model = new TreeMap<>();
    for (int step = 0; step < STEPS; step++) {
      String name = patterns.get(random.nextInt(4)).formatted(random.nextInt(10));
      String other = patterns.get(random.nextInt(4)).formatted(random.nextInt(10));
      Path path = fs.getPath(name);
      byte[] bytes = Image.random(random.nextInt(8) == 0 ? 0 : random.nextInt(most));
      switch (model.containsKey(name) ? random.nextInt(6) : 0) {
        case 0 -> {
          Files.write(path, bytes);
          model.put(name, bytes);
        }
        case 1, 2 -> {
          Files.write(path, bytes, APPEND);
          model.put(name, Bytes.concat(model.get(name), bytes));
        }
        case 3 -> {
          int size = random.nextInt(5 * fs.space().blockSize() / 4);
          try (FileChannel channel = FileChannel.open(path, APPEND)) {
            fs.setSize(channel, size);
          }
          model.put(name, Arrays.copyOf(model.get(name), size));
        }
        case 4 -> {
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
}
