package dev.mintfs.testkit.cuts;

import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;

import dev.mintfs.hdi.RecordingDisk;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.testkit.model.Comparison;
import dev.mintfs.testkit.model.Operation;
import dev.mintfs.testkit.model.Operation.Kind;
import dev.mintfs.testkit.model.Workload;
import dev.mintfs.testkit.trial.Bytes;
import dev.mintfs.testkit.trial.Subject;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * The verbs in which a {@link Hazard} is written. What comes before {@link #begin} sets the scene
 * and is done at once; what comes after is collected, to be cut. A step for which the volume has no
 * room is left out.
 */
final class HazardScript {
  /** The ballast's most blocks when it looks for a seam. */
  private static final int FARTHEST_SEAM = 400;

  final Subject subject;

  /** The bytes in a block. */
  final int block;

  final List<Operation> steps = new ArrayList<>();

  private final Comparison scene;
  private boolean begun;
  private int fillers;

  HazardScript(Subject subject, Comparison scene) {
    this.subject = subject;
    this.scene = scene;
    block = subject.space.blockSize();
  }

  void begin() {
    begun = true;
  }

  void mkdir(String... paths) throws IOException {
    for (String path : paths) {
      add(Kind.MKDIR, path, "", 0, 0);
    }
  }

  /** Makes a file with contents of its own. */
  void file(String path, int size) throws IOException {
    add(Kind.CREATE, path, "", 0, 0);
    if (size > 0) {
      append(path, size);
    }
  }

  /** Makes empty files, which keep entries and inodes apart, and returns their paths. */
  List<String> fillers(String directory, int count) throws IOException {
    List<String> paths = new ArrayList<>();
    for (int i = 0; i < count && fillers < subject.roomFor(Integer.MAX_VALUE) - 8; i++) {
      paths.add(directory + "/kf" + fillers++);
      file(paths.get(i), 0);
    }
    return paths;
  }

  void append(String path, int length) throws IOException {
    add(Kind.APPEND, path, "", 0, length);
  }

  void write(String path, int position, int length) throws IOException {
    add(Kind.WRITE, path, "", position, length);
  }

  void truncate(String path, int size) throws IOException {
    add(Kind.TRUNCATE, path, "", size, 0);
  }

  void delete(String path) throws IOException {
    add(Kind.DELETE, path, "", 0, 0);
  }

  /** Renames, over whatever has the new name. */
  void move(String from, String to) throws IOException {
    add(Kind.REPLACE, from, to, 0, 0);
  }

  /** Copies a file over another. */
  void copy(String from, String to) throws IOException {
    add(Kind.COPY, from, to, 0, 0);
  }

  void link(String existing, String name) throws IOException {
    add(Kind.LINK, existing, name, 0, 0);
  }

  void sync() throws IOException {
    add(Kind.SYNC, "/", "", 0, 0);
  }

  /** Takes all free space, with a file that no comparison sees. */
  void fillUp() throws IOException {
    try (FileChannel ballast = FileChannel.open(ballast(scene.volume()), CREATE, APPEND)) {
      Subject.fill(ballast, subject.capabilities.maxFileSize() - ballast.size());
    }
  }

  /** Gives back the last blocks that {@link #fillUp} took. */
  void makeRoom(int blocks) throws IOException {
    try (FileChannel ballast = FileChannel.open(ballast(scene.volume()), APPEND)) {
      ballast.truncate(Math.max(0, ballast.size() - (long) blocks * block));
    }
  }

  /**
   * Takes the space of a fresh volume up to its first seam: a block whose allocation writes more
   * than that of the one before, as where a table goes on in another sector.
   */
  void fillToSeam() throws IOException {
    RecordingDisk disk = RecordingDisk.counting(subject.freshDisk());
    long room =
        Math.min(subject.space.freeBlocks() - 8, subject.capabilities.maxFileSize() / block);
    long most = Math.min(FARTHEST_SEAM, room);
    int blocks = 0;
    byte[] junk = Bytes.junk(block);
    try (MintFileSystem fs = subject.image(disk, subject.driver).writeThrough(true).open();
        FileChannel trial = FileChannel.open(ballast(fs), CREATE, APPEND)) {
      for (long last = Long.MAX_VALUE; blocks < most; blocks++) {
        disk.clear();
        trial.write(ByteBuffer.wrap(junk));
        long written = disk.bytes(RecordingDisk.Kind.WRITE);
        if (written > last) {
          break;
        }
        last = written;
      }
    } catch (IOException e) {
      if (!Subject.isFull(e)) {
        throw e;
      }
    }
    Subject.fill(ballast(scene.volume()), (long) blocks * block);
  }

  /** Makes a directory whose first block is full, and returns a name that no longer fits. */
  String fullDirectory() throws IOException {
    List<Operation> filling = Workload.fullDirectory(subject);
    if (filling.isEmpty()) {
      return "/kf";
    }
    for (Operation step : filling.subList(0, filling.size() - 1)) {
      scene.apply(step);
    }
    return filling.get(filling.size() - 1).path();
  }

  private Path ballast(MintFileSystem fs) {
    return fs.getPath(subject.name(Subject.BALLAST));
  }

  private void add(Kind kind, String path, String other, int position, int length)
      throws IOException {
    Operation step = new Operation(kind, subject.name(path), subject.name(other), position, length);
    if (begun) {
      steps.add(step);
    } else {
      scene.apply(step);
    }
  }
}
