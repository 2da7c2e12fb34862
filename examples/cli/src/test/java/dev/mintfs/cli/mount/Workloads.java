package dev.mintfs.cli.mount;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.testing.Tool;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** What programs expect of any format. The tests share one mount, which must end clean. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class Workloads {
  Mounted mount;
  private Path image;

  /** Makes a volume of 16 MiB with the host's tool. */
  abstract void format(Path image) throws IOException;

  /** Checks the unmounted volume with the host's tools. */
  abstract void check(Path image, String log) throws IOException;

  /** Returns the commands that pack a git repository. */
  abstract String gitPacking();

  @BeforeAll
  void mountAFreshVolume(@TempDir Path directory) throws Exception {
    image = directory.resolve("disk.img");
    Tool.named("truncate").run("-s", "16M", image).orFail();
    format(image);
    mount = new Mounted(directory);
    mount.run(
        """
        mkdir -p tree/sub/deep tree/empty
        seq 100000 > tree/numbers.txt
        : > tree/nothing
        for i in $(seq 20); do seq $i > "tree/sub/File number $i"; done
        echo hello > tree/sub/deep/Grüße-日本語
        chmod 600 tree/nothing
        chmod 444 tree/numbers.txt
        find tree -exec touch -d '2001-02-03 04:05:06' {} +
        """);
  }

  @AfterAll
  void unmountingLeavesTheVolumeClean() throws Exception {
    if (mount != null) {
      try {
        assertThat(mount.unmount()).as(mount.log()).isZero();
        check(image, mount.log());
      } finally {
        mount.discard();
      }
    }
  }

  @Test
  void cpRsyncAndTarKeepContentsNamesAndTimes() throws IOException {
    Tool.named("rsync");
    mount.run(
        """
        cp -a tree mnt/cp
        rsync -a tree/ mnt/rsync
        mkdir mnt/tar
        tar -C tree -cf - . | tar -C mnt/tar -xpf -
        list() { (cd "$1" && find . -printf '%p %y %T@\\n' | sort); }
        for copy in cp rsync tar; do
          diff -r tree mnt/$copy
          diff <(list tree) <(list mnt/$copy)
        done
        rm -rf mnt/rsync mnt/tar
        """);
  }

  @Test
  void gitCommitsPacksAndVerifies() throws IOException {
    Tool.named("git");
    mount.run(
        """
        cp -r tree mnt/git
        cd mnt/git
        git init -q
        git add .
        git commit -qm first
        echo more >> nothing
        git commit -qam second
        %s
        git fsck --strict
        is '' git status --porcelain
        is 2 git rev-list --count HEAD
        cd .. && rm -rf git
        """
            .formatted(gitPacking()));
  }

  @Test
  void savingByRenameLeavesReadersTheOldFile() throws IOException {
    mount.run(
        """
        mkdir mnt/edit && cd mnt/edit
        echo old > note
        exec 3< note
        echo newer > .note.swp
        sync .note.swp
        mv .note.swp note
        sync .
        is newer cat note
        is old cat <&3
        sed -i s/newer/newest/ note
        is newest cat note
        is note ls -A
        """);
  }

  @Test
  void anOpenFileOutlivesItsNameAndItsDirectory() throws IOException {
    mount.run(
        """
        mkdir mnt/gone
        free=$(stat -fc %f mnt)
        exec 3<> mnt/gone/file 4< mnt/gone/file
        rm mnt/gone/file
        is '' ls -A mnt/gone
        head -c 100000 /dev/zero >&3
        is '0 100000' stat -Lc '%h %s' /dev/fd/3
        cmp /dev/fd/4 <(head -c 100000 /dev/zero)
        rmdir mnt/gone
        echo last >&3
        exec 3>&- 4<&-
        for i in $(seq 100); do [ $(stat -fc %f mnt) -gt $free ] && exit; sleep 0.1; done
        exit 1
        """);
  }

  @Test
  void appendingAndTruncatingSetSizeAndTime() throws IOException {
    mount.run(
        """
        cd mnt
        echo 'a long line' > log
        touch -d 2001-01-01 log
        echo a > log
        exec 3>> log 4>> log
        echo b >&3; echo c >&4; echo d >&3
        is abcd tr -d '\\n' < log
        touch -d 2001-01-01 log
        truncate -s 5000 log
        cmp log <(printf 'a\\nb\\nc\\nd\\n'; head -c 4992 /dev/zero)
        is log find log -mmin -10
        """);
  }

  @Test
  void timesCanBeSetToNowOrLeftAlone() throws IOException {
    mount.run(
        """
        cd mnt
        touch -d @1000000000 times
        touch -a times
        is 1000000000 stat -c %Y times
        touch -m times
        is times find times -mmin -10 ! -newermt '1 minute'
        """);
  }

  @Test
  void aDirectoryLongerThanOneRequestIsListedWhole() throws IOException {
    mount.run(
        """
        mkdir mnt/many && cd mnt/many
        seq -f 'a rather long name %04g' 700 | xargs -d '\\n' touch
        diff <(seq -f 'a rather long name %04g' 700) <(ls)
        is 700 eval 'find . -type f -printf "%i\\n" | sort -u | wc -l'
        cd .. && rm -r many
        """);
  }

  @Test
  void dfCountsAndAFullVolumeSaysSo() throws IOException {
    mount.run(
        """
        available() { df -k --output=avail mnt | tail -1; }
        before=$(available)
        [ $before -gt 8000 -a $before -lt 16384 ]
        fails 'No space left on device' dd if=/dev/zero of=mnt/fill bs=1M
        [ $(available) -lt 200 ]
        truncate -s 0 mnt/fill
        [ $(available) -gt $((before - 20)) ]
        """);
  }

  @Test
  void failuresHaveTheirUsualNumbers() throws IOException {
    mount.run(
        """
        mkdir -p mnt/errors/{full/sub,other} && cd mnt/errors
        fails 'No such file or directory' cat missing
        fails 'File exists' mkdir full
        fails 'Directory not empty' rmdir full
        fails 'Directory not empty' mv -T other full
        fails 'File too large' truncate -s 5G huge
        fails 'Invalid argument' touch $'not-\\xff-text'
        """);
  }
}
