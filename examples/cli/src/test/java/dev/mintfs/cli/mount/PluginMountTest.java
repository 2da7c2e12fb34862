package dev.mintfs.cli.mount;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.mintfs.cli.Mintfs;
import dev.mintfs.testing.SnapshotXfs;
import dev.mintfs.testing.Tool;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The command and the mount on what only a plug-in has. */
class PluginMountTest {
  private static final String[] PLUGIN = {"--drivers", "plugin", "--driver", "snapshot"};

  @TempDir Path directory;
  private Mounted mounted;

  @BeforeEach
  void format() throws IOException {
    Path services = Files.createDirectories(directory.resolve("plugin/META-INF/services"));
    Files.write(
        services.resolve("dev.mintfs.xfs.Xfs"),
        List.of(SnapshotXfs.class.getName(), SnapshotXfs.ReadOnly.class.getName()));
    mintfs("format", "disk.img", "--type", "snapshot", "--size", "1M");
  }

  @AfterEach
  void discard() throws Exception {
    if (mounted != null) {
      mounted.discard();
    }
  }

  @Test
  void extendedAttributesBehaveAsOnTheHost() throws Exception {
    mounted = new Mounted(directory, PLUGIN);
    Files.writeString(
        directory.resolve("calls.py"),
        """
      import errno, os, sys
      os.chdir(sys.argv[1])
      def show(call, *arguments, **named):
          try:
              result = call(*arguments, **named)
              print(sorted(result) if isinstance(result, list) else result)
          except OSError as e:
              print(errno.errorcode[e.errno])
      file = os.open('f', os.O_CREAT | os.O_RDWR, 0o600)
      os.symlink('f', 'link')
      show(os.listxattr, 'f')
      show(os.getxattr, 'f', 'user.a')
      show(os.removexattr, 'f', 'user.a')
      show(os.setxattr, 'f', 'user.a', b'1', os.XATTR_REPLACE)
      show(os.setxattr, 'f', 'user.a', b'2', os.XATTR_CREATE)
      show(os.setxattr, 'f', 'user.a', b'3', os.XATTR_CREATE)
      show(os.setxattr, 'link', 'user.' + 'n' * 250, bytes(range(256)))
      show(os.setxattr, 'link', 'user.b', b'4', follow_symlinks=False)
      show(os.setxattr, 'f', 'user.empty', b'')
      show(os.setxattr, 'f', 'other.a', b'5')
      for name in sorted(os.listxattr('f')):
          show(os.getxattr, 'f', name)
      show(os.setxattr, '.', 'user.kept', b'6')
      show(os.removexattr, 'f', 'user.empty')
      os.unlink('f')
      show(os.setxattr, file, 'user.late', b'7')
      show(os.listxattr, file)
      """);
    Tool.named("python3");
    mounted.run(
        """
      mkdir host
      is "$(python3 calls.py host)" python3 calls.py mnt
      # cp -p sets an access control list in place of the mode.
      echo text > host/g
      chmod 754 host/g
      python3 -c 'import os; os.setxattr("host/g", "user.a", b"b")'
      cp -a host/g mnt/
      is 754 stat -c %a mnt/g
      is "['user.a']" python3 -c 'import os; print(os.listxattr("mnt/g"))'
      """);
    assertThat(mounted.unmount()).isZero();
    assertThat(mounted.log()).isEmpty();
    mintfs("get", "disk.img", "g", "out");
    assertThat(Files.getAttribute(directory.resolve("out/g"), "user:a"))
        .isEqualTo(new byte[] {'b'});
  }

  @Test
  void largeDeviceNumbersReachTheVolumeAndComeBack() throws Exception {
    assumeTrue(System.getProperty("user.name").equals("root"), "making a device needs root");
    mounted = new Mounted(directory, PLUGIN);
    mounted.run("mknod mnt/dev b 259 74565; is 103:12345 stat -c %t:%T mnt/dev");
    assertThat(mounted.unmount()).isZero();
    assertThat(mintfs("ls", "disk.img", "-l"))
        .isEqualTo("brw-r--r--  1    0    0 259, 74565 dev\n");
  }

  @Test
  void aDriverThatCannotWriteMountsReadOnly() throws Exception {
    mintfs("mkdir", "disk.img", "d");
    mounted = new Mounted(directory, "--drivers", "plugin", "--driver", "frozen");
    mounted.run("is d ls mnt; fails 'Read-only file system' touch mnt/f");
    assertThat(mounted.unmount()).isZero();
    assertThat(mounted.log()).contains("mounted read-only");
  }

  @Test
  void aFlagThatTheFormatLacksIsRefused() {
    mintfs("mkdir", "disk.img", "d");
    mintfs("attrib", "disk.img", "+rs", "-h", "d");
    assertThat(new Mintfs(directory).fails(1, withPlugin("attrib", "disk.img", "+rh", "d")))
        .endsWith("Snapshot cannot store +h");
  }

  private String mintfs(String... words) {
    return new Mintfs(directory).ok(withPlugin(words));
  }

  private static Object[] withPlugin(String... words) {
    return Stream.concat(Stream.of(words), Stream.of(PLUGIN)).toArray();
  }
}
