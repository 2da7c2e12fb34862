package dev.mintfs.cli.shell;

import java.util.ArrayList;
import java.util.List;
import org.jline.reader.CompletingParsedLine;

/** The {@link Words} before the cursor, as JLine wants them for completion. */
final class TypedLine implements CompletingParsedLine {
  private final String line;
  private final int cursor;
  private final List<String> words;
  private final int rawLength;

  TypedLine(String line, int cursor) {
    Words typed = new Words(line.substring(0, Math.min(cursor, line.length())));
    this.line = line;
    this.cursor = cursor;
    this.words = new ArrayList<>(typed.soFar());
    this.rawLength = typed.lastStart() < 0 ? 0 : cursor - typed.lastStart();
    if (typed.lastStart() < 0) {
      words.add("");
    }
  }

  @Override
  public CharSequence escape(CharSequence candidate, boolean complete) {
    String text = candidate.toString();
    if (text.chars().noneMatch(c -> " '\"#".indexOf(c) >= 0)) {
      return text;
    }
    return '"' + text.replace("\"", "\"'\"'\"") + '"';
  }

  @Override
  public int rawWordCursor() {
    return rawLength;
  }

  @Override
  public int rawWordLength() {
    return rawLength;
  }

  @Override
  public String word() {
    return words.get(wordIndex());
  }

  @Override
  public int wordCursor() {
    return word().length();
  }

  @Override
  public int wordIndex() {
    return words.size() - 1;
  }

  @Override
  public List<String> words() {
    return words;
  }

  @Override
  public String line() {
    return line;
  }

  @Override
  public int cursor() {
    return cursor;
  }
}
