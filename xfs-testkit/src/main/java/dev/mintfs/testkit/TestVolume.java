package dev.mintfs.testkit;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.testkit.trial.VolumeRecipe;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The volume on which a driver is tested. Every test gets a copy of its own, in memory. Small
 * volumes are fast; 256 KiB of free space is enough. Instances are immutable.
 *
 * <pre>{@code
 * TestVolume.formatted("minix2", 1 << 20).withOption("nameLength", "14")
 * }</pre>
 */
public final class TestVolume {
  private final @Nullable String type;
  private final long size;
  private final @Nullable MemoryDisk prepared;
  private final Map<String, String> options;
  private final Map<String, byte[]> files;
  private final @Nullable Fsck fsck;
  private final boolean signed;

  private TestVolume(
      @Nullable String type,
      long size,
      @Nullable MemoryDisk prepared,
      Map<String, String> options,
      Map<String, byte[]> files,
      @Nullable Fsck fsck,
      boolean signed) {
    this.signed = signed;
    this.type = type;
    this.size = size;
    this.prepared = prepared;
    this.options = options;
    this.files = files;
    this.fsck = fsck;
  }

  /** Returns a volume that the driver formats, on a disk of {@code bytes} that is full of junk. */
  public static TestVolume formatted(String type, long bytes) {
    return new TestVolume(type, bytes, null, Map.of(), Map.of(), null, true);
  }

  /**
   * Returns a volume that something else has made, as a raw image with 512-byte sectors. The files
   * on it must stay as they are, and no name in its root may start with {@code k} or {@code K}.
   */
  public static TestVolume prepared(byte[] image) {
    byte[] padded =
        image.length % 512 == 0 ? image : Arrays.copyOf(image, (image.length | 511) + 1);
    return new TestVolume(
        null, image.length, MemoryDisk.of(padded), Map.of(), Map.of(), null, true);
  }

  /** Returns a copy with an option of the driver, for formatting, mounting and checking alike. */
  public TestVolume withOption(String name, String value) {
    Map<String, String> more = new HashMap<>(options);
    more.put(name, value);
    return new TestVolume(type, size, prepared, more, files, fsck, signed);
  }

  /** Returns a copy that expects a regular file on a prepared volume, such as {@code /a/b.txt}. */
  public TestVolume holding(String path, byte[] content) {
    Map<String, byte[]> more = new TreeMap<>(files);
    more.put(path, content.clone());
    return new TestVolume(type, size, prepared, options, more, fsck, signed);
  }

  /** Returns a copy whose images also go to an independent checker. */
  public TestVolume checkedBy(Fsck independent) {
    return new TestVolume(type, size, prepared, options, files, independent, signed);
  }

  /**
   * Returns a copy that no probe can recognise. It is opened as a user would, by naming the driver.
   */
  public TestVolume withoutSignature() {
    return new TestVolume(type, size, prepared, options, files, fsck, false);
  }

  VolumeRecipe recipe() {
    return new VolumeRecipe(type, size, prepared, options, files, fsck, signed);
  }

  /** A checker that owes nothing to the driver. */
  @FunctionalInterface
  public interface Fsck {
    /** Throws unless the volume in a temporary raw image is sound. */
    void check(Path image) throws Exception;
  }
}
