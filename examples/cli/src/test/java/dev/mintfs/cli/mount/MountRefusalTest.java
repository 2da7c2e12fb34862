package dev.mintfs.cli.mount;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.mintfs.cli.Mintfs;
import dev.mintfs.testing.Tool;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MountRefusalTest {
  @TempDir Path directory;

  @ParameterizedTest
  @CsvSource({
    "missing, the mount point does not exist",
    "here/disk.img, the mount point is not a directory",
    "here, the image lies inside the mount point",
    "alias, the image lies inside the mount point",
    "full, the mount point is not empty"
  })
  void aBadMountPointIsNamedWithItsFault(String name, String fault) throws IOException {
    Files.createFile(Files.createDirectory(directory.resolve("here")).resolve("disk.img"));
    Files.createSymbolicLink(directory.resolve("alias"), Path.of("here"));
    Files.createDirectories(directory.resolve("full/sub"));

    assertThat(new Mintfs(directory).fails(1, "mount", "here/disk.img", name))
        .startsWith("mintfs: " + name + ": " + fault);
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void aMissingPartOfFuseIsNamedWithItsPackage() throws IOException {
    Path device = directory.resolve("fuse");
    FuseInstallation installation = new FuseInstallation(device, List.of(directory));
    assertThatIOException()
        .isThrownBy(installation::check)
        .withMessageContainingAll(device + " is missing", "fuse3");

    Files.createFile(device);
    assertThatIOException()
        .isThrownBy(installation::check)
        .withMessageContainingAll("fusermount is missing", "fuse3");
  }

  @Test
  void anImageThatCannotBeWrittenPointsToReadOnly() throws IOException {
    Mounted.assumeFuse();
    Tool.named("mkfs.fat").run("-C", directory.resolve("disk.img"), 720).orFail();
    Tool.named("gzip").run(directory.resolve("disk.img")).orFail();
    Files.createDirectory(directory.resolve("mnt"));

    assertThat(new Mintfs(directory).fails(1, "mount", "disk.img.gz", "mnt"))
        .contains("--read-only");
  }

  @Test
  void mountsHelpLoadsNoFuse() throws Exception {
    ProcessBuilder builder = Mintfs.process("mount", "--help");
    builder.command().add(1, "-verbose:class");
    byte[] loaded = builder.start().getInputStream().readAllBytes();

    assertThat(loaded)
        .asString()
        .contains(Mount.class.getName())
        .doesNotContain("jnr.", "jnrfuse.");
  }
}
