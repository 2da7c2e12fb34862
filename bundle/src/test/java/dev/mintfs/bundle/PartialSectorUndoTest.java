package dev.mintfs.bundle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import com.google.common.jimfs.Configuration;
import com.google.common.jimfs.Jimfs;
import dev.mintfs.hdi.ImageFile;
import dev.mintfs.nio.MintImage;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Repairs of an image that ends within a sector. */
class PartialSectorUndoTest {
  private static final int SIZE = 256_256;

  @TempDir Path temp;

  @ParameterizedTest
  @CsvSource({
    "0, 100000, 256256",
    "0, 256255, 256256",
    "0, 256256, 256512",
    "700, 256255, 256256",
    "700, 256511, 256512"
  })
  void undoNeedsNoDriverAndRestoresTheLength(int offset, int mended, int repairedSize)
      throws IOException {
    Path path = temp.resolve("disk.img");
    byte[] original = make(path, offset);

    mending(path, mended).offset(offset).repair();
    assertThat(path).hasSize(offset + repairedSize);
    assertThat(Files.readAllBytes(path)[offset + mended]).isEqualTo(Mender.MARK);
    MintImage.at(path).offset(offset).undo();

    assertThat(path).hasBinaryContent(original);
  }

  @Test
  void theLengthIsRestoredOnOtherProvidersToo() throws IOException {
    try (FileSystem memory = Jimfs.newFileSystem(Configuration.unix());
        FileSystem zip = FileSystems.newFileSystem(temp.resolve("a.zip"), Map.of("create", true))) {
      for (Path path : new Path[] {memory.getPath("/disk.img"), zip.getPath("/disk.img")}) {
        byte[] original = make(path, 0);
        mending(path, SIZE).undoFile(temp.resolve("undo")).repair();
        assertThat(path).hasSize(256_512);
        MintImage.at(path).undoFile(temp.resolve("undo")).undo();
        assertThat(path).hasBinaryContent(original);
      }
    }
  }

  @Test
  void aRepairThatFindsHalfOfAnotherStartsFromTheOldLength() throws IOException {
    Path path = temp.resolve("disk.img");
    byte[] original = make(path, 0);
    mending(path, 100_000, SIZE).repair();
    byte[] half = Files.readAllBytes(path);
    half[100_000] = 0;
    Files.write(path, half);

    mending(path, 200_000).repair();
    MintImage.at(path).undo();

    assertThat(path).hasBinaryContent(original);
  }

  @Test
  void whatWasAppendedSinceIsNeverCutOff() throws IOException {
    Path path = temp.resolve("disk.img");
    make(path, 0);
    mending(path, 100_000).repair();
    byte[] longer = Arrays.copyOf(Files.readAllBytes(path), SIZE + 1);
    longer[SIZE] = 1;
    Files.write(path, longer);

    assertThatIOException().isThrownBy(MintImage.at(path)::undo).withMessageContaining("changed");
    for (boolean partial : new boolean[] {true, false}) {
      try (ImageFile file = ImageFile.at(path).partialSector(partial).open()) {
        file.restorePadding(256);
      }
    }

    assertThat(path).hasBinaryContent(longer);
  }

  private byte[] make(Path path, int offset) throws IOException {
    Path plain = temp.resolve("plain.img");
    MintImage.at(plain).drivers(new Mender()).type("snapshot").size(SIZE).force(true).format();
    byte[] bytes = new byte[offset + SIZE];
    System.arraycopy(Files.readAllBytes(plain), 0, bytes, offset, SIZE);
    Files.write(path, bytes);
    return bytes;
  }

  private static MintImage mending(Path path, int... positions) {
    return MintImage.at(path).drivers(new Mender(positions)).driver("snapshot").keepUndo(true);
  }
}
