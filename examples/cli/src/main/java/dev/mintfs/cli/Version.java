package dev.mintfs.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.mintfs.cli.frame.Arguments;
import dev.mintfs.cli.frame.Command;
import dev.mintfs.cli.frame.Context;
import dev.mintfs.cli.frame.Syntax;
import java.io.IOException;
import java.io.InputStream;

/** {@code mintfs version}. */
final class Version implements Command {
  @Override
  public Syntax syntax() {
    return Syntax.of("version", "Show the version.").example("");
  }

  @Override
  public int run(Arguments arguments, Context context) throws IOException {
    try (InputStream in = requireNonNull(Version.class.getResourceAsStream("version.txt"))) {
      context.out().line("mintfs " + new String(in.readAllBytes(), UTF_8).strip());
    }
    return OK;
  }
}
