package dev.mintfs.nio.provider;

import java.nio.file.FileSystem;
import java.nio.file.PathMatcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/** The patterns of {@link FileSystem#getPathMatcher}. */
public final class Glob {
  private final String glob;
  private final StringBuilder regex = new StringBuilder();
  private int at;

  private Glob(String glob) {
    this.glob = glob;
  }

  public static PathMatcher matcher(String syntaxAndPattern, boolean ignoreCase) {
    int colon = syntaxAndPattern.indexOf(':');
    if (colon <= 0) {
      throw new IllegalArgumentException("'" + syntaxAndPattern + "' is not syntax:pattern");
    }
    String syntax = syntaxAndPattern.substring(0, colon);
    String text = syntaxAndPattern.substring(colon + 1);
    int flags = ignoreCase ? Pattern.CASE_INSENSITIVE | Pattern.UNICODE_CASE : 0;
    Pattern pattern;
    if (syntax.equalsIgnoreCase("glob")) {
      pattern = Pattern.compile(new Glob(text).translate(), flags | Pattern.DOTALL);
    } else if (syntax.equalsIgnoreCase("regex")) {
      pattern = Pattern.compile(text, flags);
    } else {
      throw new UnsupportedOperationException("the syntax '" + syntax + "' is not glob or regex");
    }
    return path -> pattern.matcher(path.toString()).matches();
  }

  private String translate() {
    boolean inGroup = false;
    while (at < glob.length()) {
      if (skip('*')) {
        regex.append(skip('*') ? ".*" : "[^/]*");
      } else if (skip('?')) {
        regex.append("[^/]");
      } else if (skip('[')) {
        bracket();
      } else if (skip('{')) {
        if (inGroup) {
          throw error("groups cannot be nested");
        }
        inGroup = true;
        regex.append("(?:");
      } else if (inGroup && skip(',')) {
        regex.append('|');
      } else if (inGroup && skip('}')) {
        inGroup = false;
        regex.append(')');
      } else {
        skip('\\');
        literal(take("nothing to escape"));
      }
    }
    if (inGroup) {
      throw error("missing '}'");
    }
    return regex.toString();
  }

  private void bracket() {
    regex.append(skip('!') ? "(?!/)[^" : "(?!/)[");
    if (skip(']')) {
      throw error("empty brackets");
    }
    while (!skip(']')) {
      int low = take("missing ']'");
      if (low == '/') {
        throw error("brackets cannot match '/'");
      }
      literal(low);
      if (!glob.startsWith("-]", at) && skip('-')) {
        int high = take("missing ']'");
        if (high < low) {
          throw error("invalid range");
        }
        regex.append('-');
        literal(high);
      }
    }
    regex.append(']');
  }

  private void literal(int codePoint) {
    regex.append("\\x{").append(Integer.toHexString(codePoint)).append('}');
  }

  private boolean skip(char wanted) {
    boolean found = at < glob.length() && glob.charAt(at) == wanted;
    at += found ? 1 : 0;
    return found;
  }

  private int take(String problemAtEnd) {
    if (at == glob.length()) {
      throw error(problemAtEnd);
    }
    int codePoint = glob.codePointAt(at);
    at += Character.charCount(codePoint);
    return codePoint;
  }

  private PatternSyntaxException error(String problem) {
    return new PatternSyntaxException(problem, glob, at - 1);
  }
}
