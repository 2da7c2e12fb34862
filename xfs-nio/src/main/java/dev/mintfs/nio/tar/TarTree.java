package dev.mintfs.nio.tar;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.nio.kernel.Failures;
import dev.mintfs.nio.kernel.Mount;
import dev.mintfs.nio.kernel.Namespace;
import dev.mintfs.xfs.NodeType;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The files that unpacking a tar file would leave, found without unpacking it.
 *
 * <p>As with tar, a later member replaces an earlier one of its name, and a leading slash is
 * dropped. What could lead outside the tree refuses the whole archive: {@code ..} in a name, a name
 * below a symbolic link, and a hard link to anything but an earlier member.
 */
public final class TarTree {
  private static final int MAX_DEPTH = 1000;
  private static final int MAX_LINKS = 40;
  private static final int NODE_WEIGHT = 200;

  /** A name in the tree. The names of one file share its member. */
  public static final class Node {
    private final @Nullable Node parent;
    private final SortedMap<String, Node> children = new TreeMap<>();
    private @Nullable TarMember member;

    private Node(@Nullable Node parent) {
      this.parent = parent;
    }

    /** Returns null for a directory that only occurs in the names of others. */
    public @Nullable TarMember member() {
      return member;
    }

    public NodeType type() {
      return member == null ? NodeType.DIRECTORY : member.stat.type();
    }

    /** Returns the entries, under the names that a Unix volume has for them. */
    public SortedMap<String, Node> children() {
      return children;
    }
  }

  private final TarSource source;
  private final Node root = new Node(null);

  /** The bytes of heap that the tree may still take. */
  private long room = Runtime.getRuntime().maxMemory() / 2;

  /** Reads every header. {@code step} is run before each, and may throw. */
  public TarTree(TarSource source, Mount.Action step) throws IOException {
    this.source = source;
    TarReader reader = new TarReader(source);
    for (TarMember member; (member = reader.next()) != null; ) {
      step.run();
      add(member);
    }
  }

  public Node root() {
    return root;
  }

  /** Returns the regular file that a symbolic link leads to, if the way stays in the tree. */
  public @Nullable TarMember linkedFile(Node link) {
    Deque<String> ahead = new ArrayDeque<>();
    Node here = link;
    for (int links = 0; here != null; ) {
      TarMember member = here.member;
      if (member != null && here.type() == NodeType.SYMLINK) {
        List<String> names = Namespace.split(member.target);
        if (++links > MAX_LINKS || names.size() > MAX_DEPTH) {
          return null;
        }
        Collections.reverse(names);
        names.forEach(ahead::push);
        here = member.target.startsWith("/") ? root : here.parent;
      } else if (ahead.isEmpty()) {
        return here.type() == NodeType.FILE ? member : null;
      } else {
        String name = ahead.pop();
        here =
            switch (name) {
              case "." -> here;
              case ".." -> here.parent;
              default -> here.children.get(TarNames.spell(name));
            };
      }
    }
    return null;
  }

  /** Refuses an archive that holes and links would blow up by more than a limit. */
  public void checkGrowth(long bytes, long limit) throws FileSystemException {
    if (bytes - source.size() > limit) {
      throw Failures.of(
          source, TarSource.tooLarge("on this volume its holes and links take more", limit));
    }
  }

  private void add(TarMember member) throws IOException {
    TarMember file = member.isHardLink ? linked(member) : member;
    if (file.stat.type() == NodeType.SYMLINK && file.target.isEmpty()) {
      throw refusal(member, "the symbolic link has no target");
    }
    take(member.weight());
    Node here = root;
    for (String name : namesOf(member.name, member)) {
      if (here.type() != NodeType.DIRECTORY) {
        throw refusal(
            member,
            here.type() == NodeType.SYMLINK
                ? "it lies below a symbolic link, which could lead outside the destination"
                : "it lies below a member that is no directory");
      }
      Node child = here.children.get(name);
      if (child == null) {
        take(NODE_WEIGHT + 2L * name.length());
        child = new Node(here);
        here.children.put(name, child);
      }
      here = child;
    }
    if (file.stat.type() != NodeType.DIRECTORY && (here == root || !here.children.isEmpty())) {
      throw refusal(member, "it would replace a directory that is not empty");
    }
    here.member = file;
  }

  private TarMember linked(TarMember link) throws IOException {
    Node here = root;
    for (String name : namesOf(link.target, link)) {
      here = here == null ? null : here.children.get(name);
    }
    TarMember file = here == null ? null : here.member;
    if (file == null || file.stat.type() == NodeType.DIRECTORY) {
      throw refusal(
          link,
          "it is a hard link to " + TarNames.spell(link.target) + ", which is no earlier file");
    }
    file.isLinked = true;
    return file;
  }

  private List<String> namesOf(String path, TarMember member) throws FileSystemException {
    List<String> names = Namespace.split(path);
    names.removeIf("."::equals);
    if (names.contains("..")) {
      throw refusal(member, "'..' could lead outside the destination");
    } else if (names.size() > MAX_DEPTH) {
      throw refusal(member, "more than " + MAX_DEPTH + " directories deep");
    }
    names.replaceAll(TarNames::spell);
    return names;
  }

  private void take(long bytes) throws FileSystemException {
    room -= bytes;
    if (room < 0) {
      throw Failures.of(
          source, ErrorCode.ENOMEM, "the list of its members needs more than half of Java's heap");
    }
  }

  private FileSystemException refusal(TarMember member, String problem) {
    String name = member.name.length() > 200 ? member.name.substring(0, 200) + "..." : member.name;
    return source.refusal(TarNames.spell(name) + ": " + problem);
  }
}
