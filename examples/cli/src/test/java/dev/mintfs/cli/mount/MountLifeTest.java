package dev.mintfs.cli.mount;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.cli.Mintfs;
import dev.mintfs.testing.Tool;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** How a mount starts and ends. */
class MountLifeTest {
  @TempDir Path directory;
  private Path image;
  private Mounted mount;

  @BeforeEach
  void format() throws Exception {
    image = directory.resolve("disk.img");
    Tool.named("mkfs.fat").run("-C", "-F", 16, image, 16384).orFail();
  }

  @AfterEach
  void discard() throws Exception {
    if (mount != null) {
      mount.discard();
    }
  }

  @Test
  void ctrlCLeavesABusyFatVolumeClean() throws Exception {
    signalWhileBusy("INT");

    assertThat(Tool.named("fsck.fat").run("-n", image).orFail()).hasLineCount(2);
    assertThat(Tool.named("mtype").run("-i", image, "::file").orFail()).isEqualTo("kept\n");
  }

  @Test
  void sigtermLeavesABusyMinixVolumeClean() throws Exception {
    Tool.named("mkfs.minix").run("-1", "-n", 14, image).orFail();
    signalWhileBusy("TERM");

    int superblockState = 1024 + 18;
    assertThat(Files.readAllBytes(image)[superblockState]).as("the clean flag").isOne();
    Tool.named("fsck.minix").run("-f", image).orFail();
    assertThat(new Mintfs(directory).ok("cat", "disk.img", "file")).isEqualTo("kept\n");
  }

  private void signalWhileBusy(String signal) throws Exception {
    mount = new Mounted(directory);
    mount.run(
        """
        cd mnt
        echo kept > file
        exec 3> orphan
        seq 10000 >&3
        rm orphan
        while seq 20000 > busy; do :; done 2> /dev/null &
        until [ -s busy ]; do :; done
        kill -%s %d
        wait
        """
            .formatted(signal, mount.pid()));

    assertThat(mount.status()).isZero();
    assertThat(mount.log()).isEmpty();
  }

  @Test
  void aSyncBetweenTheTwoRenamesOfAnOpenFileDoesNotDeleteIt() throws Exception {
    Tool.named("perl");
    mount = new Mounted(directory, HastySession.class);
    mount.run(
        """
        cd mnt
        echo precious > name
        exec 3< name 4< NAME
        perl -e 'for (1..1000) {
          open F, "<", "NAME" and rename "name", "NAME" or die "round $_: $!";
          open G, "<", "name" and rename "NAME", "name" or die "round $_: $!" }'
        is precious cat name
        """);

    assertThat(mount.unmount()).isZero();
    assertThat(mount.log()).isEmpty();
  }

  @Test
  void theTimedSyncTakesARemovedOpenFileOffTheImage() throws Exception {
    mount = new Mounted(directory, HastySession.class);
    mount.run(
        """
        echo gone > mnt/GONE
        sync mnt/GONE
        exec 3< mnt/GONE
        perl -e 'unlink "mnt/GONE" or die'
        timeout 20 bash -c 'while mdir -i disk.img ::GONE; do sleep 0.05; done'
        is gone cat <&3
        """);
  }

  @Test
  void aFailedLastSyncIsReportedAndFails() throws Exception {
    mount = new Mounted(directory);
    mount.run(
        """
        echo first > mnt/file
        prlimit --pid %1$d --fsize=2048
        echo second >> mnt/file || true
        kill %1$d
        """
            .formatted(mount.pid()));

    assertThat(mount.status()).isEqualTo(1);
    assertThat(mount.log()).startsWith("mintfs: disk.img: ").containsIgnoringCase("too large");
  }

  @Test
  void aReadOnlyMountReportsDamageServesTheRestAndChangesNothing() throws Exception {
    Files.writeString(directory.resolve("GOOD"), "fine");
    Files.writeString(directory.resolve("BAD"), "lost");
    new Mintfs(directory).ok("put", "disk.img", "GOOD", "BAD", "/");
    byte[] bytes = Files.readAllBytes(image);
    int highByteOfFirstCluster = 27;
    bytes[new String(bytes, ISO_8859_1).indexOf("BAD        ") + highByteOfFirstCluster] = 0x70;
    Files.write(image, bytes);

    mount = new Mounted(directory, "--read-only");
    mount.run(
        """
        fails 'Input/output error' cat mnt/BAD
        is fine cat mnt/GOOD
        is 2 eval 'ls mnt | wc -l'
        fails 'Read-only file system' touch mnt/new
        fails 'Read-only file system' rm mnt/GOOD
        """);
    assertThat(new Mintfs(directory).fails(1, "mount", "disk.img", "mnt")).contains("already");

    assertThat(mount.unmount()).isZero();
    assertThat(mount.log()).startsWith("mintfs: disk.img: ").contains("damaged");
    assertThat(image).hasBinaryContent(bytes);
  }
}
