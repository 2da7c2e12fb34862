package dev.mintfs.hdi.sim;

import dev.mintfs.hdi.Disk;
import dev.mintfs.xhdi.XhdiError;
import dev.mintfs.xhdi.XhdiException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;

/** One command to the disk: a flush, or requests of one kind for consecutive sectors. */
final class Transfer {
  /** Merging stops at this size, so that it cannot keep others waiting for long. */
  private static final int MAX_BYTES = 512 << 10;

  /** In the order of their sectors. */
  final Deque<Request> requests = new ArrayDeque<>(1);

  final Request.Kind kind;
  private int bytes;

  Transfer(Request request) {
    kind = request.kind;
    requests.add(request);
    bytes = request.buffer.remaining();
  }

  long sector() {
    return requests.getFirst().sector();
  }

  long end() {
    return requests.getLast().end();
  }

  /** Returns whether a request continues the transfer at either end, and fits into it. */
  boolean adjoins(Request request) {
    return request.kind == kind
        && (request.sector() == end() || request.end() == sector())
        && request.buffer.remaining() <= MAX_BYTES - bytes;
  }

  void add(Request neighbour) {
    if (neighbour.sector() == end()) {
      requests.addLast(neighbour);
    } else {
      requests.addFirst(neighbour);
    }
    bytes += neighbour.buffer.remaining();
  }

  /** Moves the bytes. If a merged transfer fails, each request gets a try and a fate of its own. */
  void carryOut(Disk medium) {
    if (requests.size() > 1 && carriedOutAsOne(medium)) {
      return;
    }
    for (Request request : requests) {
      try {
        move(medium, request.sector(), request.buffer);
      } catch (IOException e) {
        request.failure = e;
      }
    }
  }

  private boolean carriedOutAsOne(Disk medium) {
    ByteBuffer whole = ByteBuffer.allocate(bytes);
    if (kind == Request.Kind.WRITE) {
      requests.forEach(request -> whole.put(request.buffer.duplicate()));
    }
    try {
      move(medium, sector(), whole.clear());
    } catch (IOException e) {
      return false;
    }
    int at = 0;
    for (Request request : requests) {
      int length = request.buffer.remaining();
      if (request.isRead()) {
        request.buffer.put(whole.slice(at, length));
      } else {
        request.buffer.position(request.buffer.limit());
      }
      at += length;
    }
    return true;
  }

  private void move(Disk medium, long sector, ByteBuffer buffer) throws IOException {
    try {
      switch (kind) {
        case READ -> medium.read(sector, buffer);
        case WRITE -> medium.write(sector, buffer);
        case FLUSH -> medium.flush();
      }
    } catch (RuntimeException e) {
      // The thread that lets time pass need not be the one whose request this is.
      throw new XhdiException(XhdiError.GENERAL, medium.name() + " failed: " + e, e);
    }
  }
}
