package dev.mintfs.bundle;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.testing.SnapshotXfs;
import dev.mintfs.xfs.Blocks;
import dev.mintfs.xfs.Capabilities;
import dev.mintfs.xfs.Check;
import dev.mintfs.xfs.Fault;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Options;
import dev.mintfs.xfs.Space;
import dev.mintfs.xfs.Stat;
import dev.mintfs.xfs.Volume;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A driver whose volume is one tree until its repair, and another afterwards.
 *
 * <p>A tree is a list of entries: {@code d/} is a directory, {@code d/f=abc} a file, {@code l>t} a
 * link and {@code p|} a pipe. Those with the same {@code #number} after their name are one node.
 * Each character of a file stands for {@link #UNIT} bytes, with {@code 0} for zeros and {@code _}
 * for a hole. Damage is {@code ?} for the bytes, {@code !} for their map, {@code ~} for the node
 * and {@code *} for a map that loops; {@code %} is a failure of the device. A file with {@code @}
 * lies in the sector that the repair changes.
 */
final class TwoTrees extends SnapshotXfs {
  static final int UNIT = 2048;
  private static final Pattern ENTRY = Pattern.compile("(.*/)?([^#]+?)(?:#(\\d+))?(/$|[=>|])(.*)");

  long bytesRead;

  private final String before;
  private final String after;
  private final String faultyPlace;
  private final List<String> numbered = new ArrayList<>(List.of(""));

  TwoTrees(String before, String after, String faultyPlace) {
    this.before = before;
    this.after = after;
    this.faultyPlace = faultyPlace;
  }

  @Override
  public Volume mount(Bio bio, Di di, Options options) throws IOException {
    String tree = bio.read(di, 0, 512).data().get(0) == 0 ? before : after;
    if (tree.equals("~")) {
      throw MintException.damaged("the header");
    }
    return new Tree(tree);
  }

  @Override
  public void check(Bio bio, Di di, Options options, Check check) throws IOException {
    check.report(new Fault("odd", faultyPlace, "is odd", "cured", Fault.Severity.HARMLESS));
    new Blocks(bio, di, 0, 512).writeBytes(0, ByteBuffer.wrap(new byte[] {1}));
  }

  /** Equal things have the same number, or place, in both trees. */
  private long numberOf(String thing) {
    if (!numbered.contains(thing)) {
      numbered.add(thing);
    }
    return numbered.indexOf(thing);
  }

  private record Entry(long parent, String name, long node, NodeType type, String text) {}

  private final class Tree implements Volume {
    private final List<Entry> entries = new ArrayList<>();

    Tree(String tree) {
      Map<String, Long> directories = new HashMap<>();
      for (String word : tree.split(" ", -1)) {
        Matcher entry = ENTRY.matcher(word);
        if (entry.matches()) {
          String path = Objects.toString(entry.group(1), "") + entry.group(2);
          long node = numberOf(Objects.toString(entry.group(3), path));
          NodeType type =
              List.of(NodeType.DIRECTORY, NodeType.FILE, NodeType.SYMLINK, NodeType.FIFO)
                  .get("/=>|".indexOf(entry.group(4)));
          long parent = directories.getOrDefault(entry.group(1), 0L);
          entries.add(new Entry(parent, entry.group(2), node, type, entry.group(5)));
          directories.put(path + "/", node);
        }
      }
    }

    private Entry entry(long node, String damage) throws MintException {
      Entry entry = entries.stream().filter(any -> any.node == node).findFirst().orElseThrow();
      if (entry.text.contains(damage)) {
        throw MintException.damaged(entry.name);
      }
      return entry;
    }

    @Override
    public Capabilities capabilities() {
      return TwoTrees.this.capabilities();
    }

    @Override
    public String type() {
      return "Two trees";
    }

    @Override
    public long root() {
      return 0;
    }

    @Override
    public void list(long directory, long cursor, EntryVisitor visitor) throws IOException {
      for (int i = (int) cursor; i < entries.size(); i++) {
        Entry entry = entries.get(i);
        if (entry.parent == directory && !visitor.visit(entry.name, entry.node, i + 1L)) {
          return;
        }
      }
    }

    @Override
    public Stat stat(long node) throws IOException {
      return node == 0
          ? Stat.builder(NodeType.DIRECTORY).build()
          : Stat.builder(entry(node, "~").type)
              .size((long) UNIT * entry(node, "~").text.length())
              .build();
    }

    @Override
    public void read(long file, long position, ByteBuffer buffer) throws IOException {
      String text = entry(file, "?").text;
      if (text.contains("%")) {
        throw new MintException(ErrorCode.EREAD);
      }
      bytesRead += buffer.remaining();
      for (long at = position; buffer.hasRemaining(); at++) {
        char unit = text.charAt((int) (at / UNIT));
        buffer.put((byte) (unit == '_' || unit == '0' ? 0 : unit));
      }
    }

    @Override
    public void mapFile(long file, long position, RunVisitor visitor) throws IOException {
      String text = entry(file, "!").text;
      long offset = text.contains("@") ? 0 : 512 * numberOf("place of " + text);
      for (long at = position / UNIT; at < text.length() || text.contains("*"); at++) {
        boolean hole = text.startsWith("_", (int) at);
        if (!hole && !visitor.visit(at * UNIT, UNIT, offset)) {
          return;
        }
      }
    }

    @Override
    public String readLink(long link) throws IOException {
      return entry(link, "?").text;
    }

    @Override
    public Space space() {
      return new Space(512, 8, 0, 0, 0);
    }
  }
}
