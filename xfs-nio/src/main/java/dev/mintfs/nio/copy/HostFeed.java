package dev.mintfs.nio.copy;

import dev.mintfs.xfs.NodeType;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Lists and reads a tree of the host in a thread of its own, a little ahead of the copy, which
 * takes the same way through it. Reading the host is about half of the work.
 *
 * <p>The two threads pass a few trays to and fro. A tray holds the listings and the pieces of files
 * that fit in one buffer. A failure travels the same way, and so surfaces at its file.
 */
final class HostFeed implements Closeable {
  private static final int TRAYS = 4;

  /** Bounds a tray of empty files, and the time until the first one arrives. */
  private static final int MAX_PIECES = 256;

  /** A directory's entries, a part of a file, extended attributes, or why there is nothing. */
  private record Piece(
      ScannedFile file,
      List<ScannedFile> children,
      ByteBuffer bytes,
      Map<String, byte[]> xattrs,
      @Nullable Throwable failure) {}

  private static final class Tray {
    final ByteBuffer buffer = ByteBuffer.allocateDirect(TreeCopier.BUFFER_BYTES);
    final List<Piece> pieces = new ArrayList<>();
    int weight;
  }

  private static final ByteBuffer NO_BYTES = ByteBuffer.allocate(0);

  private final HostTree host;
  private final CopyProgress progress;
  private final Predicate<ScannedFile> wanted;
  private final Predicate<ScannedFile> withXattrs;
  private final BlockingQueue<Tray> full = new ArrayBlockingQueue<>(TRAYS);
  private final BlockingQueue<Tray> empty = new ArrayBlockingQueue<>(TRAYS);
  private final Thread reader;

  // The reader's.
  private Tray filling = new Tray();
  private int traysMade = 1;

  // The copy's.
  private @Nullable Tray serving;
  private int served;

  private volatile boolean closed;

  /** What ended the reader, if it could not even say so on a tray. */
  private volatile @Nullable Throwable crash;

  /**
   * Starts reading.
   *
   * @param wanted says which regular files, none of them empty, the copy will ask for
   * @param withXattrs says whose extended attributes it will ask for, before the rest of that file
   */
  HostFeed(
      HostTree host,
      List<ScannedFile> sources,
      Predicate<ScannedFile> wanted,
      Predicate<ScannedFile> withXattrs,
      CopyProgress progress) {
    this.withXattrs = withXattrs;
    this.host = host;
    this.progress = progress;
    this.wanted = wanted;
    reader = new Thread(() -> run(sources), "mintfs-host-reader");
    reader.setDaemon(true);
    reader.start();
  }

  /** Returns the extended attributes of the file that the copy has come to, if it takes any. */
  Map<String, byte[]> xattrs(ScannedFile file) throws IOException {
    return withXattrs.test(file) ? take(file).xattrs() : Map.of();
  }

  /** Returns the entries of the directory that the copy has come to. */
  List<ScannedFile> children(ScannedFile directory) throws IOException {
    return take(directory).children();
  }

  /**
   * Returns the contents of the wanted file that the copy has come to. It may leave them unread.
   */
  FilePieces contents(ScannedFile file) {
    return left -> take(file).bytes();
  }

  @Override
  public void close() {
    // An interrupt could close a channel that the host's file system shares, as a zip's does.
    closed = true;
    full.drainTo(empty);
    if (serving != null) {
      empty.add(serving);
      serving = null;
    }
    CopyThreads.awaitEnd(reader);
  }

  private Piece take(ScannedFile file) throws IOException {
    while (true) {
      Tray tray = serving;
      if (tray == null || served == tray.pieces.size()) {
        tray = nextTray(tray);
      }
      Piece piece = tray.pieces.get(served++);
      if (piece.failure() != null) {
        throw CopyThreads.rethrown(piece.failure());
      }
      if (piece.file() == file) {
        return piece;
      }
    }
  }

  private Tray nextTray(@Nullable Tray used) throws IOException {
    serving = null;
    if (used != null) {
      empty.add(used);
    }
    try {
      Tray tray;
      while ((tray = full.poll(CopyThreads.PATIENCE_MILLIS, TimeUnit.MILLISECONDS)) == null) {
        progress.checkCancelled();
        if (crash != null) {
          throw CopyThreads.rethrown(crash);
        }
      }
      serving = tray;
      served = 0;
      return tray;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw CopyProgress.cancellation();
    }
  }

  private void run(List<ScannedFile> sources) {
    try {
      List<Iterator<ScannedFile>> levels = new ArrayList<>(List.of(sources.iterator()));
      while (!levels.isEmpty()) {
        Iterator<ScannedFile> level = levels.get(levels.size() - 1);
        if (!level.hasNext()) {
          levels.remove(levels.size() - 1);
        } else if (!feed(level.next(), levels)) {
          break;
        }
      }
      if (!filling.pieces.isEmpty()) {
        full.add(filling);
      }
    } catch (InterruptedException | RuntimeException | Error e) {
      crash = e;
    }
  }

  /** Passes one file or directory on, and returns whether that went well. */
  private boolean feed(ScannedFile file, List<Iterator<ScannedFile>> levels)
      throws InterruptedException {
    try {
      if (withXattrs.test(file)) {
        readXattrs(file);
      }
      if (file.stat.type() == NodeType.DIRECTORY) {
        List<ScannedFile> children = host.children(file);
        makeRoom(0);
        filling.pieces.add(new Piece(file, children, NO_BYTES, Map.of(), null));
        filling.weight += 1 + children.size() / 8;
        levels.add(children.iterator());
      } else if (wanted.test(file)) {
        read(file);
      }
      return true;
    } catch (IOException e) {
      filling.pieces.add(new Piece(file, List.of(), NO_BYTES, Map.of(), e));
      return false;
    }
  }

  private void readXattrs(ScannedFile file) throws IOException, InterruptedException {
    Map<String, byte[]> xattrs = new HostXattrs(file).read(progress);
    makeRoom(0);
    filling.pieces.add(new Piece(file, List.of(), NO_BYTES, xattrs, null));
    filling.weight++;
    for (byte[] value : xattrs.values()) {
      filling.weight += value.length / (TreeCopier.BUFFER_BYTES / MAX_PIECES);
    }
  }

  private void read(ScannedFile file) throws IOException, InterruptedException {
    try (SourceFile source = new SourceFile(file.path, progress)) {
      for (long left = file.stat.size(); left > 0; ) {
        int length = (int) Math.min(left, TreeCopier.BUFFER_BYTES);
        makeRoom(length);
        ByteBuffer buffer = filling.buffer;
        ByteBuffer bytes = source.fill(buffer.slice(buffer.position(), length)).flip();
        buffer.position(buffer.position() + length);
        filling.pieces.add(new Piece(file, List.of(), bytes, Map.of(), null));
        filling.weight++;
        left -= length;
      }
    }
  }

  private void makeRoom(int bytes) throws InterruptedException {
    if (closed) {
      throw new InterruptedException("the copy has ended");
    }
    if (filling.buffer.remaining() >= bytes && filling.weight < MAX_PIECES) {
      return;
    }
    full.add(filling);
    Tray next = traysMade < TRAYS ? empty.poll() : empty.take();
    if (next == null) {
      next = new Tray();
      traysMade++;
    }
    next.buffer.clear();
    next.pieces.clear();
    next.weight = 0;
    filling = next;
  }
}
