package dev.mintfs.cli.frame;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import picocli.CommandLine;
import picocli.CommandLine.Help.Ansi;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Help, which picocli lays out from the commands' syntax. */
public final class Help {
  private static final String PROGRAM = "mintfs";

  private Help() {}

  /** Returns the program's help. */
  public static String overview(CommandTable commands) {
    return program(commands).getUsageMessage(Ansi.OFF);
  }

  /**
   * Returns a command's help.
   *
   * @param prefix what is typed before the command's name
   */
  public static String of(Syntax syntax, String prefix) {
    return command(syntax, prefix).getUsageMessage(Ansi.OFF);
  }

  /** Returns a table of the commands and what they do. */
  public static Table summaries(CommandTable commands) {
    Table table = new Table("ll");
    for (String name : commands.names()) {
      table.row(name, requireNonNull(commands.find(name)).syntax().summary());
    }
    return table;
  }

  private static CommandLine program(CommandTable commands) {
    CommandSpec spec = CommandSpec.create().name(PROGRAM);
    spec.addOption(OptionSpec.builder("-h", "--help").description("Show this help.").build());
    spec.addOption(OptionSpec.builder("-V", "--version").description("Show the version.").build());
    spec.usageMessage()
        .customSynopsis(PROGRAM + " COMMAND [OPTIONS] [ARGUMENTS]")
        .description("Reads, writes, makes and checks FAT, exFAT, Minix and ext disk images.")
        .optionListHeading("%nOptions:%n")
        .commandListHeading("%nCommands:%n")
        .footer("", "Example:", "  mintfs ls -l disk.st", "", "More: mintfs COMMAND --help");
    for (String name : commands.names()) {
      spec.addSubcommand(
          name, command(requireNonNull(commands.find(name)).syntax(), PROGRAM + " "));
    }
    return new CommandLine(spec);
  }

  private static CommandLine command(Syntax syntax, String prefix) {
    CommandSpec spec = CommandSpec.create().name(syntax.name());
    Set<Character> letters = new HashSet<>(Set.of(Option.NO_LETTER));
    syntax.operandLetters().chars().forEach(letter -> letters.add((char) letter));
    for (Option option : syntax.allOptions()) {
      spec.addOption(option(option, letters.add(option.letter())));
    }
    List<String> description = new ArrayList<>(List.of(literal(syntax.summary())));
    for (String paragraph : syntax.details()) {
      description.addAll(List.of("", literal(paragraph)));
    }
    String call = prefix + syntax.name() + " ";
    spec.usageMessage()
        .customSynopsis((call + "[OPTIONS] " + String.join(" ", syntax.operands())).strip())
        .description(description.toArray(String[]::new))
        .optionListHeading("%nOptions:%n")
        .sortOptions(false)
        .footerHeading(syntax.examples().isEmpty() ? "" : "%nExamples:%n")
        .footer(
            syntax.examples().stream()
                .map(example -> literal("  " + call + example))
                .toArray(String[]::new));
    return new CommandLine(spec).setSeparator(" ").setInterpolateVariables(false);
  }

  private static OptionSpec option(Option option, boolean withLetter) {
    OptionSpec.Builder builder =
        withLetter
            ? OptionSpec.builder("-" + option.letter(), option.toString())
            : OptionSpec.builder(option.toString());
    if (option.takesValue()) {
      builder.paramLabel(option.label()).type(String.class);
    }
    return builder.description(literal(option.help())).build();
  }

  /** picocli passes text through a formatter. */
  private static String literal(String text) {
    return text.replace("%", "%%");
  }
}
