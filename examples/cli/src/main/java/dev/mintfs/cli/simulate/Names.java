package dev.mintfs.cli.simulate;

import dev.mintfs.cli.frame.Arguments;
import dev.mintfs.cli.frame.Option;
import dev.mintfs.cli.frame.UsageException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** The spelling of choices, and of lists of them, on the command line. */
final class Names {
  private Names() {}

  static String of(Enum<?> choice) {
    return choice.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** Returns the words that an option with these choices takes. */
  static String[] all(Enum<?>[] choices) {
    return Stream.concat(Arrays.stream(choices).map(Names::of), Stream.of("all"))
        .toArray(String[]::new);
  }

  /** Returns the items of an option that takes a list with commas, and may be repeated. */
  static List<String> items(Arguments arguments, Option option) {
    return arguments.all(option).stream()
        .flatMap(list -> Arrays.stream(list.split(",", -1)))
        .map(String::strip)
        .toList();
  }

  /** Returns the choices that an option lists, where {@code all} stands for every one. */
  static <E extends Enum<E>> List<E> choices(Arguments arguments, Option option, E fallback) {
    List<E> all = List.of(fallback.getDeclaringClass().getEnumConstants());
    List<String> names = all.stream().map(Names::of).toList();
    List<E> chosen = new ArrayList<>();
    for (String item : items(arguments, option)) {
      // A level may be given as for a new array, by its number alone.
      int index =
          Math.max(names.indexOf(item.toLowerCase(Locale.ROOT)), names.indexOf("raid" + item));
      if (index >= 0) {
        chosen.add(all.get(index));
      } else if (item.equalsIgnoreCase("all")) {
        chosen.addAll(all);
      } else {
        throw new UsageException(
            option + " takes " + String.join(", ", names) + " or all, not '" + item + "'");
      }
    }
    return chosen.isEmpty() ? List.of(fallback) : chosen;
  }
}
