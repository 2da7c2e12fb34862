package dev.mintfs.ext.directory;

import dev.mintfs.bio.MintException;
import dev.mintfs.ext.layout.FeatureFlag;
import dev.mintfs.ext.layout.Geometry;
import dev.mintfs.ext.layout.Inode;
import dev.mintfs.ext.layout.VolumeIo;
import dev.mintfs.ext.layout.WriteOrder;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * A block of directory records, with a cursor on one of them. Each record says where the next
 * starts.
 *
 * <p>Without a journal, a cut can leave any mix of a block's old and new sectors, and each mix must
 * be a chain of records. So a change keeps to one sector, and never alters where the chain leaves
 * that sector. A new block has a record at the start of each, which makes that the rule. The
 * exception is made in two steps, of which the first is unseen: see {@link #switchAt}.
 */
public final class Leaf {
  private static final int LENGTH_AT = 4;
  private static final int NAME_LENGTH_AT = 6;
  private static final int TYPE_AT = 7;
  private static final int MIN_RECORD = 12;

  /** Where the block lies in its directory. */
  public final long index;

  final ByteBuffer data;

  /** Where the records end. */
  final int end;

  /**
   * Where the word lies that makes the last insertion visible, if that touched several sectors;
   * otherwise -1.
   */
  int switchAt = -1;

  int wordBeforeSwitch;

  private final VolumeIo io;
  private final Inode directory;
  private final boolean typed;

  // The current record, and the one before it or -1.
  private int at = -1;
  private int length = 1;
  private int nameLength;
  private int previous = -1;

  Leaf(VolumeIo io, Inode directory, long index, ByteBuffer data, int end) {
    this.io = io;
    this.directory = directory;
    this.index = index;
    this.data = data;
    this.end = end;
    typed = io.has(FeatureFlag.FILETYPE);
  }

  /** Moves to the next record that is in use, and returns whether there is one. */
  public boolean next() throws MintException {
    while (nextRecord()) {
      if (inode() != 0) {
        return true;
      }
    }
    return false;
  }

  public long inode() {
    return Integer.toUnsignedLong(data.getInt(at));
  }

  /** Returns where the current record starts. */
  public int offset() {
    return at;
  }

  public Entry entry() {
    byte[] name = new byte[nameLength];
    data.get(at + Entry.HEADER, name);
    return new Entry(name, inode(), typed ? data.get(at + TYPE_AT) : 0);
  }

  /** Returns all entries but the dots. */
  List<Entry> entries() throws MintException {
    List<Entry> entries = new ArrayList<>();
    for (rewind(); next(); ) {
      Entry entry = entry();
      if (!entry.isDots()) {
        entries.add(entry);
      }
    }
    return entries;
  }

  /** Returns where {@code ..} leads, in a directory's first block. */
  long parent() throws MintException {
    if (!find(Entry.dots(2, 0).name)) {
      throw damaged("has no entry for the parent");
    }
    return inode();
  }

  /** Moves to the record with a name, and returns whether there is one. */
  public boolean find(byte[] name) throws MintException {
    for (rewind(); nextRecord(); ) {
      int i = name.length;
      while (nameLength == name.length
          && i > 0
          && data.get(at + Entry.HEADER + i - 1) == name[i - 1]) {
        i--;
      }
      if (i == 0 && inode() != 0) {
        return true;
      }
    }
    return false;
  }

  /** Adds an entry if there is room for it, and returns whether there was. */
  boolean insert(Entry entry) throws MintException {
    for (rewind(); nextRecord(); ) {
      int start = at + (inode() == 0 ? 0 : Entry.sizeFor(nameLength));
      if (at + length - start >= entry.size()) {
        switchAt = -1;
        if (!inOneSector(at, start + entry.size() - 1)) {
          switchAt = start == at ? at : at + LENGTH_AT;
          wordBeforeSwitch = data.getInt(switchAt);
        }
        put(start, at + length - start, entry);
        if (start > at) {
          setLength(at, start - at);
        }
        return true;
      }
    }
    return false;
  }

  /** Removes the current entry. The cursor can go on. */
  public void remove() {
    data.putInt(at, 0);
    if (previous >= 0 && inOneSector(previous, at + Entry.HEADER - 1)) {
      length += at - previous;
      at = previous;
      setLength(at, length);
    }
  }

  /** Turns the current entry to another inode. */
  public void retarget(Entry entry) {
    data.putInt(at, (int) entry.inode);
    if (typed) {
      data.put(at + TYPE_AT, (byte) entry.type);
    }
  }

  /** Fills a block that nothing points to yet, and returns whether the entries fit. */
  boolean pack(List<Entry> entries) {
    return (io.draft.isStepwise() && pack(entries, 0, end, WriteOrder.SECTOR) == entries.size())
        || pack(entries, 0, end, end) == entries.size();
  }

  /**
   * Fills a range with as many entries as fit, in parts that each start with a record, and returns
   * how many that are.
   */
  int pack(List<Entry> entries, int from, int to, int part) {
    data.put(from, new byte[to - from]);
    int done = 0;
    for (int start = from; start < to; start += part) {
      int limit = Math.min(to, start + part);
      int last = start;
      for (int next = start; done < entries.size() && next + entries.get(done).size() <= limit; ) {
        last = next;
        next += entries.get(done).size();
        put(last, next - last, entries.get(done++));
      }
      setLength(last, limit - last);
    }
    return done;
  }

  /** Puts the cursor before the first record. */
  void rewind() {
    startAt(0);
  }

  void startAt(int offset) {
    at = -1;
    length = offset + 1;
  }

  MintException damaged(String problem) {
    return directory.damaged("directory block " + index + " " + problem);
  }

  /** Returns the length that a record states. That of a whole block of 64 KiB does not fit. */
  static int lengthAt(ByteBuffer data, int record) {
    int length = data.getChar(record + LENGTH_AT);
    return data.limit() == Geometry.MAX_BLOCK && length == 0xFFFF ? Geometry.MAX_BLOCK : length;
  }

  void setLength(int record, int bytes) {
    data.putChar(record + LENGTH_AT, (char) Math.min(bytes, 0xFFFF));
  }

  private boolean nextRecord() throws MintException {
    if (at + length == end) {
      return false;
    }
    previous = at;
    at += length;
    if (at + MIN_RECORD > end) {
      throw damaged("ends within a record");
    }
    length = lengthAt(data, at);
    nameLength =
        typed
            ? Byte.toUnsignedInt(data.get(at + NAME_LENGTH_AT))
            : data.getChar(at + NAME_LENGTH_AT);
    if (length < MIN_RECORD
        || length % 4 != 0
        || at + length > end
        || (inode() != 0
            && (nameLength == 0 || nameLength > Math.min(Entry.MAX_NAME, length - Entry.HEADER)))) {
      throw damaged("has an impossible record at byte " + at);
    }
    return true;
  }

  private void put(int record, int bytes, Entry entry) {
    data.putInt(record + entry.size() - 4, 0).putInt(record, (int) entry.inode);
    setLength(record, bytes);
    data.putChar(
        record + NAME_LENGTH_AT, (char) (entry.name.length | (typed ? entry.type << 8 : 0)));
    data.put(record + Entry.HEADER, entry.name);
  }

  private boolean inOneSector(int first, int last) {
    return !io.draft.isStepwise()
        || directory.has(Inode.INLINE)
        || first / WriteOrder.SECTOR == last / WriteOrder.SECTOR;
  }
}
