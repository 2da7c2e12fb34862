package dev.mintfs.cli.shell;

import dev.mintfs.cli.files.Workspace;
import dev.mintfs.cli.frame.Command;
import dev.mintfs.cli.frame.CommandTable;
import dev.mintfs.cli.frame.Context;
import dev.mintfs.cli.frame.Output;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import org.jline.reader.Candidate;
import org.jline.reader.LineReader;
import org.jline.reader.ParsedLine;

/**
 * Completes commands, options and paths: the host's where {@code put} and {@code get} take them.
 */
final class Completer implements org.jline.reader.Completer {
  private final CommandTable commands;
  private final Session session;
  private final Context context;

  Completer(CommandTable commands, Session session, Context context) {
    this.commands = commands;
    this.session = session;
    this.context = context;
  }

  @Override
  public void complete(LineReader reader, ParsedLine line, List<Candidate> candidates) {
    String name = line.words().get(0);
    Command command = commands.find(name);
    if (line.wordIndex() == 0 || name.equals("help")) {
      commands.names().forEach(choice -> candidates.add(new Candidate(choice)));
    } else if (command != null && line.word().startsWith("-")) {
      command.syntax().allOptions().forEach(option -> candidates.add(new Candidate("" + option)));
    } else {
      // After the first operand of a copy, a word may be another source or the destination.
      boolean later = line.wordIndex() > 1;
      if (name.equals("put") || (name.equals("get") && later)) {
        addPaths(line.word(), true, name.equals("get"), candidates);
      }
      if (!name.equals("put") || later) {
        addPaths(line.word(), false, name.equals("cd"), candidates);
      }
    }
  }

  private void addPaths(String word, boolean host, boolean onlyDirectories, List<Candidate> found) {
    int end = Math.max(word.lastIndexOf('/'), host ? -1 : word.lastIndexOf('\\'));
    String parent = word.substring(0, end + 1);
    String typed = parent.isEmpty() ? "." : parent;
    try {
      Path directory = host ? context.hostPath(typed) : session.workspace(false).path(typed);
      for (Path entry : Workspace.entries(directory)) {
        boolean isDirectory = Files.isDirectory(entry);
        String name = entry.getFileName() + (isDirectory ? "/" : "");
        if ((isDirectory || !onlyDirectories) && name.equals(Output.visible(name))) {
          found.add(new Candidate(parent + name, name, null, null, null, null, !isDirectory));
        }
      }
    } catch (IOException | InvalidPathException e) {
      // There is nothing to offer below a name that is no directory.
    }
  }
}
