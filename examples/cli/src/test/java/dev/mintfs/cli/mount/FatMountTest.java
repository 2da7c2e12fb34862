package dev.mintfs.cli.mount;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.testing.Tool;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class FatMountTest extends Workloads {
  @Override
  void format(Path image) throws IOException {
    Tool.named("mkfs.fat").run("-F", 16, image).orFail();
  }

  @Override
  void check(Path image, String log) throws IOException {
    assertThat(Tool.named("fsck.fat").run("-n", image).orFail()).hasLineCount(2);
    assertThat(log.lines()).allMatch(line -> line.matches("mintfs: disk.img: .*(UTF-8|what).*"));
  }

  @Override
  String gitPacking() {
    return "git gc -q";
  }

  @Test
  void everySpellingOfANameShowsTheSameFile() throws IOException {
    mount.run(
        """
        mkdir mnt/Case && cd mnt/CASE
        echo 1 > Name
        [ name -ef NAME ]
        echo 2 >> NAME
        is 4 stat -c %s name
        is Name ls
        rm nAmE
        [ ! -e Name -a ! -e name ]
        echo 3 > name
        is name ls
        """);
  }

  @Test
  void changingTheCaseOfAnOpenFileKeepsIt() throws IOException {
    Tool.named("perl");
    mount.run(
        """
        mkdir mnt/respell && cd mnt/respell
        echo precious > name
        exec 3< NAME
        perl -e 'rename "name", "NAME" or die $!'
        exec 3<&-
        is NAME ls
        is precious cat NAME
        """);
  }

  @Test
  void ofModesAndOwnersOnlyTheWriteBitIsKept() throws IOException {
    mount.run(
        """
        touch mnt/flag
        chown 12:34 mnt/flag
        chmod 400 mnt/flag
        is "555 $(id -u)" stat -c '%a %u' mnt/flag
        sync mnt/flag
        [[ $(mattrib -i disk.img ::flag) == *' R '* ]]
        chmod u+w mnt/flag
        is 755 stat -c %a mnt/flag
        """);
  }

  @Test
  void fsyncPutsAFileInTheImage() throws IOException {
    mount.run(
        """
        dd if=tree/numbers.txt of=mnt/Grüße.txt bs=64k conv=fsync
        mtype -i disk.img ::Grüße.txt | cmp - tree/numbers.txt
        """);
  }

  @Test
  void whatTheFormatLacksIsRefused() throws IOException {
    mount.run(
        """
        cd mnt && touch plain
        fails 'Operation not permitted' ln plain hard
        fails 'Operation not permitted' ln -s plain soft
        fails 'Operation not permitted' mkfifo pipe
        fails 'Invalid argument' touch 'what?'
        """);
  }
}
