package dev.mintfs.nio.tar;

import static dev.mintfs.nio.tar.PaxRecords.SPARSE;
import static dev.mintfs.nio.tar.TarSource.BLOCK;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mintfs.nio.tar.TarMember.Run;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Sizes;
import dev.mintfs.xfs.Stat;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.time.DateTimeException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.StringTokenizer;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveSparseEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveStructSparse;
import org.apache.commons.compress.archivers.tar.TarConstants;
import org.apache.commons.compress.archivers.tar.TarUtils;
import org.apache.commons.compress.archivers.zip.ZipEncoding;
import org.apache.commons.compress.archivers.zip.ZipEncodingHelper;
import org.jspecify.annotations.Nullable;

/** Finds the members of a tar file, one after the other, and reads none of their data. */
final class TarReader {
  static final ZipEncoding BYTES = ZipEncodingHelper.getZipEncoding(ISO_8859_1);

  /** The most bytes that describe one member: its long names, pax records and map of holes. */
  private static final int MAX_HEADERS = 16 << 20;

  private static final int REAL_SIZE = 483;
  private static final int NUMBER = 12;
  private static final long MAX_ID = 0xFFFFFFFFL;

  private final TarSource source;
  private PaxRecords global = new PaxRecords();
  private long position;

  /** Where the headers of the current member begin. */
  private long start;

  TarReader(TarSource source) {
    this.source = source;
  }

  static boolean isHeader(byte[] block) {
    try {
      return TarUtils.verifyCheckSum(block);
    } catch (IllegalArgumentException e) {
      return false;
    }
  }

  static boolean isEnd(byte[] block) {
    return Arrays.equals(block, new byte[BLOCK]);
  }

  /** Returns the next member, or null at the archive's end mark. */
  @Nullable TarMember next() throws IOException {
    start = position;
    if (source.size() == 0) {
      throw source.refusal("not a tar file: it is empty or too short");
    }
    try {
      return readHeaders();
    } catch (IllegalArgumentException | ArithmeticException | DateTimeException e) {
      throw source.refusal("the tar file is damaged at byte " + start + ": " + e.getMessage());
    }
  }

  private @Nullable TarMember readHeaders() throws IOException {
    PaxRecords pax = new PaxRecords();
    pax.inherit(global);
    for (boolean pending = false; ; ) {
      byte[] block = block();
      if (isEnd(block)) {
        if (pending || (position < source.size() && !isEnd(block()))) {
          throw new IllegalArgumentException("a header is blank");
        }
        refuseLaterMembers();
        return null;
      }
      TarArchiveEntry header = parse(block, pax);
      if (header.isGlobalPaxHeader()) {
        PaxRecords newer = new PaxRecords();
        newer.inherit(global);
        newer.parse(text(header.getSize()));
        global = newer;
        pax.inherit(global);
        continue;
      } else if (header.getLinkFlag() == 'V') { // the archive's own label
        continue;
      } else if (header.isPaxHeader()) {
        pax.parse(text(header.getSize()));
      } else if (header.isGNULongNameEntry() || header.isGNULongLinkEntry()) {
        String text = text(header.getSize()) + '\0';
        pax.put(
            header.isGNULongNameEntry() ? "path" : "linkpath", text.substring(0, text.indexOf(0)));
      } else {
        return member(header, pax);
      }
      pending = true;
    }
  }

  /** Zeros in a header's place look like the end, and so does the seam of two archives. */
  private void refuseLaterMembers() throws IOException {
    byte[] block = new byte[BLOCK];
    long end = Math.min(source.size(), position + MAX_HEADERS);
    for (long at = position; at < end; at += BLOCK) {
      source.read(at, BLOCK).get(block);
      if (new String(block, TarConstants.MAGIC_OFFSET, 5, ISO_8859_1).equals("ustar")
          && isHeader(block)) {
        throw source.refusal(
            "the tar file ends at byte %d, but has a member at byte %d: it is damaged, or two in one"
                .formatted(start, at));
      }
    }
  }

  private TarArchiveEntry parse(byte[] block, PaxRecords pax) throws IOException {
    if (!isHeader(block)) {
      if (position == BLOCK) {
        throw source.refusal("not a tar file");
      }
      throw new IllegalArgumentException("a header has a wrong checksum");
    }
    if (block[TarConstants.LF_OFFSET] == TarConstants.LF_GNUTYPE_SPARSE) {
      // The library takes this size only in octal, which ends at 8 GiB.
      pax.put(SPARSE + "size", TarUtils.parseOctalOrBinary(block, REAL_SIZE, NUMBER));
      Arrays.fill(block, REAL_SIZE, REAL_SIZE + NUMBER, (byte) 0);
    }
    try {
      return new TarArchiveEntry(block, BYTES);
    } catch (IOException e) {
      throw new IllegalArgumentException("a header is malformed", e);
    }
  }

  private TarMember member(TarArchiveEntry header, PaxRecords pax) throws IOException {
    String name = pax.text(SPARSE + "name", pax.text("path", header.getName()));
    String target = pax.text("linkpath", header.getLinkName());
    if (name.indexOf(0) >= 0 || target.indexOf(0) >= 0) {
      throw new IllegalArgumentException("a name holds NUL");
    }
    NodeType type = typeOf(header, name);
    boolean hasData = header.getLinkFlag() != TarConstants.LF_DIR && !header.isLink();
    long stored = hasData ? pax.number("size", header.getSize()) : 0;
    List<Run> runs = header.isOldGNUSparse() ? oldSparseRuns(header) : List.of();
    source.require(position, stored);
    long end = position + stored;
    long size = type == NodeType.FILE ? stored : 0;
    if (header.isOldGNUSparse()) {
      size = pax.number(SPARSE + "size", 0);
    } else if (pax.has(SPARSE + "realsize") || pax.has(SPARSE + "size")) {
      size = pax.number(SPARSE + "realsize", pax.number(SPARSE + "size", 0));
      runs = runsOf(pax.has(SPARSE + "major") ? mapInData(pax) : pax.sparseMap());
    } else if (size > 0) {
      runs = List.of(new Run(0, size));
    }
    Stat stat = stat(header, pax, type, type == NodeType.FILE ? size : 0);
    TarMember member =
        new TarMember(
            name, target, header.isLink(), stat, pax.xattrs(), inOrder(runs, size), position);
    if (type == NodeType.FILE && member.storedBytes() != end - position) {
      throw new IllegalArgumentException("the map of a sparse file does not fit its data");
    }
    member.losesAccessList = lacks(member, pax, "access") || lacks(member, pax, "default");
    position = TarSource.padded(end);
    return member;
  }

  /** An access list without a mask only repeats the mode. */
  private static boolean lacks(TarMember member, PaxRecords pax, String list) {
    return pax.text("SCHILY.acl." + list, "").contains(list.equals("access") ? "mask:" : ":")
        && !member.xattrs.containsKey("system.posix_acl_" + list);
  }

  private NodeType typeOf(TarArchiveEntry header, String name) throws IOException {
    return switch (header.getLinkFlag()) {
      case 0, '0', '7' -> name.endsWith("/") ? NodeType.DIRECTORY : NodeType.FILE;
      case '1', 'S' -> NodeType.FILE;
      case '2' -> NodeType.SYMLINK;
      case '3' -> NodeType.CHARACTER_DEVICE;
      case '4' -> NodeType.BLOCK_DEVICE;
      case '5', 'D' -> NodeType.DIRECTORY;
      case '6' -> NodeType.FIFO;
      case 'M' -> throw source.refusal("the tar file is one volume of several");
      default ->
          throw source.refusal(
              TarNames.spell(name)
                  + ": the member has the unknown type '"
                  + (char) Byte.toUnsignedInt(header.getLinkFlag())
                  + "'");
    };
  }

  private static Stat stat(TarArchiveEntry header, PaxRecords pax, NodeType type, long size) {
    long uid = pax.number("uid", header.getLongUserId());
    long gid = pax.number("gid", header.getLongGroupId());
    if (uid < 0 || uid > MAX_ID || gid < 0 || gid > MAX_ID || size < 0) {
      throw new IllegalArgumentException("an owner or a size is out of range");
    }
    int flags = Stat.ARCHIVE | ((header.getMode() & 0200) == 0 ? Stat.READ_ONLY : 0);
    Stat.Builder stat =
        Stat.builder(type)
            .size(size)
            .mode(header.getMode())
            .uid((int) uid)
            .gid((int) gid)
            .dosFlags(type == NodeType.FILE ? flags : 0)
            .modified(pax.time("mtime", header.getLastModifiedTime().toInstant()));
    if (type == NodeType.CHARACTER_DEVICE || type == NodeType.BLOCK_DEVICE) {
      stat.device(
          Math.toIntExact(pax.number("SCHILY.devmajor", header.getDevMajor())),
          Math.toIntExact(pax.number("SCHILY.devminor", header.getDevMinor())));
    }
    return stat.build();
  }

  private List<Run> oldSparseRuns(TarArchiveEntry header) throws IOException {
    if (header.getSparseHeaders() == null) {
      throw new IllegalArgumentException("a sparse file has no map");
    }
    List<TarArchiveStructSparse> all = new ArrayList<>(header.getSparseHeaders());
    for (boolean more = header.isExtended(); more; ) {
      byte[] block = block();
      try {
        TarArchiveSparseEntry extension = new TarArchiveSparseEntry(block);
        all.addAll(extension.getSparseHeaders());
        more = extension.isExtended();
      } catch (IOException e) {
        throw new IllegalArgumentException("the map of a sparse file is malformed", e);
      }
    }
    return all.stream().map(run -> new Run(run.getOffset(), run.getNumbytes())).toList();
  }

  /** Reads the lines before the data: a count of runs, and two numbers for each. */
  private String mapInData(PaxRecords pax) throws IOException {
    if (pax.number(SPARSE + "major", 1) != 1) {
      throw source.refusal("the tar file has sparse files of an unknown version");
    }
    StringBuilder map = new StringBuilder();
    boolean counted = false;
    for (long lines = 1; lines > 0; ) {
      for (byte next : block()) {
        map.append(next == '\n' ? ',' : (char) next);
        if (next == '\n' && !counted) {
          counted = true;
          lines += 2 * PaxRecords.number(map.substring(0, map.length() - 1));
          map.setLength(0);
        }
        if (next == '\n' && --lines == 0) {
          break;
        }
      }
    }
    return map.toString();
  }

  private static List<Run> runsOf(String map) {
    List<Run> runs = new ArrayList<>();
    for (StringTokenizer numbers = new StringTokenizer(map, ","); numbers.hasMoreTokens(); ) {
      long position = PaxRecords.number(numbers.nextToken());
      long length = PaxRecords.number(numbers.hasMoreTokens() ? numbers.nextToken() : "");
      runs.add(new Run(position, length));
    }
    return runs;
  }

  private static List<Run> inOrder(List<Run> runs, long size) {
    List<Run> kept = runs.stream().filter(run -> run.length() != 0).toList();
    long end = 0;
    for (Run run : kept) {
      if (run.position() < end || run.length() < 0 || run.length() > size - run.position()) {
        throw new IllegalArgumentException("the map of a sparse file is out of order");
      }
      end = run.position() + run.length();
    }
    return kept;
  }

  private byte[] block() throws IOException {
    checkHeaders(BLOCK);
    byte[] block = new byte[BLOCK];
    source.read(position, BLOCK).get(block);
    position += BLOCK;
    return block;
  }

  private String text(long length) throws IOException {
    checkHeaders(length);
    source.require(position, length);
    byte[] bytes = new byte[(int) length];
    for (int done = 0; done < bytes.length; done += TarSource.PIECE) {
      int piece = Math.min(TarSource.PIECE, bytes.length - done);
      source.read(position + done, piece).get(bytes, done, piece);
    }
    position += TarSource.padded(length);
    return new String(bytes, ISO_8859_1);
  }

  private void checkHeaders(long more) throws FileSystemException {
    if (more > MAX_HEADERS - (position - start)) {
      throw source.refusal(
          "the member at byte "
              + start
              + " has more than "
              + Sizes.format(MAX_HEADERS)
              + " of headers");
    }
  }
}
