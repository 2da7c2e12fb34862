package dev.mintfs.bundle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.FaultyDisk;
import dev.mintfs.hdi.ImageFile;
import dev.mintfs.hdi.array.ArrayPlan;
import dev.mintfs.hdi.array.Level;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ArrayOpeningTest {
  @TempDir Path directory;
  private Path a;
  private Path b;
  private Path c;

  @BeforeEach
  void makeArray() throws IOException {
    a = directory.resolve("a");
    b = directory.resolve("b");
    c = directory.resolve("c");
    List<Disk> disks = new ArrayList<>();
    for (Path file : List.of(a, b, c)) {
      disks.add(ImageFile.at(file).create(1 << 20));
    }
    ArrayPlan.of(Level.RAID5).chunk(4096).create(disks).close();
    try (MintFileSystem fs = MintImage.at(b).member(c).member(a).type("minix3").create()) {
      Files.writeString(fs.getPath("/f"), "text");
    }
  }

  @Test
  void theMapTakesOneMemberOrSeveral() throws IOException {
    for (Object members : List.of(b, c.toString(), List.of(c, b.toString()))) {
      try (FileSystem fs = FileSystems.newFileSystem(a, Map.of("member", members))) {
        assertThat(fs.getPath("/f")).hasContent("text");
      }
    }
    assertThatThrownBy(() -> FileSystems.newFileSystem(a, Map.of()))
        .hasMessageContaining("2 of its 3 members are missing");
  }

  @Test
  void everyMemberIsLockedAndNoneStaysSoAfterARefusal() throws IOException {
    try (MintFileSystem fs = MintImage.at(a).member(b).open()) {
      assertThatThrownBy(() -> MintImage.at(c).member(b).open())
          .hasMessageContaining("member " + b);
      assertThat(fs.isReadOnly()).isFalse();
    }
    Path plain = Files.write(directory.resolve("plain"), new byte[8192]);
    assertThatThrownBy(() -> MintImage.at(a).member(b).member(plain).open())
        .hasMessageContaining("no member");
    for (Path file : List.of(a, b, c, plain)) {
      ImageFile.at(file).open().close();
    }
  }

  @Test
  void aMemberThatFailsMeanwhileIsReportedAndTheCallersDiskStaysOpen() throws IOException {
    List<String> warnings = new ArrayList<>();
    try (FaultyDisk own = new FaultyDisk(ImageFile.at(a).open())) {
      MintImage image = MintImage.on(own).member(b).member(c).onArrayWarning(warnings::add);
      try (MintFileSystem fs = image.open()) {
        own.failFromTransfer(1);
        Files.writeString(fs.getPath("/f"), "other");
      }
      assertThat(warnings).singleElement().asString().contains("degraded", a + " has failed");
      own.heal();
      try (MintFileSystem fs = image.open()) {
        assertThat(fs.getPath("/f")).hasContent("other");
      }
    }
  }
}
