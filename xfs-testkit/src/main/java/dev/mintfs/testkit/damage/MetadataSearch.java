package dev.mintfs.testkit.damage;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.RecordingDisk;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.testkit.model.SampleVolume;
import dev.mintfs.testkit.trial.FileTree;
import dev.mintfs.testkit.trial.Trial;
import dev.mintfs.testkit.watch.CheckedDriver;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Xfs;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Finds a volume's metadata without knowing its format: the sectors that the driver reads, less
 * those that hold a piece of a file. The files of a prepared volume can look like anything, so they
 * are known by their very bytes.
 */
final class MetadataSearch {
  private static final int SECTOR = 512;

  /** A shorter end of a file could be the start of metadata by chance. */
  private static final int SHORTEST_END = 16;

  private final Trial trial;
  private final MemoryDisk sound;

  /** The files in pieces of a sector, by their first bytes. */
  private final Map<ByteBuffer, Set<ByteBuffer>> pieces = new HashMap<>();

  /** Work that opens or checks a volume. */
  interface Use {
    void run(MintImage image) throws IOException;
  }

  MetadataSearch(Trial trial, MemoryDisk sound) throws IOException {
    this.trial = trial;
    this.sound = sound;
    try (MintFileSystem fs = trial.image(sound).open()) {
      collect(SampleVolume.everything(fs));
    }
  }

  /** Returns the metadata that is read from the driver's first call of this method on, in order. */
  List<Long> sectorsReadBy(String method, Use use) throws IOException {
    RecordingDisk disk = new RecordingDisk(sound);
    boolean[] begun = {false};
    Xfs driver =
        CheckedDriver.proxy(
            Xfs.class,
            (self, called, arguments) -> {
              if (!begun[0] && called.getName().equals(method)) {
                disk.clear(); // The kernel has looked for tables and signatures.
                begun[0] = true;
              }
              return CheckedDriver.invoke(trial.subject.driver, called, arguments);
            });
    use.run(trial.subject.image(disk, driver).readOnly(true));
    Set<Long> read = new LinkedHashSet<>();
    for (RecordingDisk.Transfer transfer : disk.transfers()) {
      for (int i = 0; i < transfer.count(); i++) {
        read.add(transfer.sector() + i);
      }
    }
    List<Long> metadata = new ArrayList<>();
    for (long sector : read) {
      if (!holdsFile(sector)) {
        metadata.add(sector);
      }
    }
    return metadata;
  }

  private void collect(FileTree tree) {
    byte[] content = tree.content;
    for (int at = 0;
        tree.type == NodeType.FILE && at + SHORTEST_END <= content.length;
        at += SECTOR) {
      ByteBuffer piece = ByteBuffer.wrap(content).slice(at, Math.min(SECTOR, content.length - at));
      // Much metadata starts with zeros too.
      if (!piece.equals(ByteBuffer.allocate(piece.limit()))) {
        pieces.computeIfAbsent(piece.slice(0, SHORTEST_END), start -> new HashSet<>()).add(piece);
      }
    }
    tree.children.values().forEach(this::collect);
  }

  private boolean holdsFile(long sector) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(SECTOR);
    sound.read(sector, bytes);
    for (ByteBuffer piece : pieces.getOrDefault(bytes.slice(0, SHORTEST_END), Set.of())) {
      if (piece.equals(bytes.slice(0, piece.limit()))) {
        return true;
      }
    }
    return false;
  }
}
