package dev.mintfs.cli.frame;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;

/** Guesses what a misspelt word was meant to be. */
public final class Suggestions {
  private Suggestions() {}

  /** Returns a remark on an unknown command, which may be what another system calls one of ours. */
  public static String forCommand(String word, Collection<String> commands) {
    String ours =
        switch (word.toLowerCase(Locale.ROOT)) {
          case "cp", "copy", "xcopy", "mcopy" -> "put or get";
          case "add", "import", "push", "upload", "write" -> "put";
          case "extract", "export", "pull", "download", "x" -> "get";
          case "tar", "untar" -> "put --tar or get --tar";
          case "dir", "list", "mdir" -> "ls";
          case "ll", "stat" -> "ls -l";
          case "tree", "find" -> "ls -R";
          case "type", "more", "less", "read", "show", "mtype" -> "cat";
          case "del", "delete", "erase", "remove", "unlink", "mdel" -> "rm";
          case "rmdir", "rd", "deltree", "mrd", "mdeltree" -> "rm -r";
          case "md", "mmd" -> "mkdir";
          case "move", "ren", "rename", "mmove", "mren" -> "mv";
          case "link", "symlink" -> "ln";
          case "mkfifo" -> "mknod";
          case "chgrp" -> "chown";
          case "vol", "mlabel" -> "label";
          case "df", "du", "free", "file", "minfo" -> "info";
          case "mkfs", "newfs", "create", "new", "mformat" -> "format";
          case "fsck", "chkdsk", "scandisk", "verify" -> "check";
          case "repair", "fix" -> "check --repair";
          case "fdisk", "sfdisk", "gdisk", "parted", "mpartition" -> "partition";
          case "mdadm", "raid" -> "array";
          case "cd", "pwd", "sh", "mcd" -> "shell";
          default -> "";
        };
    return commands.contains(ours.split(" ", 2)[0])
        ? " (did you mean " + ours + "?)"
        : forWord(word, commands);
  }

  /** Returns a remark such as {@code " (did you mean format?)"}, or nothing. */
  public static String forWord(String word, Collection<String> choices) {
    String typed = word.toLowerCase(Locale.ROOT);
    int best = typed.length() <= 4 ? 1 : 2;
    List<String> closest = new ArrayList<>();
    for (String choice : choices) {
      int distance = typed.length() > 2 && choice.startsWith(typed) ? 1 : distance(typed, choice);
      if (distance < best) {
        closest.clear();
        best = distance;
      }
      if (distance == best) {
        closest.add(choice);
      }
    }
    return closest.isEmpty() ? "" : " (did you mean " + String.join(" or ", closest) + "?)";
  }

  /** Counts the letters to add, drop, change or swap with their neighbour. */
  private static int distance(String from, String to) {
    int[][] cost = new int[from.length() + 1][to.length() + 1];
    for (int i = 0; i <= from.length(); i++) {
      for (int j = 0; j <= to.length(); j++) {
        if (i == 0 || j == 0) {
          cost[i][j] = i + j;
          continue;
        }
        int change = cost[i - 1][j - 1] + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1);
        cost[i][j] = Math.min(change, Math.min(cost[i - 1][j], cost[i][j - 1]) + 1);
        if (i > 1
            && j > 1
            && from.charAt(i - 1) == to.charAt(j - 2)
            && from.charAt(i - 2) == to.charAt(j - 1)) {
          cost[i][j] = Math.min(cost[i][j], cost[i - 2][j - 2] + 1);
        }
      }
    }
    return cost[from.length()][to.length()];
  }
}
