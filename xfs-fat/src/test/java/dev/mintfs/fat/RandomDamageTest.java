package dev.mintfs.fat;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.xfs.Fault;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whatever happens to tables and directories, one repair is enough, also for {@code fsck.fat}. */
class RandomDamageTest {
  private static final int CASES = Boolean.getBoolean("mintfs.long") ? 2500 : 30;

  /** A lost directory with stray bits in its dot entry, and one that leads to a free cluster. */
  private static final int[] HARD_CASES = {2006, 2116};

  @TempDir Path directory;

  @ParameterizedTest
  @ValueSource(strings = {"-F12", "-F32"})
  void oneRepairMendsRandomDamage(String width) throws IOException {
    Image image = Image.mkfs(directory, 200, width, "-s1", "-nLABEL", "--invariant");
    List<Long> slots = populate(image);
    byte[] sound = Files.readAllBytes(image.path);
    int noticed = 0;
    for (int seed :
        IntStream.concat(IntStream.of(HARD_CASES), IntStream.range(0, CASES)).toArray()) {
      Files.write(image.path, sound);
      Random random = new Random(seed * 0x9E3779B97F4A7C15L);
      for (int i = random.nextInt(6); i >= 0; i--) {
        damage(image, slots, random);
      }

      List<Fault> faults = image.with().allowLoss(true).repair();

      noticed += faults.isEmpty() ? 0 : 1;
      String story = "seed " + seed + " after " + faults;
      assertThat(image.with().check()).as(story).isEmpty();
      try {
        readEverything(image);
        dropLabelBeyondAscii(image);
        dropForeignFlags(image);
        Host.fsck(image.path);
      } catch (IOException | AssertionError e) {
        throw new AssertionError(story, e);
      }
    }
    assertThat(noticed).isGreaterThan(CASES / 2);
  }

  /** Makes a tree, and returns the offsets of the slots that it uses. */
  private static List<Long> populate(Image image) throws IOException {
    image.use(
        fs -> {
          Files.createDirectories(fs.getPath("ONE/Second one"));
          for (int i = 0; i < 24; i++) {
            String parent = List.of("", "ONE/", "ONE/Second one/").get(i % 3);
            String name = parent + (i % 2 == 0 ? "F" : "A longer file name ") + i;
            Files.write(fs.getPath(name), Image.random(i * 97));
          }
        });
    List<Long> slots = new ArrayList<>();
    for (long at = image.root(); at < image.cluster(80); at += 32) {
      int attributes = image.number(at + 11, 1);
      boolean entry = (attributes == 0x10 || attributes == 0x20) && image.number(at + 30, 2) == 0;
      if (entry || attributes == 0x08 || attributes == 0x0F) {
        slots.add(at);
      }
    }
    return slots;
  }

  private static void damage(Image image, List<Long> slots, Random random) throws IOException {
    long slot = slots.get(random.nextInt(slots.size()));
    int value = random.nextBoolean() ? random.nextInt(90) : random.nextInt();
    switch (random.nextInt(7)) {
      case 0, 1 -> {
        int offset = 4 * random.nextInt(image.number(22, 2) == 0 ? 80 : 30);
        image.setNumber(image.table(0) + offset, 4, value);
        image.setNumber(image.table(random.nextInt(4) == 0 ? 0 : 1) + offset, 4, value);
      }
      case 2 -> image.setNumber(slot + 26, 2, value);
      case 3 -> image.setNumber(slot + random.nextInt(32), 1, value);
      case 4 -> image.write(slot, image.read(slots.get(random.nextInt(slots.size())), 32));
      case 5 -> image.setNumber(slot, 1, random.nextBoolean() ? 0 : 0xE5);
      default -> image.write(slot & -512, random.nextBoolean() ? new byte[512] : Image.random(512));
    }
  }

  /** Windows writes such labels, but {@code fsck.fat} 4.2 rejects them all. */
  private static void dropLabelBeyondAscii(Image image) throws IOException {
    image.use(
        fs -> {
          if (fs.label().chars().anyMatch(c -> c >= 0x80)) {
            fs.setLabel("");
          }
        });
  }

  /**
   * Some systems keep their own data in an entry's case byte, and {@code fsck.fat} minds one bit.
   */
  private static void dropForeignFlags(Image image) throws IOException {
    byte[] bytes = Files.readAllBytes(image.path);
    for (int at = (int) image.root(); at < bytes.length; at += 32) {
      bytes[at + 12] &= (byte) ~0x20;
    }
    Files.write(image.path, bytes);
  }

  private static void readEverything(Image image) throws IOException {
    try (MintFileSystem fs = image.with().open();
        Stream<Path> paths = Files.walk(fs.getPath("/"))) {
      for (Path file : paths.filter(Files::isRegularFile).toList()) {
        assertThat((long) Files.readAllBytes(file).length).isEqualTo(Files.size(file));
      }
    }
  }
}
