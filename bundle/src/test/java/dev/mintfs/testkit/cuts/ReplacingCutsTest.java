package dev.mintfs.testkit.cuts;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.jimfs.Configuration;
import com.google.common.jimfs.Jimfs;
import dev.mintfs.exfat.ExfatXfs;
import dev.mintfs.ext.ExtXfs;
import dev.mintfs.fat.FatXfs;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.PowerCutDisk;
import dev.mintfs.hdi.RecordingDisk;
import dev.mintfs.hdi.RecordingDisk.Transfer;
import dev.mintfs.minix.MinixXfs;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.nio.TreeCopy;
import dev.mintfs.testing.Tool;
import dev.mintfs.testkit.trial.Bytes;
import dev.mintfs.testkit.trial.Cases;
import dev.mintfs.testkit.trial.Counts;
import dev.mintfs.testkit.trial.FileTree;
import dev.mintfs.testkit.trial.Subject;
import dev.mintfs.testkit.trial.Trial;
import dev.mintfs.testkit.trial.VolumeRecipe;
import dev.mintfs.xfs.Feature;
import dev.mintfs.xfs.Xfs;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/**
 * Cuts the power while one tree after another is put over the same files. Each file must be wholly
 * one of its versions, and no other name may show.
 */
class ReplacingCutsTest {
  private static final boolean LONG = Boolean.getBoolean("mintfs.long");
  private static final int FILES = LONG ? 40 : 8;

  /** Of the choices of surviving sectors, every so many is tried. */
  private static final int STRIDE = LONG ? 1 : 3;

  @TempDir Path temp;

  @TestFactory
  List<DynamicTest> fat() throws IOException {
    return cases(new FatXfs(), "fat12", 1 << 20, "fsck.fat", "-n");
  }

  @TestFactory
  List<DynamicTest> exfat() throws IOException {
    return cases(new ExfatXfs(), "exfat", 3 << 20, "fsck.exfat", "-n");
  }

  @TestFactory
  List<DynamicTest> minix() throws IOException {
    return cases(new MinixXfs(), "minix3", 1 << 20, "fsck.minix", "-f");
  }

  @TestFactory
  List<DynamicTest> ext2() throws IOException {
    return cases(new ExtXfs(), "ext2", 1 << 20, "e2fsck", "-fn");
  }

  @TestFactory
  List<DynamicTest> ext4() throws IOException {
    return cases(new ExtXfs(), "ext4", 3 << 20, "e2fsck", "-fn");
  }

  /** Such a file is freed in several steps, and must count as deleted before its map changes. */
  @Test
  void noPartOfAScatteredFileIsFoundAgain() throws IOException {
    MemoryDisk start = new MemoryDisk(4 << 20);
    byte[] old = Bytes.data(1, 1200 << 10);
    try (MintFileSystem fs = MintImage.on(start).type("ext2").option("blockSize", "1024").create();
        FileChannel file = FileChannel.open(fs.getPath("old"), CREATE, APPEND);
        FileChannel gaps = FileChannel.open(fs.getPath("gaps"), CREATE, APPEND)) {
      for (int at = 0; at < old.length; at += 1024) {
        file.write(ByteBuffer.wrap(old, at, 1024));
        gaps.write(ByteBuffer.allocate(1024));
      }
      Files.writeString(fs.getPath("new"), "new");
    }
    PowerCutDisk disk = new PowerCutDisk(start);
    try (MintFileSystem fs = MintImage.on(disk).backgroundWriteBack(false).open()) {
      Files.copy(fs.getPath("new"), fs.getPath("old"), REPLACE_EXISTING);
    }
    for (int write = 1; write <= disk.writes(); write++) {
      MintImage left = MintImage.on(disk.afterKill(write));
      left.repair();
      try (MintFileSystem fs = left.open()) {
        assertThat(FileTree.of(fs.getPath("lost+found"), Set.of()).children.values())
            .allMatch(found -> found.content.length == 3 || Arrays.equals(found.content, old));
      }
    }
  }

  private List<DynamicTest> cases(Xfs driver, String type, int size, String fsck, String flags)
      throws IOException {
    VolumeRecipe volume = new VolumeRecipe(type, size, null, Map.of(), Map.of(), null, true);
    Cases cases = new Cases(new Subject(driver, volume, new Counts(0, 0, 0, 0, 0)));
    cases.add("with room", trial -> cut(trial, false, fsck, flags));
    cases.add("with room for a few files", trial -> cut(trial, true, fsck, flags));
    return cases.tests;
  }

  private void cut(Trial trial, boolean crowded, String fsck, String flags) throws IOException {
    Subject subject = trial.subject;
    Configuration unix = Configuration.unix().toBuilder().setAttributeViews("unix").build();
    MemoryDisk start = subject.freshDisk();
    List<FileTree> versions = new ArrayList<>();
    PowerCutDisk disk;
    RecordingDisk recorder;
    try (FileSystem host = Jimfs.newFileSystem(unix)) {
      try (MintFileSystem fs = trial.plainImage(start).open()) {
        versions.add(put(subject, host, 0, fs));
        if (crowded) {
          Path room =
              Files.write(fs.getPath("kroom"), new byte[(FILES + 4) * subject.space.blockSize()]);
          Subject.fill(fs.getPath(subject.name(Subject.BALLAST)), Long.MAX_VALUE);
          Files.delete(room);
        }
      }
      disk = new PowerCutDisk(start);
      recorder = new RecordingDisk(disk);
      // The second replaces files that have not reached the disk.
      try (MintFileSystem fs = trial.image(recorder).open()) {
        versions.add(put(subject, host, 1, fs));
        versions.add(put(subject, host, 2, fs));
      }
    }
    int write = 0;
    int choices = 0;
    for (List<Transfer> round : PowerCuts.rounds(recorder)) {
      MemoryDisk before = disk.afterKill(write);
      write += round.size();
      Survivors survivors = new Survivors(before, disk.afterKill(write), round);
      for (List<Survivors.Piece> choice : survivors.choices()) {
        if (choices++ % STRIDE == 0) {
          trial.context(() -> "Of " + survivors + ", " + choice + " survive");
          MemoryDisk left = survivors.diskWith(choice);
          requireRecovery(trial.plainImage(left), versions);
          if (choices % (STRIDE * 16) == 1) {
            Path image = Files.write(temp.resolve("left.img"), left.toByteArray());
            Tool.named(fsck).run(flags, image).orFail();
          }
        }
      }
    }
    assertThat(choices).isGreaterThan(10);
    trial.report(choices / STRIDE + " cuts among replacements");
  }

  /** Puts a version of the tree, and returns it as the volume has it. */
  private static FileTree put(Subject subject, FileSystem host, int version, MintFileSystem fs)
      throws IOException {
    Path tree = host.getPath("/" + version);
    for (int i = 0; i < FILES; i++) {
      Path folder = Files.createDirectories(tree.resolve("kd" + i % 2));
      int size = (i + version) % 4 * subject.space.blockSize() * 2 / 3;
      Path file = Files.write(folder.resolve(subject.name(i)), Bytes.data(3L * i + version, size));
      if (i % 4 == 1 && subject.has(Feature.HARD_LINKS)) {
        Files.createLink(tree.resolve("kh" + i), file);
        Files.createSymbolicLink(tree.resolve("ks" + i), host.getPath("to" + version));
      }
    }
    new TreeCopy().sourceDateEpoch(Instant.EPOCH).putAs(tree, fs.getPath("/kt"));
    return FileTree.of(fs.getPath("/kt"), Set.of());
  }

  private static void requireRecovery(MintImage image, List<FileTree> versions) throws IOException {
    try (MintFileSystem fs = image.open()) {
      requireOneOf(versions, FileTree.of(fs.getPath("/kt"), Set.of()), "/kt");
    }
    image.repair();
    assertThat(image.check()).isEmpty();
    try (MintFileSystem fs = image.open()) {
      // On a full Minix volume, what has no name goes to any directory with a free slot.
      try (Stream<Path> all = Files.walk(fs.getPath("/kt"))) {
        for (Path saved : all.filter(path -> path.toString().contains("#")).toList()) {
          Files.delete(saved);
        }
      }
      requireOneOf(versions, FileTree.of(fs.getPath("/kt"), Set.of()), "/kt");
      Path found = fs.getPath("/lost+found");
      if (Files.exists(found)) {
        for (FileTree file : FileTree.of(found, Set.of()).children.values()) {
          assertThat(new String(file.content, ISO_8859_1)).doesNotContain("JUNK");
        }
      }
    }
  }

  private static void requireOneOf(List<FileTree> versions, FileTree seen, String path) {
    assertThat(versions)
        .as(path + " is wholly one version")
        .anyMatch(version -> Arrays.equals(version.content, seen.content));
    assertThat(seen.children.keySet()).as(path).isEqualTo(versions.get(0).children.keySet());
    seen.children.forEach(
        (name, child) ->
            requireOneOf(
                versions.stream().map(version -> version.children.get(name)).toList(),
                child,
                path + "/" + name));
  }
}
