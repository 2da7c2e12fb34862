package dev.mintfs.hdi.host;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Two calls of Linux that Java 17 cannot make. The system's Perl makes them, which starts in a few
 * milliseconds. Each has an answer for a host without it.
 */
final class SystemCalls {
  private static final String PERL = "/usr/bin/perl";

  /** 3 is SEEK_DATA, and 6 is ENXIO: no more data follows. */
  private static final String SEEK_DATA =
      """
      open F, '<', $ARGV[0] or exit;
      $at = sysseek F, $ARGV[1], 3;
      print $at + 0, "\\n" if defined $at;
      print -s F, "\\n" if !defined $at && $! == 6;
      """;

  /** 16 is EBUSY. Ctrl-C reaches this process too, but the claim must last to the last write. */
  private static final String CLAIM =
      """
      use Fcntl;
      $SIG{$_} = 'IGNORE' for qw(INT HUP TERM);
      $| = 1;
      sysopen F, $ARGV[0], O_RDONLY | O_EXCL or print($! == 16 ? "busy\\n" : "\\n"), exit;
      print "held\\n";
      <STDIN>;
      """;

  private SystemCalls() {}

  /** Returns where a file's next data starts, or its size; {@code position} if that is unknown. */
  static long seekData(Path file, long position) throws IOException {
    try (PerlScript script =
        PerlScript.start(SEEK_DATA, file.toString(), Long.toString(position))) {
      return script == null ? position : Math.max(position, Long.parseLong(script.answer()));
    } catch (NumberFormatException noAnswer) {
      return position;
    }
  }

  /**
   * Opens a block device with O_EXCL, as mkfs and mount do. The claim ends with this process.
   *
   * @return what gives the claim up; null if another has the device
   */
  static @Nullable Closeable claim(Path device) throws IOException {
    PerlScript script = PerlScript.start(CLAIM, device.toRealPath().toString());
    if (script == null) {
      return () -> {};
    }
    if (script.answer().equals("busy")) {
      script.close();
      return null;
    }
    return script;
  }

  private record PerlScript(Process process) implements Closeable {
    static @Nullable PerlScript start(String text, String... arguments) {
      if (!"Linux".equals(System.getProperty("os.name")) || !Files.isExecutable(Path.of(PERL))) {
        return null;
      }
      List<String> command = new ArrayList<>(List.of(PERL, "-e", text, "--"));
      command.addAll(List.of(arguments));
      ProcessBuilder builder = new ProcessBuilder(command);
      builder.environment().clear();
      try {
        return new PerlScript(builder.redirectError(ProcessBuilder.Redirect.DISCARD).start());
      } catch (IOException mayNotStartProcesses) {
        return null;
      }
    }

    String answer() throws IOException {
      String line = process.inputReader(US_ASCII).readLine();
      return line == null ? "" : line;
    }

    /** Returns when the script has ended, and so has closed its file. */
    @Override
    public void close() throws IOException {
      process.getOutputStream().close();
      boolean interrupted = Thread.interrupted();
      while (process.isAlive()) {
        try {
          process.waitFor();
        } catch (InterruptedException e) {
          interrupted = true;
        }
      }
      process.getInputStream().close();
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }
}
