package dev.mintfs.cli.shell;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * A line split into words. Single or double quotes keep spaces, {@code #} at the start of a word
 * begins a comment, and an unquoted {@code ~} before a slash is the home directory. A backslash is
 * an ordinary character, because DOS paths are full of them.
 */
final class Words {
  private final List<String> words = new ArrayList<>();
  private char openQuote;
  private int lastStart = -1;

  Words(String line) {
    StringBuilder word = new StringBuilder();
    for (int i = 0; i < line.length(); i++) {
      char c = line.charAt(i);
      if (openQuote != 0) {
        if (c == openQuote) {
          openQuote = 0;
        } else {
          word.append(c);
        }
      } else if (c == ' ' || c == '\t' || c == '\f') {
        if (lastStart >= 0) {
          words.add(word.toString());
          word.setLength(0);
          lastStart = -1;
        }
      } else if (lastStart < 0 && c == '#') {
        break;
      } else {
        lastStart = lastStart < 0 ? i : lastStart;
        if (c == '"' || c == '\'') {
          openQuote = c;
        } else if (i == lastStart && line.startsWith("~/", i)) {
          word.append(System.getProperty("user.home"));
        } else {
          word.append(c);
        }
      }
    }
    if (lastStart >= 0) {
      words.add(word.toString());
    }
  }

  /** Returns the words, even of a line that ends within quotes. */
  List<String> soFar() {
    return words;
  }

  /** Returns where the word starts that reaches the end of the line, or -1 if none does. */
  int lastStart() {
    return lastStart;
  }

  /** Returns the words of a whole line. */
  List<String> all() throws IOException {
    if (openQuote != 0) {
      throw new IOException("a " + openQuote + " is not closed");
    }
    if (!words.isEmpty() && words.get(0).indexOf('\u00a0') >= 0) {
      throw new IOException("the command has a no-break space where a plain one belongs");
    }
    return words;
  }
}
