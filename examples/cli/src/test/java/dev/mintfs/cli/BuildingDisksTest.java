package dev.mintfs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.nio.MintImage;
import dev.mintfs.testing.Tool;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Follows docs/building-disks.md, and has Linux start from the result. */
final class BuildingDisksTest {
  /** Gives files a user's attribute, and the capability to open raw sockets. */
  private static final String ROOT_FILE_SYSTEM =
      """
      import io, struct, tarfile
      with tarfile.open("rootfs.tar.gz", "w:gz", compresslevel=1) as tar:
        def add(name, type=tarfile.REGTYPE, data=b"", mode=0o755, **fields):
          member = tarfile.TarInfo(name)
          member.type, member.size, member.mode, member.mtime = type, len(data), mode, 10**9
          for key, value in fields.items(): setattr(member, key, value)
          tar.addfile(member, io.BytesIO(data))
        raw = struct.pack("<5I", 0x2000001, 0x2080, 0, 0, 0).decode("utf-8", "surrogateescape")
        add("bin/busybox", data=open("/bin/busybox", "rb").read())
        add("bin/sh", tarfile.SYMTYPE, linkname="/bin/busybox")
        add("bin/stat", tarfile.LNKTYPE, linkname="bin/busybox")
        add("bin/ping", mode=0o4711, pax_headers={"SCHILY.xattr.security.capability": raw})
        add("dev/null", tarfile.CHRTYPE, mode=0o666, devmajor=1, devminor=3)
        add("dev/wide", tarfile.BLKTYPE, mode=0o660, devmajor=259, devminor=70000, gid=6)
        add("home/ann", tarfile.DIRTYPE, mode=0o700, uid=100000, gid=3000000,
            pax_headers={"SCHILY.xattr.user.note": "kept"})
        add("sbin/init", data=b'''#!/bin/sh
      echo "init is process $$" >/started 2>/dev/null
      stat -c '%n %F %a %u:%g %h %t:%T' /bin/stat /bin/ping /dev/console /dev/wide /home/ann
      ''')
      """;

  @Test
  void ordinaryUserBuildsTheSameDiskTwiceAndLinuxRunsItsInit(@TempDir Path directory)
      throws IOException {
    Path page = Path.of(System.getProperty("mintfs.root"), "docs/building-disks.md");
    Matcher block = Pattern.compile("(?s)```sh\n(.*?)```").matcher(Files.readString(page));
    assertThat(block.find()).isTrue();
    Files.writeString(directory.resolve("build"), launcher(directory) + block.group(1));
    Files.writeString(directory.resolve("rootfs.py"), ROOT_FILE_SYSTEM);

    // The two builds differ in their inputs' times, in the zone and in the place.
    String built =
        sh(
            directory,
            """
            python3 rootfs.py
            [ "$(id -u)" != 0 ] || user='setpriv --reuid=65534 --regid=65534 --clear-groups'
            for zone in UTC Asia/Tokyo; do
              at=${zone#*/} && mkdir -p $at/boot && cp rootfs.tar.gz $at && echo kernel >$at/boot/vmlinuz
              printf '\\315\\030' >$at/mbr.bin && chmod -R a+rX . && chmod 777 $at
              (cd $at && TZ=$zone $user sh -e ../build)
            done
            cmp UTC/disk.img Tokyo/disk.img
            stat -c 'made by %u' UTC/disk.img
            """);
    assertThat(built).contains("partition 2: clean", "made by").doesNotContain("made by 0");

    Path disk = directory.resolve("UTC/disk.img");
    String root = disk + "?offset=" + MintImage.at(disk).inspect().volumes().get(1).offset();
    Tool.named("e2fsck").run("-fn", root).orFail();
    assertThat(Tool.named("debugfs").run("-R", "ea_list /bin/ping", root).orFail())
        .contains("security.capability (20) = 01 00 00 02 80 20 00 00");
    assertThat(
            Tool.inLinux(
                disk.getParent(),
                """
                set -e
                losetup -P /dev/loop0 disk.img
                mount -t vfat /dev/loop0p1 /mnt && cat /mnt/vmlinuz && umount /mnt
                mount -t ext4 /dev/loop0p2 /mnt
                unshare -pf chroot /mnt /sbin/init
                cat /mnt/started && umount /mnt
                """))
        .isEqualTo(
            """
            kernel
            /bin/stat regular file 755 0:0 2 0:0
            /bin/ping regular empty file 4711 0:0 1 0:0
            /dev/console character special file 600 0:0 1 5:1
            /dev/wide block special file 660 0:6 1 103:11170
            /home/ann directory 700 100000:3000000 2 0:0
            init is process 1
            """);

    new Mintfs(directory).ok("get", disk, "-p", 2, "--tar", "/", "back.tar");
    assertThat(sh(directory, "tar -tvvf back.tar --xattrs --xattrs-include='*'"))
        .contains("x: 20 security.capability", "x: 4 user.note", "100000/3000000", "259,70000");
  }

  /** Defines the command for a user who may not read the build's own directories. */
  private static String launcher(Path directory) throws IOException {
    Path classes = Files.createDirectory(directory.resolve("classes"));
    List<String> copies = new ArrayList<>();
    for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
      if (!entry.matches(".*(test|junit|assertj|byte-buddy|jnr|jffi|jline|/asm)[^/]*")) {
        Path copy = classes.resolve(copies.size() + (entry.endsWith(".jar") ? ".jar" : ""));
        Tool.named("cp").run("-r", entry, copy).orFail();
        copies.add(copy.toString());
      }
    }
    return "mintfs() { '%s/bin/java' -XX:+UseSerialGC -XX:TieredStopAtLevel=1 -XX:-UsePerfData -cp '%s' %s \"$@\"; }\n"
        .formatted(System.getProperty("java.home"), String.join(":", copies), Main.class.getName());
  }

  private static String sh(Path directory, String script) throws IOException {
    return Tool.named("sh").run("-ec", "cd \"$0\"\n" + script, directory).orFail();
  }
}
