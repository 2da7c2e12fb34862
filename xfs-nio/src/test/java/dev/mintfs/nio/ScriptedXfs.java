package dev.mintfs.nio;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.bio.MintException;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.nio.kernel.Mount;
import dev.mintfs.xfs.Capabilities;
import dev.mintfs.xfs.Evidence;
import dev.mintfs.xfs.Feature;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Options;
import dev.mintfs.xfs.Space;
import dev.mintfs.xfs.Stat;
import dev.mintfs.xfs.Volume;
import dev.mintfs.xfs.Xfs;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** A read-only driver whose tree is whatever a test says, however impossible. */
final class ScriptedXfs implements Xfs, Volume {
  static final long ROOT = 0;

  private final List<Node> nodes = new ArrayList<>();
  private final List<Name> names = new ArrayList<>();

  /** Runs in every read of a file. */
  Mount.Action onRead = () -> {};

  /** How many entries listings have gone through. */
  long entriesListed;

  ScriptedXfs() {
    nodes.add(new Node(NodeType.DIRECTORY, ""));
  }

  long add(long directory, String name, NodeType type, String contents) {
    nodes.add(new Node(type, contents));
    link(directory, nodes.size() - 1, name);
    return nodes.size() - 1L;
  }

  long directory(long directory, String name) {
    return add(directory, name, NodeType.DIRECTORY, "");
  }

  /** Adds a file. One that holds {@code damaged} cannot be read. */
  long file(long directory, String name, String contents) {
    return add(directory, name, NodeType.FILE, contents);
  }

  void link(long directory, long node, String name) {
    names.add(new Name(directory, name, node));
  }

  MintFileSystem open() throws IOException {
    return MintImage.on(new MemoryDisk(4096)).drivers(this).open();
  }

  @Override
  public String name() {
    return "scripted";
  }

  @Override
  public int bioVersion() {
    return 3;
  }

  @Override
  public int bioRevision() {
    return 2;
  }

  @Override
  public Evidence probe(Bio bio, Di di) {
    return Evidence.CERTAIN;
  }

  @Override
  public Volume mount(Bio bio, Di di, Options options) {
    return this;
  }

  @Override
  public Capabilities capabilities() {
    return Capabilities.of(Feature.DIRECTORIES, Feature.SYMLINKS);
  }

  @Override
  public String type() {
    return "Scripted";
  }

  @Override
  public long root() {
    return ROOT;
  }

  @Override
  public void list(long directory, long cursor, EntryVisitor visitor) {
    for (int i = (int) cursor; i < names.size(); i++) {
      Name name = names.get(i);
      entriesListed++;
      if (name.directory == directory && !visitor.visit(name.name, name.node, i + 1L)) {
        return;
      }
    }
  }

  @Override
  public Stat stat(long node) {
    return Stat.builder(nodes.get((int) node).type).size(readLink(node).length()).build();
  }

  @Override
  public void read(long file, long position, ByteBuffer buffer) throws IOException {
    onRead.run();
    if (readLink(file).equals("damaged")) {
      throw MintException.damaged("node " + file);
    }
    buffer.put(readLink(file).getBytes(UTF_8), (int) position, buffer.remaining());
  }

  @Override
  public String readLink(long link) {
    return nodes.get((int) link).contents;
  }

  @Override
  public Space space() {
    return new Space(512, 8, 0, 0, 0);
  }

  private record Node(NodeType type, String contents) {}

  private record Name(long directory, String name, long node) {}
}
