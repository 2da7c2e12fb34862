package dev.mintfs.hdi.container;

import dev.mintfs.hdi.host.ByteStore;
import dev.mintfs.hdi.host.ScratchSpace;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.NonWritableChannelException;
import java.nio.channels.SeekableByteChannel;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipException;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;

/** A .zip archive read by Commons Compress, with the limits and checksums that it leaves to us. */
final class ZipArchive implements Closeable {
  private static final int MAX_ENTRIES = 1000;
  private static final int MAX_DIRECTORY = 2 << 20;

  /** Stored, shrunk, imploded, deflated, Deflate64 and bzip2: those that need little memory. */
  private static final Set<Integer> METHODS = Set.of(0, 1, 6, 8, 9, 12);

  private final ZipFile zip;

  ZipArchive(ByteStore file) throws IOException {
    StoreChannel channel = new StoreChannel(file);
    try {
      zip = ZipFile.builder().setSeekableByteChannel(channel).setIgnoreLocalFileHeader(true).get();
    } catch (IOException | RuntimeException e) {
      IOException failure = DecodedStream.translate(e);
      throw channel.allowance < 0
          ? tooLarge()
          : failure instanceof ZipException
              ? new ZipException("it is cut short, or its directory is damaged")
              : failure;
    }
    channel.allowance = Long.MAX_VALUE;
  }

  List<ZipArchiveEntry> members() throws ZipException {
    List<ZipArchiveEntry> members = Collections.list(zip.getEntries());
    if (members.size() > MAX_ENTRIES) {
      throw tooLarge();
    }
    return members;
  }

  /** Returns a temporary file with a member's verified contents. */
  ByteStore unpack(ZipArchiveEntry member, ScratchSpace scratch) throws IOException {
    if (member.getGeneralPurposeBit().usesEncryption()) {
      throw new ZipException("the image in it is encrypted");
    }
    if (!METHODS.contains(member.getMethod())) {
      throw new ZipException(
          "it uses compression method " + member.getMethod() + "; extract it first");
    }
    scratch.expect(member.getSize());
    try (CheckedInputStream in = new CheckedInputStream(open(member), new CRC32())) {
      ByteStore contents = scratch.fill(in);
      boolean rightLength = contents.size() == member.getSize();
      if (!rightLength || in.getChecksum().getValue() != member.getCrc()) {
        contents.close();
        throw new ZipException(
            "its contents have a wrong " + (rightLength ? "checksum" : "length"));
      }
      return contents;
    }
  }

  @Override
  public void close() throws IOException {
    zip.close();
  }

  private InputStream open(ZipArchiveEntry member) throws IOException {
    try {
      return DecodedStream.of(zip.getInputStream(member));
    } catch (IOException | RuntimeException e) {
      throw DecodedStream.translate(e);
    }
  }

  private static ZipException tooLarge() {
    return new ZipException("it holds more than " + MAX_ENTRIES + " files, or 2 MiB of directory");
  }

  /** Closing it leaves the store open. */
  private static final class StoreChannel implements SeekableByteChannel {
    private static final int PAGE = 16 << 10;

    private final ByteStore file;
    private final long size;
    private long position;

    /** The library reads a few bytes at a time, and backwards in its search for the directory. */
    private final ByteBuffer page = ByteBuffer.allocate(PAGE).limit(0);

    private long pageAt;

    /** The bytes that may still be read. The library keeps all of a directory in memory. */
    private long allowance = MAX_DIRECTORY;

    StoreChannel(ByteStore file) throws IOException {
      this.file = file;
      this.size = file.size();
    }

    @Override
    public int read(ByteBuffer buffer) throws IOException {
      if (position >= size) {
        return -1;
      }
      if (position < pageAt || position >= pageAt + page.limit()) {
        pageAt = position - position % PAGE;
        file.read(pageAt, page.clear().limit((int) Math.min(PAGE, size - pageAt)));
      }
      int within = (int) (position - pageAt);
      int length = Math.min(buffer.remaining(), page.limit() - within);
      allowance -= length;
      if (allowance < 0) {
        throw tooLarge();
      }
      buffer.put(page.array(), within, length);
      position += length;
      return length;
    }

    @Override
    public long position() {
      return position;
    }

    @Override
    public SeekableByteChannel position(long position) throws ZipException {
      if (position < 0) {
        throw new ZipException("its directory is damaged");
      }
      this.position = position;
      return this;
    }

    @Override
    public long size() {
      return size;
    }

    @Override
    public int write(ByteBuffer buffer) {
      throw new NonWritableChannelException();
    }

    @Override
    public SeekableByteChannel truncate(long size) {
      throw new NonWritableChannelException();
    }

    @Override
    public boolean isOpen() {
      return true;
    }

    @Override
    public void close() {}
  }
}
