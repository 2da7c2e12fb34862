package dev.mintfs.hdi.container;

import static dev.mintfs.hdi.Samples.contents;
import static dev.mintfs.hdi.Samples.noise;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.mintfs.hdi.Container;
import dev.mintfs.hdi.ImageFile;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The dumps are made by moving the spare page step by step, as the device does. */
@SuppressWarnings("ByteBufferBackingArray") // Each buffer wraps a whole array.
class WearLevelFormatTest {
  private static final int PAGE = 4096;
  private static final int PLACES = 13;
  private static final int PAGES = PLACES + 3;
  private static final int DEVICE = 77;

  @TempDir Path directory;
  private final byte[] disk = noise((PLACES - 1) * PAGE, 1);

  private static int crc(byte[] bytes, int length) {
    int crc = 0;
    for (int bit = 0; bit < 8 * length; bit++) {
      crc = crc >>> 1 ^ (((crc ^ bytes[bit / 8] >> bit % 8) & 1) == 0 ? 0 : 0xEDB88320);
    }
    return ~crc;
  }

  private static ByteBuffer erased(int length) {
    byte[] bytes = new byte[length];
    Arrays.fill(bytes, (byte) -1);
    return ByteBuffer.wrap(bytes).order(LITTLE_ENDIAN);
  }

  private byte[] dump(int version, int steps) {
    ByteBuffer flash = erased(PAGES * PAGE).put(PAGE, disk);
    for (int step = 0; step < steps; step++) {
      flash.put(step % PLACES * PAGE, flash.array(), (step + 1) % PLACES * PAGE, PAGE);
    }
    ByteBuffer state = erased(PAGE).putInt(0).putInt(PLACES).putInt(steps / PLACES);
    state.putInt(0).putInt(16).putInt(PAGE).putInt(version);
    if (version == 2) {
      state.putInt(DEVICE).put(new byte[28]);
    }
    state.putInt(crc(state.array(), state.position()));
    for (int word = 0; word < steps % PLACES * 4; word++) {
      state.putInt(version == 1 ? 0 : crc(erased(4).putInt(DEVICE + word).array(), 4));
    }
    flash.position(PLACES * PAGE).put(state.array()).put(state.array());
    return flash.putInt(0).putInt(PAGES * PAGE).putInt(PAGE).putInt(PAGE).array();
  }

  private Path file(byte[] bytes) throws IOException {
    return Files.write(directory.resolve("flash"), bytes);
  }

  @ParameterizedTest
  @CsvSource({"2, 0", "2, 1", "2, 8", "2, 12", "2, 13", "2, 45", "1, 0", "1, 31"})
  void thePagesAreReadAndWrittenWhereTheyAreNow(int version, int steps) throws IOException {
    Path file = file(dump(version, steps));
    byte[] changed = noise(2 * PAGE, 2);
    try (ImageFile image = ImageFile.at(file).open()) {
      assertThat(image.description()).isEqualTo("ESP32 wear-levelled");
      assertThat(contents(image)).isEqualTo(disk);
      image.write(20, ByteBuffer.wrap(changed));
    }

    System.arraycopy(changed, 0, disk, 20 * 512, changed.length);
    byte[] expected = dump(version, steps);
    int spare = steps % PLACES * PAGE;
    System.arraycopy(Files.readAllBytes(file), spare, expected, spare, PAGE);
    assertThat(file).hasBinaryContent(expected);
  }

  @Test
  void aPartitionIsFoundAtItsOffsetInADumpOfAllTheFlash() throws IOException {
    Path file = file(erased(30 * PAGE).put(4 * PAGE, dump(2, 20)).array());
    try (ImageFile image = ImageFile.at(file).offset(4 * PAGE).open()) {
      assertThat(image.container()).isEqualTo(Container.ESP32);
      assertThat(contents(image)).isEqualTo(disk);
    }
  }

  @Test
  void oneSoundStateIsEnoughAndWithNoneTheDumpIsRefused() throws IOException {
    byte[] dump = dump(2, 20);
    dump[PLACES * PAGE + 8] ^= 2;
    try (ImageFile image = ImageFile.at(file(dump)).open()) {
      assertThat(contents(image)).isEqualTo(disk);
    }
    dump[(PLACES + 1) * PAGE + 8] ^= 2;
    assertThatIOException()
        .isThrownBy(() -> ImageFile.at(file(dump)).open())
        .withMessageContaining("wear-levelling state");
  }
}
