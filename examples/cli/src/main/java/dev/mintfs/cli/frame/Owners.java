package dev.mintfs.cli.frame;

import org.jspecify.annotations.Nullable;

/** Users and groups as they are typed: by number, since an image knows no names but root. */
public record Owners(int uid, int gid) {
  /** Gives what is made or put an owner. */
  public static final Option OPTION =
      Option.value("owner", "UID:GID", "Give the files this owner and group, in numbers.");

  /** Returns what the option says, if it was given. */
  public static @Nullable Owners in(Arguments arguments) {
    String text = arguments.text(OPTION);
    if (text == null) {
      return null;
    }
    String[] parts = text.split(":", 2);
    if (parts.length < 2) {
      throw new UsageException(OPTION + " takes UID:GID, such as 0:0, not '" + text + "'");
    }
    return new Owners(id(parts[0]), id(parts[1]));
  }

  /** Returns one user or group. */
  public static int id(String text) {
    if (text.equals("root")) {
      return 0;
    }
    if (!text.matches("[0-9]{1,9}")) {
      throw new UsageException("an image knows owners and groups by number, not as '" + text + "'");
    }
    return Integer.parseInt(text);
  }
}
