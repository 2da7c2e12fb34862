package dev.mintfs.cache.replacement;

import org.jspecify.annotations.Nullable;

/** A queue whose elements carry their own links, so that any of them leaves in constant time. */
public final class LinkedQueue<T extends LinkedQueue.Link<T>> {
  /** An element, in at most one queue at a time. */
  public abstract static class Link<T extends Link<T>> {
    @Nullable T previous;
    @Nullable T next;

    /** Returns the element behind this one in its queue. */
    public final @Nullable T next() {
      return next;
    }
  }

  private @Nullable T first;
  private @Nullable T last;
  private int size;

  public @Nullable T first() {
    return first;
  }

  public int size() {
    return size;
  }

  public void addLast(T element) {
    element.previous = last;
    element.next = null;
    if (last == null) {
      first = element;
    } else {
      last.next = element;
    }
    last = element;
    size++;
  }

  /** Removes an element that is in this queue. */
  public void remove(T element) {
    if (element.previous == null) {
      first = element.next;
    } else {
      element.previous.next = element.next;
    }
    if (element.next == null) {
      last = element.previous;
    } else {
      element.next.previous = element.previous;
    }
    element.previous = null;
    element.next = null;
    size--;
  }

  public @Nullable T pollFirst() {
    T element = first;
    if (element != null) {
      remove(element);
    }
    return element;
  }
}
