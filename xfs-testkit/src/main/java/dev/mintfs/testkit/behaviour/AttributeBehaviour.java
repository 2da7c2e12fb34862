package dev.mintfs.testkit.behaviour;

import static java.nio.file.StandardOpenOption.APPEND;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.testkit.trial.Cases;
import dev.mintfs.testkit.trial.Sandbox;
import dev.mintfs.testkit.trial.Subject;
import dev.mintfs.testkit.trial.Trial;
import dev.mintfs.xfs.Feature;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Stat;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.function.Consumer;

/** What times, modes, flags and labels do. */
public final class AttributeBehaviour {
  private static final Instant EARLIER = Instant.parse("2001-02-03T04:05:07.891Z");
  private static final Instant MIDNIGHT = EARLIER.truncatedTo(ChronoUnit.DAYS);

  private AttributeBehaviour() {}

  public static void addTo(Cases cases) {
    if (cases.subject.capabilities.hasTimes()) {
      cases.addChange("a time is rounded down to the declared step", AttributeBehaviour::rounding);
      cases.addChange("a time out of range is clamped, not wrapped", AttributeBehaviour::clamping);
      cases.addChange("writing and cutting stamp the time", AttributeBehaviour::stamping);
    } else {
      cases.addChange("a time that cannot be stored is dropped", AttributeBehaviour::timeless);
    }
    cases.addChange("an access time is kept", AttributeBehaviour::accessed, Feature.ACCESS_TIME);
    cases.addChange("a creation time is kept", AttributeBehaviour::created, Feature.CREATION_TIME);
    cases.addChange("mode and owner are kept", AttributeBehaviour::posix, Feature.POSIX_ATTRIBUTES);
    cases.addChange(
        "each declared DOS flag is kept", AttributeBehaviour::dos, Feature.DOS_ATTRIBUTES);
    cases.addChange("special files are kept", AttributeBehaviour::special, Feature.SPECIAL_FILES);
    cases.addChange(
        "large device numbers are kept",
        AttributeBehaviour::largeDevices,
        Feature.SPECIAL_FILES,
        Feature.LARGE_DEVICE_NUMBERS);
    cases.add(
        "a label is kept and removed", AttributeBehaviour::label, Feature.WRITE, Feature.LABEL);
  }

  private static void rounding(Sandbox box) throws IOException {
    Instant stored = set(box, stat -> stat.modified(EARLIER)).modified();
    Duration lost = Duration.between(stored, EARLIER);
    assertTrue(
        !lost.isNegative() && lost.compareTo(box.subject().capabilities.timeResolution()) < 0,
        EARLIER + " became " + stored);
  }

  private static void clamping(Sandbox box) throws IOException {
    Instant low = set(box, stat -> stat.modified(Instant.parse("1601-01-01T00:00:00Z"))).modified();
    assertTrue(low.isBefore(Instant.parse("1980-01-03T00:00:00Z")), "the year 1601 became " + low);
    for (String year : List.of("2108", "2250", "9999")) {
      Instant high =
          set(box, stat -> stat.modified(Instant.parse(year + "-06-01T00:00:00Z"))).modified();
      assertTrue(high.isAfter(Instant.parse("2038-01-01T00:00:00Z")), year + " became " + high);
    }
  }

  private static void stamping(Sandbox box) throws IOException {
    Instant earliest = Subject.NOW.minus(box.subject().capabilities.timeResolution());
    box.put("k2", 0);
    assertTrue(box.stat("k2").modified().isAfter(earliest), "creating stamps");
    set(box, stat -> stat.modified(EARLIER));
    Files.write(box.path("k1"), new byte[10], APPEND);
    assertTrue(box.stat("k1").modified().isAfter(earliest), "writing stamps");
    set(box, stat -> stat.modified(EARLIER));
    box.truncate("k1", 5);
    assertTrue(box.stat("k1").modified().isAfter(earliest), "cutting stamps");
    set(box, stat -> stat.modified(EARLIER));
    Files.move(box.path("k1"), box.path("k3"));
    assertFalse(box.stat("k3").modified().isAfter(EARLIER), "renaming does not stamp the file");
  }

  private static void timeless(Sandbox box) throws IOException {
    assertEquals(
        Instant.EPOCH,
        set(box, stat -> stat.modified(EARLIER)).modified(),
        "the time that is shown");
  }

  private static void accessed(Sandbox box) throws IOException {
    Stat stat = set(box, wanted -> wanted.accessed(MIDNIGHT));
    assertEquals(MIDNIGHT, stat.accessed());
    assertNotEquals(MIDNIGHT, stat.modified(), "the modification time stays");
  }

  private static void created(Sandbox box) throws IOException {
    Stat stat = set(box, wanted -> wanted.created(MIDNIGHT));
    assertEquals(MIDNIGHT, stat.created());
    assertNotEquals(MIDNIGHT, stat.modified(), "the modification time stays");
  }

  private static void posix(Sandbox box) throws IOException {
    Stat stat = set(box, wanted -> wanted.mode(06751).uid(123).gid(45));
    assertEquals(List.of(06751, 123, 45), List.of(stat.mode(), stat.uid(), stat.gid()));
    box.fs().createNode(box.path("k2"), Stat.builder(NodeType.FILE).mode(0400).uid(7).build());
    assertEquals(List.of(0400, 7), List.of(box.stat("k2").mode(), box.stat("k2").uid()));
  }

  private static void dos(Sandbox box) throws IOException {
    for (int flag : new int[] {Stat.READ_ONLY, Stat.HIDDEN, 0, Stat.ARCHIVE, Stat.SYSTEM}) {
      int stored = flag & box.subject().capabilities.dosFlags();
      assertEquals(
          stored,
          set(box, wanted -> wanted.dosFlags(flag)).dosFlags(),
          "the flags after setting only 0x" + Integer.toHexString(flag));
    }
  }

  private static void special(Sandbox box) throws IOException {
    for (NodeType type :
        List.of(NodeType.CHARACTER_DEVICE, NodeType.BLOCK_DEVICE, NodeType.FIFO, NodeType.SOCKET)) {
      long device = type == NodeType.FIFO || type == NodeType.SOCKET ? 0 : 0x0341;
      String name = "k" + type.name().substring(0, 4);
      box.fs().createNode(box.path(name), Stat.builder(type).device(device).build());
      assertEquals(type, box.stat(name).type());
      assertEquals(device, box.stat(name).device());
    }
    long free = box.fs().space().freeBlocks();
    Files.delete(box.path("kBLOC"));
    assertEquals(free, box.fs().space().freeBlocks(), "a device's number is no block to free");
  }

  private static void largeDevices(Sandbox box) throws IOException {
    int[][] devices = {{255, 255}, {256, 0}, {0, 256}, {259, 0x12345}, {4095, 0xFFFFF}};
    for (int i = 0; i < devices.length; i++) {
      box.fs()
          .createNode(
              box.path("k" + i),
              Stat.builder(NodeType.BLOCK_DEVICE).device(devices[i][0], devices[i][1]).build());
      Stat stat = box.stat("k" + i);
      assertArrayEquals(devices[i], new int[] {stat.major(), stat.minor()}, "major and minor");
    }
  }

  private static void label(Trial trial) throws Exception {
    MemoryDisk disk = trial.onFreshVolume(fs -> fs.setLabel("KIT"));
    trial.on(
        trial.image(disk),
        fs -> {
          assertEquals("KIT", fs.label());
          assertEquals(List.of(), List.copyOf(trial.tree(fs).children.keySet()));
          fs.setLabel("");
        });
    try (MintFileSystem fs = trial.image(disk).open()) {
      assertEquals("", fs.label());
    }
  }

  private static Stat set(Sandbox box, Consumer<Stat.Builder> change) throws IOException {
    if (!Files.exists(box.path("k1"))) {
      box.put("k1", 0);
    }
    box.fs().setAttributes(box.path("k1"), change);
    return box.stat("k1");
  }
}
