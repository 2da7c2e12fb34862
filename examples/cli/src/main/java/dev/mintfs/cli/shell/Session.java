package dev.mintfs.cli.shell;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.cli.files.FileCommand;
import dev.mintfs.cli.files.Put;
import dev.mintfs.cli.files.Workspace;
import dev.mintfs.cli.frame.Arguments;
import dev.mintfs.cli.frame.Context;
import dev.mintfs.cli.frame.Errors;
import dev.mintfs.cli.frame.Image;
import dev.mintfs.cli.frame.ImageCommand;
import dev.mintfs.cli.frame.UsageException;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What lasts from one command of the shell to the next: the volume and the current directory.
 *
 * <p>The volume is opened when a command needs it, and for writing only once a command writes. A
 * command that takes the image as a whole has it closed first. The lock lets a signal close the
 * volume between two commands, while the shell's own thread waits for input.
 */
final class Session implements Closeable {
  private final String name;
  private final Arguments arguments;
  private final Context context;
  private final boolean readOnly;
  private @Nullable Image image;
  private boolean writable;
  private String directory = "/";
  private boolean used;
  private boolean ended;

  Session(Arguments arguments, Context context, boolean readOnly) {
    this.name = arguments.operand(0);
    this.arguments = arguments.withOperands(List.of());
    this.context = context;
    this.readOnly = readOnly;
    context.interruption().onEnd(this::closeAtSignal);
  }

  String name() {
    return name;
  }

  synchronized String directory() {
    return directory;
  }

  synchronized boolean ended() {
    return ended;
  }

  synchronized void end() {
    ended = true;
  }

  /** Throws if the image has never been looked at and cannot be opened. */
  synchronized void requireImage() throws IOException {
    try {
      if (!used) {
        workspace(false);
      }
    } catch (IOException e) {
      throw Errors.about(name, e);
    }
  }

  /** Runs a command on the open volume. */
  synchronized void run(FileCommand command, Arguments own) throws IOException {
    try {
      if (command instanceof Put && own.operands().contains("-")) {
        throw new UsageException("standard input belongs to the shell");
      }
      command.run(workspace(command.writes(own)), own.after(arguments), context);
    } catch (UsageException e) {
      throw e;
    } catch (IOException | RuntimeException e) {
      throw afterFailure(e);
    }
  }

  /**
   * Lets go of an image that another program has changed, so that the next command sees it anew.
   */
  private IOException afterFailure(Exception failure) throws IOException {
    if (MintException.codeOf(failure).orElse(null) == ErrorCode.ECHMEDIA) {
      close();
    }
    return Errors.about(name, failure);
  }

  /** Runs a command that opens the image by itself. */
  synchronized int runClosed(ImageCommand command, Arguments own) throws IOException {
    refuseIfReadOnly(command.writes(own));
    close();
    used = true;
    return command.run(own.after(arguments.withOperands(List.of(name))), context);
  }

  synchronized void changeDirectory(String typed) throws IOException {
    try {
      List<Path> matches = workspace(false).expand(List.of(typed));
      if (matches.size() > 1) {
        throw new IOException(typed + ": matches " + matches.size() + " names");
      }
      Workspace.requireDirectory(matches.get(0));
      directory = matches.get(0).toRealPath().toString();
    } catch (IOException e) {
      throw afterFailure(e);
    }
  }

  synchronized Workspace workspace(boolean write) throws IOException {
    refuseIfReadOnly(write);
    if (write && !writable) {
      close();
    }
    if (image == null) {
      image = Image.open(name, arguments, context, write);
      writable = write;
      used = true;
    }
    return new Workspace(image, directory);
  }

  private void refuseIfReadOnly(boolean write) throws IOException {
    if (write && readOnly) {
      throw new IOException(name + ": the shell was started with --read-only");
    }
  }

  /** Leaves the image clean, and free for other programs, if it is open for writing. */
  synchronized void settle() throws IOException {
    if (writable) {
      close();
    }
  }

  private void closeAtSignal() {
    try {
      settle();
    } catch (IOException e) {
      context.warnIfPossible(Errors.describe(e));
    }
  }

  /** Closes the volume. The next command opens it again. */
  @Override
  public synchronized void close() throws IOException {
    Image open = image;
    image = null;
    writable = false;
    try {
      if (open != null) {
        open.close();
      }
    } catch (IOException e) {
      throw Errors.about(name, e);
    }
  }
}
