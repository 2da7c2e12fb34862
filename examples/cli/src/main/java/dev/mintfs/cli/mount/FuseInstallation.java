package dev.mintfs.cli.mount;

import com.sun.security.auth.module.UnixSystem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** The parts of FUSE that the host must have, and what to say when one is missing. */
final class FuseInstallation {
  private static final String SYSTEM = System.getProperty("os.name", "");

  private final Path device;
  private final List<Path> programDirectories;

  FuseInstallation(Path device, List<Path> programDirectories) {
    this.device = device;
    this.programDirectories = programDirectories;
  }

  /** Describes this host. */
  static FuseInstallation of(Map<String, String> environment) throws IOException {
    if (SYSTEM.startsWith("Windows")) {
      throw new IOException("mount needs Linux or macOS");
    }
    List<Path> directories = new ArrayList<>(List.of(Path.of("/usr/bin"), Path.of("/bin")));
    for (String directory : environment.getOrDefault("PATH", "").split(":", -1)) {
      directories.add(Path.of(directory));
    }
    return new FuseInstallation(Path.of("/dev/fuse"), directories);
  }

  static boolean isMac() {
    return SYSTEM.startsWith("Mac");
  }

  static boolean isRoot() {
    return new UnixSystem().getUid() == 0;
  }

  /** Checks the device, and the program that mounts and unmounts for users. */
  void check() throws IOException {
    if (!SYSTEM.equals("Linux")) {
      return;
    }
    if (!Files.exists(device)) {
      throw new IOException(
          device
              + " is missing: install the package fuse3 and run 'modprobe fuse',"
              + " or start the container with --device /dev/fuse --cap-add SYS_ADMIN");
    }
    if (!Files.isReadable(device) || !Files.isWritable(device)) {
      throw new IOException(
          device + ": permission denied; mount as root, or have root give it the usual mode 666");
    }
    for (Path directory : programDirectories) {
      if (Files.isExecutable(directory.resolve("fusermount"))) {
        return;
      }
    }
    throw new IOException("fusermount is missing: install the package fuse3 (on Fedora, fuse)");
  }

  /** Explains a failure to load native code. */
  static IOException unloadable(LinkageError failure) {
    String reason = String.valueOf(failure.getMessage());
    if (!reason.contains("libfuse")) {
      return new IOException(
          "cannot load the native bridge to FUSE; if programs may not run from "
              + System.getProperty("java.io.tmpdir")
              + ", set JAVA_OPTS=-Djava.io.tmpdir=DIR; --debug shows more",
          failure);
    }
    return new IOException(
        isMac()
            ? "libfuse is missing: install macFUSE"
            : "libfuse 2 is missing: install the package libfuse2"
                + " (libfuse2t64 on newer Debian and Ubuntu, fuse-libs on Fedora)",
        failure);
  }
}
