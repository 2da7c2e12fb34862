package dev.mintfs.cache;

import dev.mintfs.bio.Device;
import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.xhdi.XhdiException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Objects;

/**
 * A drive's way to its device. It turns byte offsets into sectors, counts transfers, watches for a
 * change of medium, and gives every failure an error code and a place.
 */
final class DevicePort {
  final Device device;

  /** The drive's first physical sector. */
  final long start;

  private final CacheCounters counters;
  volatile int sectorSize;

  /** Whether the medium is known to have changed. It never changes back. */
  volatile boolean mediumChanged;

  DevicePort(Device device, long start, int sectorSize, CacheCounters counters) {
    this.device = device;
    this.start = start;
    this.sectorSize = sectorSize;
    this.counters = counters;
  }

  /** Fills a buffer whose position is 0. */
  void read(long offset, ByteBuffer buffer) throws MintException {
    int length = buffer.remaining();
    try {
      checkMedium();
      counters.countRead(length);
      device.read(start + offset / sectorSize, buffer);
      checkComplete(buffer);
    } catch (IOException | RuntimeException e) {
      throw failure(ErrorCode.EREAD, "cannot read " + sectors(offset, length), e);
    }
  }

  /** Writes a buffer whose position is 0. */
  void write(long offset, ByteBuffer buffer) throws MintException {
    int length = buffer.remaining();
    try {
      checkMedium();
      counters.countWrite(length);
      device.write(start + offset / sectorSize, buffer);
      checkComplete(buffer);
    } catch (IOException | RuntimeException e) {
      throw failure(ErrorCode.EWRITE, "cannot write " + sectors(offset, length), e);
    }
  }

  void flush() throws MintException {
    try {
      checkMedium();
      counters.countFlush();
      device.flush();
    } catch (IOException | RuntimeException e) {
      throw failure(ErrorCode.EWRITE, "cannot flush the device", e);
    }
  }

  boolean pollMedium() throws IOException {
    if (!mediumChanged && device.diskChanged()) {
      mediumChanged = true;
    }
    return mediumChanged;
  }

  /** Locks a removable medium in, or lets it go. Needs the pool's monitor. */
  void holdMedium(boolean hold) {
    if (device instanceof XhdiDevice xhdi) {
      xhdi.hold(hold);
    }
  }

  /** Returns the Atari code for an XHDI error; {@code otherwise} where it has none of its own. */
  static ErrorCode codeOf(XhdiException failure, ErrorCode otherwise) {
    return switch (failure.error()) {
      case NOT_READY -> ErrorCode.ENOMEDIUM;
      case UNKNOWN_DEVICE -> ErrorCode.ENODEV;
      case INVALID_DRIVE -> ErrorCode.ENXIO;
      case RESERVED -> ErrorCode.EBUSY;
      case OUT_OF_RANGE -> ErrorCode.ESECTOR;
      case WRITE_PROTECTED -> ErrorCode.EROFS;
      case MEDIUM_CHANGED -> ErrorCode.ECHMEDIA;
      default -> otherwise;
    };
  }

  private void checkMedium() throws IOException {
    // XHDI makes this check itself, as a part of the transfer.
    if (device instanceof XhdiDevice ? mediumChanged : pollMedium()) {
      throw new MintException(ErrorCode.ECHMEDIA);
    }
  }

  private static void checkComplete(ByteBuffer buffer) throws IOException {
    if (buffer.hasRemaining()) {
      throw new IOException("the device stopped " + buffer.remaining() + " bytes short");
    }
  }

  private MintException failure(ErrorCode otherwise, String what, Exception cause) {
    ErrorCode code =
        cause instanceof XhdiException xhdi
            ? codeOf(xhdi, otherwise)
            : MintException.codeOf(cause).orElse(otherwise);
    if (code == ErrorCode.ECHMEDIA) {
      mediumChanged = true;
    }
    // XHDI adds only the place to what the host said, and that is named here already.
    Throwable origin =
        cause instanceof XhdiException && cause.getCause() != null ? cause.getCause() : cause;
    String why = Objects.requireNonNullElse(origin.getMessage(), origin.toString());
    return new MintException(code, what + ": " + why, cause);
  }

  private String sectors(long offset, int length) {
    long first = offset / sectorSize;
    long last = first + length / sectorSize - 1;
    return first == last ? "sector " + first : "sectors " + first + " to " + last;
  }
}
