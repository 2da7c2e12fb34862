package dev.mintfs.cli.frame;

import static java.util.Objects.requireNonNull;

import java.util.List;

/**
 * Completion for bash and zsh. The script that picocli writes takes any word for the command, so
 * that a file named {@code boot} changes the options, and knows neither lists nor {@code --a=b}.
 */
public final class CompletionScript {
  private static final String TEMPLATE =
      """
      # Completion for mintfs, in bash and zsh. Where it offers nothing, the shell offers files.
      if [ -n "${ZSH_VERSION-}" ]; then
        type compdef >/dev/null || { autoload -U compinit && compinit; }
        autoload -U bashcompinit && bashcompinit
      fi

      _complete_mintfs() {
        local word=${COMP_WORDS[COMP_CWORD]-} before=${COMP_WORDS[COMP_CWORD-1]}
        local i name= typed= words= IFS=$' \\n'
        # bash makes three words of --type=ext4, and zsh one.
        if [ "$word" = '=' ]; then
          word=
        elif [ "$before" = '=' ]; then
          before=${COMP_WORDS[COMP_CWORD-2]}
        elif [[ $word == --*=* ]]; then
          before=${word%%%%=*} typed=${word%%%%=*}= word=${word#*=}
        fi
        for ((i = 1; i < COMP_CWORD; i++)); do
          case ${COMP_WORDS[i]} in
            %s) name=${COMP_WORDS[i]} && break ;;
          esac
        done
        case "$name ${before// /_} ${word// /_}" in
      %s  esac
        # In a list, the last item.
        if [[ $word == *,* ]]; then
          typed=$typed${word%%,*}, word=${word##*,}
        fi
        COMPREPLY=($(compgen -P "$typed" -W "$words" -- "$word"))
      }
      complete -o default -F _complete_mintfs mintfs
      """;

  private final StringBuilder cases = new StringBuilder();

  private CompletionScript() {}

  /** Returns a script that completes the commands, their options, and the values that are known. */
  public static String of(CommandTable commands) {
    CompletionScript script = new CompletionScript();
    script.offer("' '*' -'*", List.of("--help", "--version"));
    script.offer("' '[^-]*", commands.names());
    for (String name : commands.names()) {
      script.add(requireNonNull(commands.find(name)).syntax(), commands.names());
    }
    return TEMPLATE.formatted(String.join("|", commands.names()), script.cases);
  }

  private void add(Syntax syntax, List<String> commands) {
    String name = syntax.name();
    offer("'" + name + " '*' -'*", syntax.allOptions().stream().map(Option::toString).toList());
    for (Option option : syntax.allOptions()) {
      offerAfter(name, option.toString(), option.choices());
      if (option.letter() != Option.NO_LETTER) {
        offerAfter(name, "-" + option.letter(), option.choices());
      }
    }
    String first = syntax.operands().isEmpty() ? "" : syntax.operands().get(0);
    if (first.equals("[COMMAND]")) {
      offerAfter(name, name, commands);
    } else if (first.contains("|")) {
      offerAfter(name, name, List.of(first.split("\\|", -1)));
    }
  }

  private void offerAfter(String command, String before, List<String> words) {
    offer("'" + command + " " + before + " '*", words);
  }

  private void offer(String pattern, List<String> words) {
    if (!words.isEmpty()) {
      cases.append("    " + pattern + ") words='" + String.join(" ", words) + "' ;;\n");
    }
  }
}
