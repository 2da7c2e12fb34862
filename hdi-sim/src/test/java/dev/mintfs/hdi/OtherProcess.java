package dev.mintfs.hdi;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Path;

/** A second JVM that opens an image for writing, and holds it until its input ends. */
public final class OtherProcess implements AutoCloseable {
  private final Process process;
  private final String outcome;

  public OtherProcess(Path image) throws IOException {
    process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx64m",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                OtherProcess.class.getName(),
                image.toString())
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    outcome = process.inputReader(UTF_8).readLine();
  }

  /** Returns "opened", or why not. */
  public static String tryToOpen(Path image) throws IOException {
    try (OtherProcess other = new OtherProcess(image)) {
      return other.outcome;
    }
  }

  public String outcome() {
    return outcome;
  }

  @Override
  public void close() throws IOException {
    process.getOutputStream().close();
    process.onExit().join();
  }

  public static void main(String[] arguments) {
    try (ImageFile image = ImageFile.at(Path.of(arguments[0])).open()) {
      System.out.println(image.sectors() > 0 ? "opened" : "empty");
      System.in.readAllBytes();
    } catch (IOException e) {
      System.out.println(e.getMessage());
    }
  }
}
