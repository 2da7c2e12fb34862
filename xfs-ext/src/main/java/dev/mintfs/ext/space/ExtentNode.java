package dev.mintfs.ext.space;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.nio.ByteBuffer;

/**
 * A node of a tree of extents: a header, and entries of twelve bytes in the order of their keys. At
 * depth 0 those are extents, and above they lead to nodes.
 */
final class ExtentNode {
  static final int MAX_LENGTH = 1 << 15;
  static final int MAX_DEPTH = 5;
  static final int ENTRY = 12;
  static final int ROOT_ENTRIES = 4;

  /** The index after the last. */
  static final long END = 1L << 32;

  private static final char MAGIC = 0xF30A;
  private static final int COUNT_AT = 2;
  private static final int CAPACITY_AT = 4;
  private static final int DEPTH_AT = 6;

  /** Where it lies; 0 for the root in the inode, and for one that has no place yet. */
  final long block;

  /** The indexes that it may cover. */
  final long low;

  final long high;

  private ByteBuffer data;

  /** Whether anything but lengths and the entries at its end has changed. */
  private boolean reshaped;

  ExtentNode(ByteBuffer data, long block, long low, long high) {
    this.data = data;
    this.block = block;
    this.low = low;
    this.high = high;
  }

  static ExtentNode empty(int capacity, int depth) {
    ByteBuffer data = ByteBuffer.allocate(offsetOf(capacity + 2)).order(LITTLE_ENDIAN);
    data.putChar(0, MAGIC).putChar(CAPACITY_AT, (char) capacity).putChar(DEPTH_AT, (char) depth);
    return new ExtentNode(data, 0, 0, END);
  }

  static int offsetOf(int entry) {
    return ENTRY + ENTRY * entry;
  }

  /** Takes a copy of the bytes, in which the entries may for a while exceed the capacity by two. */
  ExtentNode detach() {
    int size = offsetOf(capacity());
    data = ByteBuffer.allocate(size + 2 * ENTRY).order(LITTLE_ENDIAN).put(0, data, 0, size);
    return this;
  }

  void copyTo(ByteBuffer target, int offset) {
    target.put(offset, data, 0, offsetOf(capacity()));
  }

  /** Returns whether the header suits a node of so many bytes. */
  boolean hasSoundHeader(int size) {
    return data.getChar(0) == MAGIC
        && capacity() >= 2
        && offsetOf(capacity()) <= size
        && count() <= capacity()
        && depth() <= MAX_DEPTH
        && (count() > 0 || depth() == 0);
  }

  /** Returns whether an entry is within the node's range, and ends before the next. */
  boolean isInOrder(int entry) {
    long length = depth() == 0 ? length(entry) : 1;
    return key(entry) >= low && length > 0 && key(entry) + length <= nextKey(entry);
  }

  int count() {
    return data.getChar(COUNT_AT);
  }

  int capacity() {
    return data.getChar(CAPACITY_AT);
  }

  int depth() {
    return data.getChar(DEPTH_AT);
  }

  boolean isReshaped() {
    return reshaped;
  }

  long key(int entry) {
    return Integer.toUnsignedLong(data.getInt(offsetOf(entry)));
  }

  /** Returns where the range of an entry ends. That of entry -1 is what lies before the first. */
  long nextKey(int entry) {
    return entry + 1 < count() ? key(entry + 1) : high;
  }

  /** Returns the last entry whose key is not above an index, or -1. */
  int search(long index) {
    int above = 0;
    for (int end = count(); above < end; ) {
      int middle = (above + end) >>> 1;
      if (key(middle) <= index) {
        above = middle + 1;
      } else {
        end = middle;
      }
    }
    return above - 1;
  }

  Extent extent(int entry) {
    int at = offsetOf(entry);
    long start = ((long) data.getChar(at + 6) << 32) | Integer.toUnsignedLong(data.getInt(at + 8));
    return new Extent(key(entry), length(entry), start, data.getChar(at + 4) > MAX_LENGTH);
  }

  long child(int entry) {
    int at = offsetOf(entry);
    return ((long) data.getChar(at + 8) << 32) | Integer.toUnsignedLong(data.getInt(at + 4));
  }

  void setExtent(int entry, Extent extent) {
    int at = offsetOf(entry);
    data.putInt(at, (int) extent.index());
    data.putChar(at + 4, (char) (extent.length() + (extent.unwritten() ? MAX_LENGTH : 0)));
    data.putChar(at + 6, (char) (extent.start() >>> 32)).putInt(at + 8, (int) extent.start());
  }

  void insertExtent(int entry, Extent extent) {
    open(entry);
    setExtent(entry, extent);
  }

  void setChild(int entry, long key, long child) {
    reshaped |= key != key(entry) || child != child(entry);
    putChild(entry, key, child);
  }

  void insertChild(int entry, long key, long child) {
    open(entry);
    putChild(entry, key, child);
  }

  void remove(int entry) {
    int next = offsetOf(entry + 1);
    System.arraycopy(data.array(), next, data.array(), next - ENTRY, offsetOf(count()) - next);
    setCount(count() - 1);
    reshaped = true;
  }

  /** Drops the entries from one on, and leaves their bytes. */
  void setCount(int count) {
    data.putChar(COUNT_AT, (char) count);
  }

  /** Moves the entries from one on to the end of another node. */
  void moveTo(ExtentNode other, int from) {
    int moved = count() - from;
    other.data.put(offsetOf(other.count()), data, offsetOf(from), moved * ENTRY);
    other.setCount(other.count() + moved);
    reshaped |= from < capacity();
    setCount(from);
  }

  /** Moves the first entries of the next node here, as many as fit. Both count as reshaped. */
  void takeFrom(ExtentNode next) {
    int moved = Math.min(capacity() - count(), next.count());
    int left = next.count() - moved;
    data.put(offsetOf(count()), next.data, offsetOf(0), moved * ENTRY);
    byte[] bytes = next.data.array();
    System.arraycopy(bytes, offsetOf(moved), bytes, offsetOf(0), left * ENTRY);
    setCount(count() + moved);
    next.setCount(left);
    reshaped = true;
    next.reshaped = true;
  }

  private void putChild(int entry, long key, long child) {
    int at = offsetOf(entry);
    data.putInt(at, (int) key).putLong(at + 4, child);
  }

  private void open(int entry) {
    int at = offsetOf(entry);
    System.arraycopy(data.array(), at, data.array(), at + ENTRY, offsetOf(count()) - at);
    reshaped |= entry < count();
    setCount(count() + 1);
  }

  private int length(int entry) {
    int length = data.getChar(offsetOf(entry) + 4);
    return length > MAX_LENGTH ? length - MAX_LENGTH : length;
  }
}
