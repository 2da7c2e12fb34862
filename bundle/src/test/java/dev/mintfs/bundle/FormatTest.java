package dev.mintfs.bundle;

import static dev.mintfs.bundle.Fixtures.codeOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.testing.Tool;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.TimeZone;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FormatTest {
  private static final Instant EPOCH = Instant.parse("2020-06-01T12:00:00Z");
  private static final Instant EARLIER = Instant.parse("1999-12-31T23:00:00Z");

  @TempDir Path temp;

  @Test
  void imagesInOneDirectoryCanBeOverwrittenAtTheSameTime() throws Exception {
    Soak soak = new Soak();
    List<Thread> threads = new ArrayList<>();
    for (String label : List.of("A", "B", "C", "D")) {
      Path image = temp.resolve(label + ".img");
      Soak.Work formatting =
          () -> {
            for (int round = 0; round < 20; round++) {
              MintImage.at(image).type("fat").size(360 << 10).label(label).force(true).format();
              try (MintFileSystem fs = MintImage.at(image).open()) {
                assertThat(fs.label()).isEqualTo(label);
              }
            }
          };
      threads.add(soak.start(label, formatting));
    }
    soak.await(threads);
    assertThat(temp.toFile().list()).hasSize(4);
  }

  @ParameterizedTest
  @ValueSource(strings = {"fat", "fat32", "exfat", "tos", "minix1", "minix3", "mint"})
  void anEpochGivesTheSameBytesWhateverTheHost(String type) throws IOException {
    Path first = temp.resolve("first.img");
    Path second = Files.write(temp.resolve("second.img"), Fixtures.random(900_000));
    TimeZone zone = TimeZone.getDefault();
    try (FileSystem other = Fixtures.jimfs()) {
      Path here = tree(temp.resolve("tree"), List.of("A", "OLD", "SUB/C", "SUB/D", "Z"));
      MintImage.at(first).type(type).sourceDateEpoch(EPOCH).from(here).format();
      TimeZone.setDefault(TimeZone.getTimeZone("Pacific/Auckland"));
      Path there = tree(other.getPath("/elsewhere"), List.of("Z", "SUB/D", "SUB/C", "OLD", "A"));
      MintImage.at(second).type(type).sourceDateEpoch(EPOCH).from(there).force(true).format();
    } finally {
      TimeZone.setDefault(zone);
    }
    assertThat(Files.mismatch(first, second)).isEqualTo(-1);
    try (FileSystem fs = MintImage.at(first).timezone(ZoneOffset.UTC).open()) {
      assertThat(Files.getLastModifiedTime(fs.getPath("OLD")).toInstant()).isEqualTo(EARLIER);
      assertThat(Files.getLastModifiedTime(fs.getPath("A")).toInstant()).isEqualTo(EPOCH);
      assertThat(Files.getLastModifiedTime(fs.getPath("SUB")).toInstant()).isEqualTo(EPOCH);
    }
  }

  @ParameterizedTest
  @CsvSource({"fat, fsck.fat, -n", "minix3, fsck.minix, -f"})
  void aChosenSizeHoldsTheTreeAndItsLinks(String type, String fsck, String option)
      throws IOException {
    Path tree = Files.createDirectory(temp.resolve("tree"));
    Files.write(tree.resolve("big"), Fixtures.random(3_000_000));
    Files.createSymbolicLink(tree.resolve("link"), Path.of("big"));
    for (int i = 0; i < 600; i++) {
      Fixtures.file(tree, "a long name " + i, "text " + i);
    }
    Path image = temp.resolve("disk.img");
    try (FileSystem fs = MintImage.at(image).type(type).from(tree).create()) {
      assertThat(fs.getPath("link")).hasBinaryContent(Fixtures.random(3_000_000));
      assertThat(Fixtures.contents(fs.getPath("/"))).hasSize(602);
    }
    assertThat(Files.size(image)).isLessThan(type.equals("fat") ? 11_000_000 : 6_000_000);
    Tool.named(fsck).run(option, image).orFail();
  }

  @ParameterizedTest
  @ValueSource(ints = {3, 4096, 1 << 20})
  void dataIsOverwrittenOnlyByForce(int size) throws IOException {
    Path file = Files.write(temp.resolve("data"), Fixtures.random(size));
    MintImage image = MintImage.at(file).type("minix3").size(1 << 20);
    assertThat(codeOf(image::create)).isEqualTo(ErrorCode.EEXIST);
    assertThat(file).hasBinaryContent(Fixtures.random(size));
    image.force(true).format();
    assertThat(image.check()).isEmpty();
  }

  @Test
  void aBlankFileIsFormattedAtItsSize() throws IOException {
    Path file = Files.write(temp.resolve("blank"), new byte[2 << 20]);
    MintImage.at(file).type("minix2").format();
    assertThat(file).hasSize(2 << 20);
    Tool.named("fsck.minix").run("-f", file).orFail();
  }

  @Test
  void aFailureLeavesNoNewFileAndSparesAnOldOne() throws IOException {
    Path tree = Files.createDirectory(temp.resolve("tree"));
    Files.write(tree.resolve("big"), Fixtures.random(2 << 20));
    Path old = Files.writeString(temp.resolve("old.img"), "precious");
    for (Path path : List.of(old, temp.resolve("new.img"))) {
      MintImage image = MintImage.at(path).type("minix3").size(1 << 20).force(true).from(tree);
      assertThat(codeOf(image::create)).isEqualTo(ErrorCode.ENOSPC);
    }
    assertThat(temp.toFile().list()).containsExactlyInAnyOrder("tree", "old.img");
    assertThat(old).hasContent("precious");
  }

  @Test
  void anImageInsideItsOwnSourceIsLeftOut() throws IOException {
    Files.writeString(temp.resolve("f"), "f");
    MintImage image = MintImage.at(temp.resolve("self.img")).type("minix3").from(temp).force(true);
    image.format();
    try (FileSystem fs = image.create()) {
      assertThat(Fixtures.contents(fs.getPath("/"))).containsOnlyKeys("f");
    }
  }

  @Test
  void aVolumeAtAnOffsetKeepsToItsSize() throws IOException {
    byte[] before = Fixtures.random(3 << 20);
    Path file = Files.write(temp.resolve("firmware"), before);
    MintImage.at(file).offset(1000).size(1 << 20).type("minix3").force(true).format();
    byte[] after = Files.readAllBytes(file);
    int end = 1000 + (1 << 20);
    assertThat(Arrays.mismatch(before, 0, 1000, after, 0, 1000)).isEqualTo(-1);
    assertThat(Arrays.mismatch(before, end, before.length, after, end, after.length)).isEqualTo(-1);
    assertThat(MintImage.at(file).offset(1000).check()).isEmpty();
  }

  @Test
  void whatTheTypeCannotDoIsRefused() {
    assertThatThrownBy(MintImage.inMemory().type("minix3").size(1 << 20).label("X")::create)
        .hasMessageContaining("minix3 does not take the option 'label'");
    assertThatThrownBy(MintImage.inMemory().type("ntfs")::create)
        .hasMessageContainingAll("'ntfs'", "fat32", "minix3");
  }

  private static Path tree(Path root, List<String> names) throws IOException {
    for (String name : names) {
      Path file = Fixtures.file(root, name, name.repeat(700));
      Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-r-----"));
    }
    Files.setPosixFilePermissions(
        root.resolve("SUB"), PosixFilePermissions.fromString("rwxr-xr-x"));
    Files.setLastModifiedTime(root.resolve("OLD"), FileTime.from(EARLIER));
    return root;
  }
}
