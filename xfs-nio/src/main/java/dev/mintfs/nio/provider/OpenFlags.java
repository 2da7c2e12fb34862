package dev.mintfs.nio.provider;

import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.DSYNC;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.SYNC;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;

import java.nio.channels.FileChannel;
import java.nio.file.LinkOption;
import java.nio.file.OpenOption;
import java.nio.file.StandardOpenOption;
import java.util.Collection;
import java.util.EnumSet;
import java.util.Objects;
import java.util.Set;

/** What a set of {@link OpenOption}s asks for, by the rules of {@link FileChannel#open}. */
public final class OpenFlags {
  final boolean read;
  public final boolean write;
  public final boolean append;
  final boolean truncate;
  final boolean create;
  final boolean createNew;
  final boolean deleteOnClose;
  final boolean sync;
  final boolean follow;

  public OpenFlags(Collection<? extends OpenOption> options) {
    Set<StandardOpenOption> given = EnumSet.noneOf(StandardOpenOption.class);
    boolean noFollow = false;
    for (OpenOption option : options) {
      if (Objects.requireNonNull(option) instanceof StandardOpenOption standard) {
        given.add(standard);
      } else if (option instanceof LinkOption) {
        noFollow = true;
      } else {
        throw new UnsupportedOperationException(option + " is not supported");
      }
    }
    append = given.contains(APPEND);
    if (append && (given.contains(READ) || given.contains(TRUNCATE_EXISTING))) {
      throw new IllegalArgumentException("APPEND goes with neither READ nor TRUNCATE_EXISTING");
    }
    write = append || given.contains(WRITE);
    read = !write || given.contains(READ);
    truncate = write && given.contains(TRUNCATE_EXISTING);
    createNew = write && given.contains(CREATE_NEW);
    create = createNew || (write && given.contains(CREATE));
    deleteOnClose = given.contains(DELETE_ON_CLOSE);
    sync = given.contains(SYNC) || given.contains(DSYNC);
    follow = !noFollow && !createNew && !deleteOnClose;
  }
}
