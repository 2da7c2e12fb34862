package dev.mintfs.exfat;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.exfat.directory.Namespace;
import dev.mintfs.exfat.directory.Nodes;
import dev.mintfs.exfat.layout.Attributes;
import dev.mintfs.exfat.layout.BootLoader;
import dev.mintfs.exfat.layout.EntrySet;
import dev.mintfs.exfat.layout.VolumeIo;
import dev.mintfs.exfat.recognition.RootTables;
import dev.mintfs.exfat.space.Allocator;
import dev.mintfs.exfat.space.FileContents;
import dev.mintfs.parts.FreeSpace;
import dev.mintfs.xfs.BootCode;
import dev.mintfs.xfs.Capabilities;
import dev.mintfs.xfs.Feature;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Options;
import dev.mintfs.xfs.Space;
import dev.mintfs.xfs.Stat;
import dev.mintfs.xfs.Volume;
import dev.mintfs.xfs.Volume.EntryVisitor;
import dev.mintfs.xfs.Volume.SpaceVisitor;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A mounted volume: wires the layers together, and resets their indexes when a change fails. */
final class ExfatVolume implements Volume {
  private final VolumeIo io;
  private final Attributes attributes;
  private final Allocator allocator;
  private final Nodes nodes;
  private final FileContents contents;
  private final Namespace namespace;
  private final Capabilities capabilities;

  ExfatVolume(VolumeIo io, Options options) throws IOException {
    this.io = io;
    RootTables tables = new RootTables(io);
    attributes = new Attributes(options);
    allocator = new Allocator(io, tables.bitmap.chain());
    nodes = new Nodes(io, tables.root, tables.upCase);
    contents = new FileContents(io, nodes, allocator, attributes);
    namespace = new Namespace(io, nodes, tables.upCase, allocator, attributes);
    Capabilities reading =
        Capabilities.of(Feature.DIRECTORIES, Feature.DOS_ATTRIBUTES, Feature.IGNORES_CASE)
            .with(Feature.LABEL, Feature.ACCESS_TIME, Feature.CREATION_TIME)
            .withTimeResolution(Duration.ofMillis(10));
    // A second FAT belongs to the transactions of TexFAT, which has no public specification.
    capabilities =
        io.boot.tables() == 1 ? reading.with(Feature.WRITE, Feature.SURVIVES_POWER_CUT) : reading;
  }

  @Override
  public Capabilities capabilities() {
    return capabilities;
  }

  @Override
  public String type() {
    return "exFAT";
  }

  @Override
  public Map<String, Object> details() throws IOException {
    String serial = HexFormat.of().withUpperCase().toHexDigits(io.boot.serial());
    Map<String, Object> facts = new LinkedHashMap<>();
    facts.put("sectorSize", io.sectorSize);
    facts.put("sectors", io.boot.sectors());
    facts.put("clusterSize", io.clusterSize);
    facts.put("clusters", io.clusters);
    facts.put("fats", io.boot.tables());
    facts.put("fatOffset", io.boot.tableStart(0));
    facts.put("heapOffset", io.heapStart);
    facts.put("rootCluster", io.boot.rootCluster());
    facts.put("serial", serial.substring(0, 4) + "-" + serial.substring(4));
    facts.put("clean", !io.isDirty());
    return facts;
  }

  @Override
  public List<String> cautions() {
    String id = io.partitionId;
    return id.startsWith("0x") && !id.equals("0x07")
        ? List.of(
            "the partition's type is "
                + id
                + ", so Windows and cameras may refuse this volume; give the partition the type exfat")
        : List.of();
  }

  @Override
  public long root() {
    return nodes.root;
  }

  @Override
  public void list(long directory, long cursor, EntryVisitor visitor) throws IOException {
    namespace.list(directory, cursor, visitor);
  }

  @Override
  public long lookup(long directory, String name) throws IOException {
    return namespace.lookup(directory, name);
  }

  @Override
  public Stat stat(long node) throws IOException {
    if (node == nodes.root) {
      return Stat.builder(NodeType.DIRECTORY).build();
    }
    EntrySet set = nodes.entry(node);
    if (set.size(1) < 0) {
      throw MintException.damaged(
          "an entry set has the size " + Long.toUnsignedString(set.size(1)));
    }
    return attributes
        .read(set)
        .links(nodes.hasName(node) ? 1 : 0)
        .size(set.isDirectory() ? 0 : set.size(1))
        .allocated((long) io.clustersFor(set.size(1)) * io.clusterSize)
        .build();
  }

  @Override
  public void read(long file, long position, ByteBuffer buffer) throws IOException {
    contents.read(file, position, buffer);
  }

  @Override
  public void mapFile(long file, long position, RunVisitor visitor) throws IOException {
    contents.map(file, position, visitor);
  }

  @Override
  public Space space() throws IOException {
    return new Space(io.clusterSize, allocator.end(), allocator.available(allocator.end()), 0, 0);
  }

  @Override
  public void mapSpace(SpaceVisitor visitor) throws IOException {
    visitor.visit(Space.Use.SYSTEM, io.heapStart);
    allocator.forEachRun(
        (run, set) ->
            visitor.visit(set ? Space.Use.USED : Space.Use.FREE, run.length() * io.clusterSize));
  }

  @Override
  public String label() throws IOException {
    return namespace.label();
  }

  @Override
  public void checkRoom(long size, long replaced) throws IOException {
    long returned = replaced == NONE ? 0 : stat(replaced).allocated();
    long free = allocator.available(io.clustersFor(size)) * io.clusterSize + returned;
    if (size > free) {
      throw FreeSpace.noSpace(size, free);
    }
  }

  @Override
  public long create(long directory, String name, Stat initial) throws IOException {
    try {
      return namespace.create(directory, name, initial);
    } catch (IOException e) {
      throw failed(e);
    }
  }

  @Override
  public void write(long file, long position, ByteBuffer buffer) throws IOException {
    try {
      contents.write(file, position, buffer);
    } catch (IOException e) {
      throw failed(e);
    }
  }

  @Override
  public void truncate(long file, long size) throws IOException {
    try {
      contents.truncate(file, size);
    } catch (IOException e) {
      throw failed(e);
    }
  }

  @Override
  public void setAttributes(long node, Stat wanted) throws IOException {
    if (node == nodes.root) {
      return; // It has no entry to keep them in.
    }
    try {
      EntrySet set = nodes.intact(node);
      byte[] old = set.bytes.clone();
      attributes.write(set, wanted);
      if (!Arrays.equals(set.bytes, old)) {
        allocator.begin(0);
        nodes.store(node, set);
      }
    } catch (IOException e) {
      throw failed(e);
    }
  }

  @Override
  public void rename(long fromDirectory, String fromName, long toDirectory, String toName)
      throws IOException {
    try {
      namespace.rename(fromDirectory, fromName, toDirectory, toName);
    } catch (IOException e) {
      throw failed(e);
    }
  }

  @Override
  public boolean makesUnnamedNodes() {
    return true;
  }

  @Override
  public long createUnnamed(long directory, Stat initial, @Nullable String target)
      throws IOException {
    return namespace.createUnnamed(initial);
  }

  @Override
  public void linkOver(long directory, String name, long node) throws IOException {
    try {
      namespace.linkOver(directory, name, node);
    } catch (IOException e) {
      throw failed(e);
    }
  }

  @Override
  public void remove(long directory, String name) throws IOException {
    try {
      namespace.remove(directory, name);
    } catch (IOException e) {
      throw failed(e);
    }
  }

  @Override
  public void release(long node) throws IOException {
    EntrySet set = nodes.entry(node);
    try {
      contents.release(node, set);
    } catch (IOException e) {
      throw failed(e);
    } finally {
      nodes.released(node, set);
    }
  }

  @Override
  public void setLabel(String label) throws IOException {
    try {
      namespace.setLabel(label);
    } catch (IOException e) {
      throw failed(e);
    }
  }

  @Override
  public Optional<BootCode> bootCode() throws IOException {
    return Optional.of(BootLoader.describe(io));
  }

  @Override
  public void setBootCode(byte[] code) throws IOException {
    BootLoader.install(io, code);
  }

  @Override
  public void disableBootCode() {
    // No Atari starts from exFAT.
  }

  @Override
  public void sync() throws IOException {
    allocator.settle();
  }

  @Override
  public void unmount() throws IOException {
    if (!allocator.hasReleased()) {
      allocator.dirty.restore();
    }
  }

  /** Unless an operation was refused, it may have stopped halfway, with the indexes out of step. */
  private IOException failed(IOException failure) {
    ErrorCode code = failure instanceof MintException known ? known.code() : ErrorCode.EIO;
    if (code != ErrorCode.ENOSPC
        && code != ErrorCode.EILSEQ
        && code != ErrorCode.ENAMETOOLONG
        && code != ErrorCode.EFTYPE) {
      allocator.dirty.keep();
      allocator.forget();
      nodes.forget();
    }
    return failure;
  }
}
