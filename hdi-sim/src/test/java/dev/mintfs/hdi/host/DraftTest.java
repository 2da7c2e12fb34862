package dev.mintfs.hdi.host;

import static dev.mintfs.hdi.Samples.contents;
import static dev.mintfs.hdi.Samples.filesIn;
import static dev.mintfs.hdi.Samples.noise;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.hdi.Container;
import dev.mintfs.hdi.ImageFile;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DraftTest {
  private static final int SIZE = 720 << 10;

  @TempDir Path directory;

  @ParameterizedTest
  @ValueSource(strings = {"a.st", "a.msa"})
  void anImageGetsItsNameOnlyWhenItIsFull(String name) throws IOException {
    Path file = directory.resolve(name);
    ImageFile.at(file)
        .create(
            SIZE,
            draft -> {
              draft.write(9, ByteBuffer.wrap(noise(512, 1)));
              draft.close();
              assertThat(file).doesNotExist();
            });
    try (ImageFile image = ImageFile.at(file).open()) {
      assertThat(image.container()).isEqualTo(name.endsWith("st") ? Container.RAW : Container.MSA);
      assertThat(contents(image, 9, 1)).isEqualTo(noise(512, 1));
    }
    assertThat(filesIn(directory)).containsExactly(name);
  }

  @Test
  void ofTwoDraftsForOneNameTheLaterToFinishIsRefused() throws IOException {
    Path file = directory.resolve("a.st");
    ImageFile.Builder image = ImageFile.at(file);
    assertThatThrownBy(() -> image.create(SIZE, outer -> image.create(512, inner -> {})))
        .isInstanceOf(FileAlreadyExistsException.class);
    assertThat(file).hasSize(512);
    assertThat(filesIn(directory)).containsExactly("a.st");
  }

  @Test
  void theOldFileIsLockedMeanwhileAndOutlivesAFailure() throws IOException {
    Path file = Files.writeString(directory.resolve("a.st"), "precious");
    ImageFile.Builder image = ImageFile.at(file).replace(true);
    assertThatThrownBy(() -> image.create(SIZE, draft -> ImageFile.at(file).open().close()))
        .hasMessageContaining("in use");
    assertThat(file).hasContent("precious");
    assertThat(filesIn(directory)).containsExactly("a.st");
  }
}
