package dev.mintfs.bundle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.testing.SnapshotXfs;
import dev.mintfs.testkit.Effort;
import dev.mintfs.testkit.TestVolume;
import dev.mintfs.testkit.XfsConformance;
import dev.mintfs.xfs.Blocks;
import dev.mintfs.xfs.Capabilities;
import dev.mintfs.xfs.Feature;
import dev.mintfs.xfs.Options;
import dev.mintfs.xfs.Volume;
import dev.mintfs.xfs.Xfs;
import java.io.IOException;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.LongStream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;

/** What the kit finds in a driver, and how it says so. */
class KitTest {
  /** Stands between the kernel and a volume. */
  private interface Meddler {
    Object call(Volume volume, Method method, Object[] arguments) throws Exception;
  }

  @Test
  void aHoleWhereAFileHasBytesIsFound() throws IOException {
    XfsConformance kit =
        snapshot(
            (volume, method, arguments) ->
                method.getName().equals("mapFile") ? null : method.invoke(volume, arguments));
    assertThatThrownBy(named(kit.reading(), "mapFile")::execute)
        .hasMessageContaining("shows a hole at byte");
  }

  @Test
  void aRunInTheWrongPlaceIsFound() throws IOException {
    XfsConformance kit =
        snapshot(
            (volume, method, arguments) -> {
              if (method.getName().equals("mapFile")
                  && arguments[2] instanceof Volume.RunVisitor real) {
                arguments[2] =
                    (Volume.RunVisitor)
                        (position, length, offset) -> real.visit(position, length, 0);
              }
              return method.invoke(volume, arguments);
            });
    assertThatThrownBy(named(kit.reading(), "mapFile")::execute)
        .hasMessageContaining("the drive has other bytes there");
  }

  @Test
  void anExtendedAttributeThatIsNotRemovedIsFound() throws IOException {
    XfsConformance kit =
        snapshot(
            (volume, method, arguments) ->
                method.getName().equals("removeXattr") ? null : method.invoke(volume, arguments));
    assertThatThrownBy(named(kit.behaviour(), "set, replaced and removed")::execute)
        .hasMessageContaining("a removed attribute has no value");
    assertThatThrownBy(named(kit.randomOperations(), "Jimfs")::execute)
        .hasMessageContaining("remove user.k");
  }

  @Test
  void aProbeThatMissesItsOwnVolumeIsToldTheWayOut() {
    XfsConformance kit = kit(new SnapshotXfs(), TestVolume.formatted("snapshot", 1 << 20));
    assertThatThrownBy(kit::reading).hasMessageContaining("withoutSignature()");
  }

  /** Maven reports a test whose source is a method by its number. */
  @Test
  void eachTestHasASourceOfItsOwn() throws IOException {
    assertThat(new SnapshotConformanceTest().behaviour())
        .map(test -> test.getTestSourceUri().orElseThrow())
        .doesNotHaveDuplicates()
        .allMatch(uri -> uri.getScheme().equals("xfs-testkit"));
  }

  @Test
  void fuzzingAPreparedVolumeLeavesItsFilesAloneAndReachesAllKindsOfMetadata() throws Throwable {
    Xfs minix =
        MintImage.installedDrivers(getClass().getClassLoader()).stream()
            .filter(driver -> driver.name().equals("minix"))
            .findAny()
            .orElseThrow();
    MemoryDisk disk = new MemoryDisk(1 << 20);
    Set<Long> data = new HashSet<>();
    try (MintFileSystem fs = MintImage.on(disk).type("minix2").create()) {
      for (int i = 0; i < 20; i++) {
        Path file =
            Files.writeString(
                Files.createDirectories(fs.getPath("d" + i % 4)).resolve("f" + i),
                ("line of file " + i + "\n").repeat(1500));
        fs.mapFile(
            file,
            0,
            (position, length, offset) -> {
              LongStream.rangeClosed(offset / 512, (offset + length - 1) / 512).forEach(data::add);
              return true;
            });
      }
    }
    byte[] sound = disk.toByteArray();
    Set<Long> damaged = new HashSet<>();
    Xfs watcher =
        proxy(
            Xfs.class,
            (self, method, arguments) -> {
              if (method.getName().equals("probe") && arguments[0] instanceof Bio bio) {
                ByteBuffer now =
                    new Blocks(bio, (Di) arguments[1], 0, 512).readBytes(0, sound.length);
                for (int at = 0; at < sound.length; at += 512) {
                  if (!now.slice(at, 512).equals(ByteBuffer.wrap(sound, at, 512))) {
                    damaged.add(at / 512L);
                  }
                }
              }
              Object result = unwrapped(() -> method.invoke(minix, arguments));
              return result instanceof Volume volume ? readOnly(volume) : result;
            });
    named(kit(watcher, TestVolume.prepared(sound)).fuzz(), "damaged").execute();

    // The superblock, two bitmaps, four sectors of inodes, five directories, twenty indirect
    // blocks.
    assertThat(data).hasSizeGreaterThan(800);
    assertThat(damaged).doesNotContainAnyElementsOf(data).hasSizeGreaterThan(28);
  }

  private static Volume readOnly(Volume volume) {
    return proxy(
        Volume.class,
        (self, method, arguments) ->
            method.getName().equals("capabilities")
                ? Capabilities.of(Feature.DIRECTORIES)
                : unwrapped(() -> method.invoke(volume, arguments)));
  }

  private static XfsConformance snapshot(Meddler meddler) {
    Xfs driver =
        new SnapshotXfs() {
          @Override
          public Volume mount(Bio bio, Di di, Options options) throws IOException {
            Volume volume = super.mount(bio, di, options);
            return proxy(
                Volume.class,
                (self, method, arguments) ->
                    unwrapped(() -> meddler.call(volume, method, arguments)));
          }
        };
    return kit(driver, TestVolume.formatted("snapshot", 1 << 20).withoutSignature());
  }

  private static XfsConformance kit(Xfs driver, TestVolume volume) {
    return new XfsConformance() {
      @Override
      protected Xfs driver() {
        return driver;
      }

      @Override
      protected TestVolume volume() {
        return volume;
      }

      @Override
      protected Effort effort() {
        return Effort.standard().withFuzzCases(100);
      }
    };
  }

  private static Executable named(List<DynamicTest> tests, String words) {
    return tests.stream()
        .filter(test -> test.getDisplayName().contains(words))
        .findAny()
        .orElseThrow()
        .getExecutable();
  }

  private static Object unwrapped(Callable<Object> call) throws Throwable {
    try {
      return call.call();
    } catch (InvocationTargetException e) {
      throw e.getCause();
    }
  }

  private static <T> T proxy(Class<T> type, InvocationHandler handler) {
    return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
  }
}
