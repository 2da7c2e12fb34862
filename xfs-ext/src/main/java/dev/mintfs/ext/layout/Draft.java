package dev.mintfs.ext.layout;

import static java.util.Objects.requireNonNull;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.bio.Unit;
import dev.mintfs.parts.Run;
import dev.mintfs.xfs.Blocks;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The changes of metadata that the cache must not have yet, since it writes when it likes.
 *
 * <p>An operation changes copies of blocks here. If it fails, for lack of room, on damage or on the
 * device, it is {@linkplain #undo undone} and has left no trace. So no operation needs to work out
 * beforehand what it will take. Once it is {@linkplain #keep kept}, its blocks either wait for the
 * journal's next commit, or are {@linkplain #publish published} in the steps that it has marked.
 */
public final class Draft {
  private static final int SPARE_BYTES = 256 << 10;

  private final Bio bio;
  private final Di di;
  private final Blocks blocks;
  private final Map<Long, HeldBlock> held = new HashMap<>();
  private final ArrayDeque<byte[]> spare = new ArrayDeque<>();

  /** The blocks that the running operation has changed. */
  private final List<Before> befores = new ArrayList<>();

  private final List<Runnable> undoers = new ArrayList<>();

  /** The steps of the running operation, or what is left to publish of the last. */
  private final ArrayDeque<Step> steps = new ArrayDeque<>();

  private long operation = 1;
  private boolean stepwise;

  private @Nullable Precursor precursor;

  /** Steps that are made only if a fence follows. */
  @FunctionalInterface
  public interface Precursor {
    void make() throws IOException;
  }

  /** A block's bytes before the operation; none if it was not held. */
  private static final class Before {
    final HeldBlock block;
    final byte @Nullable [] bytes;

    Before(HeldBlock block, byte @Nullable [] bytes) {
      this.block = block;
      this.bytes = bytes;
    }
  }

  /** A state of a block with its rank, or without bytes a fence. */
  static final class Step {
    final long sector;
    final byte @Nullable [] bytes;
    final int rank;

    Step(long sector, byte @Nullable [] bytes, int rank) {
      this.sector = sector;
      this.bytes = bytes;
      this.rank = rank;
    }
  }

  Draft(Bio bio, Di di, Blocks blocks) {
    this.bio = bio;
    this.di = di;
    this.blocks = blocks;
  }

  /** Has marks and fences recorded from now on, for a volume without a journal. */
  public void recordSteps() {
    stepwise = true;
  }

  /** Returns whether a cut can show a part of an operation, or of a block. */
  public boolean isStepwise() {
    return stepwise;
  }

  /** Returns how many blocks are held. */
  public int size() {
    return held.size();
  }

  /** Returns how many blocks, or states of them, the running operation has made. */
  public int weight() {
    return Math.max(befores.size(), steps.size());
  }

  /** Ends a change of a block, which is a step with a rank from {@link WriteOrder}. */
  public void mark(HeldBlock block, int rank) {
    if (stepwise) {
      Step step = new Step(block.sector(), copyOf(block.bytes), rank);
      block.step = step;
      steps.add(step);
    }
  }

  /** Marks a change that may as well be a part of the operation's last step for that block. */
  public void amend(HeldBlock block, int rank) {
    Step last = block.step;
    if (last == null) {
      mark(block, rank);
    } else {
      System.arraycopy(block.bytes, 0, requireNonNull(last.bytes), 0, block.bytes.length);
    }
  }

  /** Has all steps so far reach the disk before any later one. */
  public void fence() throws IOException {
    if (stepwise) {
      if (precursor != null) {
        precursor.make();
      }
      steps.add(new Step(0, null, 0));
    }
  }

  /** Has something done before each further fence of the running operation. */
  public void beforeFence(Precursor precursor) {
    this.precursor = precursor;
  }

  /** Has something in memory set right if the running operation is undone. */
  public void onUndo(Runnable undoer) {
    undoers.add(undoer);
  }

  /** Ends an operation that has succeeded. */
  public void keep() {
    for (Before before : befores) {
      recycle(before.bytes);
    }
    end();
  }

  /** Ends an operation that has failed. */
  public void undo() {
    for (Before before : befores) {
      if (before.bytes == null) {
        held.remove(before.block.number);
      } else {
        before.block.put(0, before.bytes);
      }
    }
    steps.clear();
    for (int i = undoers.size() - 1; i >= 0; i--) {
      undoers.get(i).run();
    }
    end();
  }

  /** Forgets the changes of blocks that have been freed. */
  public void drop(Run run) {
    if (run.length() > held.size()) {
      held.keySet().removeIf(block -> block >= run.start() && block < run.end());
      return;
    }
    for (long block = run.start(); block < run.end(); block++) {
      held.remove(block);
    }
  }

  /** Returns the blocks in rising order. */
  public List<HeldBlock> sorted() {
    List<HeldBlock> all = new ArrayList<>(held.values());
    all.sort((a, b) -> Long.compare(a.number, b.number));
    return all;
  }

  /** Gives the cache all that was kept. After a failure, it can be called again. */
  public void publish() throws IOException {
    if (!stepwise) {
      for (HeldBlock block : sorted()) {
        give(block.sector(), block.bytes, WriteOrder.DATA);
      }
    }
    for (Step step; (step = steps.peek()) != null; steps.remove()) {
      if (step.bytes == null) {
        blocks.sync();
      } else {
        give(step.sector, step.bytes, step.rank);
      }
      recycle(step.bytes);
    }
    for (HeldBlock block : held.values()) {
      recycle(block.bytes);
    }
    held.clear();
  }

  @Nullable HeldBlock find(long number) {
    return held.isEmpty() ? null : held.get(number);
  }

  /** Comes before a change of a block that is held. */
  HeldBlock touch(HeldBlock block) {
    if (block.operation != operation) {
      block.operation = operation;
      block.step = null;
      befores.add(new Before(block, copyOf(block.bytes)));
    }
    return block;
  }

  /** Holds another block, whose bytes the caller sets. */
  HeldBlock hold(long number) {
    HeldBlock block = new HeldBlock(di, number, array());
    block.operation = operation;
    held.put(number, block);
    befores.add(new Before(block, null));
    return block;
  }

  private void give(long sector, byte[] bytes, int rank) throws IOException {
    Unit unit = bio.getUnit(di, sector, bytes.length);
    unit.data().put(bytes);
    blocks.mark(unit, rank);
  }

  private void end() {
    befores.clear();
    undoers.clear();
    precursor = null;
    operation++;
  }

  private byte[] array() {
    return spare.isEmpty() ? new byte[blocks.blockSize()] : spare.pop();
  }

  private byte[] copyOf(byte[] bytes) {
    byte[] copy = array();
    System.arraycopy(bytes, 0, copy, 0, bytes.length);
    return copy;
  }

  private void recycle(byte @Nullable [] bytes) {
    if (bytes != null && spare.size() * bytes.length < SPARE_BYTES) {
      spare.push(bytes);
    }
  }
}
