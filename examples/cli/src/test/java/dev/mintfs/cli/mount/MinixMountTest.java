package dev.mintfs.cli.mount;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.testing.Tool;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class MinixMountTest extends Workloads {
  @Override
  void format(Path image) throws IOException {
    Tool.named("mkfs.minix").run("-3", image).orFail();
  }

  @Override
  void check(Path image, String log) throws IOException {
    Tool.named("fsck.minix").run("-f", image).orFail();
    assertThat(log.lines())
        .allMatch(line -> line.matches("mintfs: disk.img: .*(UTF-8|too long).*"));
  }

  /** {@code git gc} needs names of 56 characters plus its process number, and V3 has 60. */
  @Override
  String gitPacking() {
    return "git pack-objects -q --all .git/objects/pack/pack < /dev/null; git prune-packed";
  }

  @Test
  void hardLinksShareAnInodeAndShowChangesAtOnce() throws IOException {
    mount.run(
        """
        mkdir mnt/links && cd mnt/links
        echo 1 > a
        inode=$(stat -c %i a)
        ln a b
        is "$inode 2" stat -c '%i %h' a
        exec 3>> a 4>> b
        echo 2 >&3; echo 3 >&4; echo 4 >&3
        is 1234 tr -d '\\n' < b
        chmod 600 b
        mv a c
        rm b
        is "$inode 1 600 8" stat -c '%i %h %a %s' c
        """);
  }

  @Test
  void aProgramMayGiveAnOpenFileANameLikeThoseOfLibfuse() throws IOException {
    mount.run(
        """
        mkdir mnt/own && cd mnt/own
        echo kept > file
        exec 3< file
        mv file .fuse_hidden0000000200000001
        exec 3<&-
        is .fuse_hidden0000000200000001 ls -A
        is kept cat .fuse_hidden0000000200000001
        """);
  }

  @Test
  void lookingUpANameThatIsTooLongSaysSo() throws IOException {
    mount.run(
        """
        fails 'No such file' stat mnt/$(printf %060d 0)
        fails 'too long' stat mnt/$(printf %061d 0)
        """);
  }

  @Test
  void symbolicLinksKeepTheirTargets() throws IOException {
    mount.run(
        """
        mkdir mnt/symlinks && cd mnt/symlinks
        for target in ../Grüße /etc/nowhere ./a/../b dir/ a//b; do
          ln -sfn $target link
          is $target readlink link
        done
        touch -h -d @1000000000 link
        is 1000000000 stat -c %Y link
        """);
  }

  @Test
  void modesAndOwnersAreKeptAndInherited() throws IOException {
    mount.run(
        """
        mkdir mnt/owners && cd mnt/owners
        printf '#!/bin/sh\\necho ran\\n' > script
        is "644 $(id -u)" stat -c '%a %u' script
        [ ! -x script ]
        chown 12:34 script
        chown 56 script
        chmod 4751 script
        is '4751 56 34' stat -c '%a %u %g' script
        is ran ./script
        chgrp 78 . && chmod g+s . && mkdir sub
        is '2755 78' stat -c '%a %g' sub
        """);
  }

  @Test
  void pipesAndDevicesAreNodes() throws IOException {
    mount.run(
        """
        mkfifo mnt/pipe
        is fifo stat -c %F mnt/pipe
        if [ $(id -u) = 0 ]; then
          mknod mnt/tty c 4 65
          is 'character special file 4 41' stat -c '%F %t %T' mnt/tty
          fails 'Invalid argument' mknod mnt/wide b 8 256
        fi
        """);
  }

  @Test
  void aLongNameIsRefusedAndTheLimitIsTold() throws IOException {
    mount.run("fails 'File name too long' touch mnt/" + "x".repeat(61));
    assertThat(mount.log()).contains("allows 60");
  }
}
