package dev.mintfs.minix;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.nio.MintFileSystem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class NamesTest {
  private static final String ESCAPED_E_ACUTE = Character.toString(0xEFE9);
  private static final String ESCAPED_SLASH = Character.toString(0xEF2F);

  @Test
  void strangeNamesAreListedApartAndOpenTheirFiles() throws IOException {
    List<String> onDisk = List.of("café", "cafÃ©", "../x", "", "\u00ee\u00bf\u00a9", "é");
    MemoryDisk disk = Images.formatted("minix2", 1 << 20);
    try (MintFileSystem fs = Images.on(disk).open()) {
      for (int i = 0; i < onDisk.size(); i++) {
        Files.writeString(fs.getPath("/f" + i), onDisk.get(i));
      }
    }
    RawVolume raw = new RawVolume(disk);
    for (int i = 0; i < onDisk.size(); i++) {
      raw.rename("/f" + i, onDisk.get(i));
    }

    try (MintFileSystem fs = Images.on(raw.disk()).open();
        Stream<Path> listing = Files.list(fs.getPath("/"))) {
      Map<String, String> spellings = new HashMap<>();
      for (Path path : listing.toList()) {
        spellings.put(Files.readString(path), path.getFileName().toString());
      }
      assertThat(spellings)
          .containsOnlyKeys(onDisk)
          .containsEntry("cafÃ©", "café")
          .containsEntry("café", "caf" + ESCAPED_E_ACUTE)
          .containsEntry("../x", ".." + ESCAPED_SLASH + "x");
      assertThatIOException()
          .isThrownBy(() -> Files.createFile(fs.getPath("/a" + ESCAPED_SLASH + "b")));
    }
    try (MintFileSystem fs = Images.on(raw.disk()).codepage("ISO-8859-1").open()) {
      assertThat(Files.readString(fs.getPath("/café"))).isEqualTo("café");
      assertThatIOException()
          .isThrownBy(() -> Files.createFile(fs.getPath("/€")))
          .withMessageContaining("cannot be stored in ISO-8859-1");
    }
  }

  @Test
  void theLimitCountsBytesAndALongerNameIsNeverCut() throws IOException {
    try (MintFileSystem fs = Images.on(Images.formatted("minix1 nameLength=14", 1 << 20)).open()) {
      Files.createFile(fs.getPath("/" + "é".repeat(7)));
      Path longer = fs.getPath("/" + "é".repeat(7) + "x");
      assertThat(Files.exists(longer)).isFalse();
      assertThatIOException()
          .isThrownBy(() -> Files.createFile(longer))
          .withMessageContaining("15 bytes, and this volume takes 14");
    }
  }

  @Test
  void freeMintsNameLengthIsMeasuredDespiteJunkOrADamagedRoot() throws IOException {
    MemoryDisk disk = Images.formatted("mint", 1 << 20);
    int root;
    try (MintFileSystem fs = Images.on(disk).open()) {
      Files.createDirectory(fs.getPath("/dir"));
      root = (int) (long) fs.details().get("firstDataZone") * 1024;
    }
    byte[] image = disk.toByteArray();
    System.arraycopy(image, root + 64, image, root + 16, 16);
    assertThat(nameLength(image)).isEqualTo(62);

    Arrays.fill(image, root + 16, root + 128, (byte) 0);
    assertThat(nameLength(image)).isEqualTo(62);

    Arrays.fill(image, root + 1024, root + 2048, (byte) 0);
    assertThatIOException().isThrownBy(() -> nameLength(image)).withMessageContaining("nameLength");
    MemoryDisk damaged = MemoryDisk.of(image);
    Images.on(damaged).option("nameLength", "62").repair();
    FsckMinix.requireContent("mint", damaged.toByteArray());
  }

  private static int nameLength(byte[] image) throws IOException {
    try (MintFileSystem fs = Images.on(MemoryDisk.of(image)).open()) {
      return fs.capabilities().maxNameLength();
    }
  }
}
