package dev.mintfs.nio.tar;

import static dev.mintfs.nio.tar.PaxRecords.SPARSE;
import static dev.mintfs.nio.tar.TarSource.BLOCK;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mintfs.nio.tar.TarMember.Run;
import dev.mintfs.xfs.Stat;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarConstants;

/**
 * Writes a pax archive, with holes and extended attributes as GNU tar has them. A member gets a pax
 * header only for what its own cannot hold. The stream's failures are {@link
 * UncheckedIOException}s, which tells them from those of the files that are being read.
 */
public final class TarWriter {
  private static final long MAX_ID = 07777777;
  private static final long MAX_NUMBER = 077777777777L;

  private final OutputStream out;
  private final boolean unixNames;
  private long written;

  /** With {@code unixNames}, names may have escapes for bytes that are not text. */
  public TarWriter(OutputStream out, boolean unixNames) {
    this.out = new BufferedOutputStream(out, 64 << 10);
    this.unixNames = unixNames;
  }

  /** Adds another name for an earlier member. */
  public void hardLink(String name, Stat stat, String earlier) throws IOException {
    header(bytesOf(name), TarConstants.LF_LINK, stat, 0, bytesOf(earlier), new PaxRecords());
  }

  /** Adds anything but a regular file or a socket. */
  public void node(String name, Stat stat, String target, Map<String, byte[]> xattrs)
      throws IOException {
    byte flag =
        switch (stat.type()) {
          case DIRECTORY -> TarConstants.LF_DIR;
          case SYMLINK -> TarConstants.LF_SYMLINK;
          case CHARACTER_DEVICE -> TarConstants.LF_CHR;
          case BLOCK_DEVICE -> TarConstants.LF_BLK;
          case FIFO -> TarConstants.LF_FIFO;
          default -> throw new IllegalArgumentException("a tar file holds no " + stat.type());
        };
    header(bytesOf(name), flag, stat, 0, bytesOf(target), withXattrs(xattrs));
  }

  /**
   * Begins a regular file, whose runs must follow as {@link #data}. All but the last are whole
   * blocks, since readers disagree on others.
   */
  public void file(String name, Stat stat, List<Run> runs, Map<String, byte[]> xattrs)
      throws IOException {
    PaxRecords pax = withXattrs(xattrs);
    long stored = runs.stream().mapToLong(Run::length).sum();
    if (stored == stat.size()) {
      header(bytesOf(name), TarConstants.LF_NORMAL, stat, stored, "", pax);
      return;
    }
    StringBuilder map = new StringBuilder().append(runs.size() + 1).append('\n');
    for (Run run : runs) {
      map.append(run.position()).append('\n').append(run.length()).append('\n');
    }
    map.append(stat.size()).append("\n0\n");
    pax.put(SPARSE + "major", 1);
    pax.put(SPARSE + "minor", 0);
    pax.put(SPARSE + "name", bytesOf(name));
    pax.put(SPARSE + "realsize", stat.size());
    // A reader that knows no holes must not take the map and the runs for the file itself.
    String standIn = "GNUSparseFile.0/" + written / BLOCK;
    header(standIn, TarConstants.LF_NORMAL, stat, TarSource.padded(map.length()) + stored, "", pax);
    data(map.toString().getBytes(ISO_8859_1), map.length());
    pad();
  }

  public void data(byte[] bytes, int length) {
    try {
      out.write(bytes, 0, length);
      written += length;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Writes the end mark, and leaves the stream open. */
  public void finish() throws IOException {
    pad();
    data(new byte[2 * BLOCK], 2 * BLOCK);
    out.flush();
  }

  private String bytesOf(String text) {
    return TarNames.bytesOf(text, unixNames);
  }

  private static PaxRecords withXattrs(Map<String, byte[]> xattrs) {
    PaxRecords pax = new PaxRecords();
    xattrs.forEach(pax::putXattr);
    return pax;
  }

  private void header(String name, byte flag, Stat stat, long size, String target, PaxRecords pax)
      throws IOException {
    TarArchiveEntry header = new TarArchiveEntry(fitted(name, "path", pax), flag, true);
    header.setLinkName(fitted(target, "linkpath", pax));
    header.setMode(stat.mode());
    header.setUserId(fitted(Integer.toUnsignedLong(stat.uid()), MAX_ID, "uid", pax));
    header.setGroupId(fitted(Integer.toUnsignedLong(stat.gid()), MAX_ID, "gid", pax));
    header.setSize(fitted(size, MAX_NUMBER, "size", pax));
    if (flag == TarConstants.LF_CHR || flag == TarConstants.LF_BLK) {
      header.setDevMajor(stat.major());
      header.setDevMinor(stat.minor());
    }
    Instant time = stat.modified();
    long seconds = Math.max(0, Math.min(MAX_NUMBER, time.getEpochSecond()));
    header.setModTime(seconds * 1000);
    if (!time.equals(Instant.ofEpochSecond(seconds))) {
      pax.putTime("mtime", time);
    }
    byte[] records = pax.toBytes();
    if (records.length > 0) {
      TarArchiveEntry extension =
          new TarArchiveEntry("PaxHeader", TarConstants.LF_PAX_EXTENDED_HEADER_LC);
      extension.setModTime(0);
      extension.setSize(records.length);
      write(extension);
      data(records, records.length);
    }
    write(header);
  }

  private static String fitted(String bytes, String key, PaxRecords pax) {
    if (bytes.length() <= TarConstants.NAMELEN) {
      return bytes;
    }
    pax.put(key, bytes);
    return bytes.substring(0, TarConstants.NAMELEN - 1) + "_";
  }

  private static long fitted(long number, long most, String key, PaxRecords pax) {
    if (number > most) {
      pax.put(key, number);
    }
    return Math.min(number, most);
  }

  private void write(TarArchiveEntry header) throws IOException {
    byte[] block = new byte[BLOCK];
    header.writeEntryHeader(block, TarReader.BYTES, false);
    pad();
    data(block, BLOCK);
  }

  private void pad() {
    data(new byte[BLOCK], (int) (TarSource.padded(written) - written));
  }
}
