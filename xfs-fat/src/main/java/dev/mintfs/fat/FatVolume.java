package dev.mintfs.fat;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.fat.directory.Directories;
import dev.mintfs.fat.directory.Label;
import dev.mintfs.fat.directory.Namespace;
import dev.mintfs.fat.directory.Naming;
import dev.mintfs.fat.layout.Attributes;
import dev.mintfs.fat.layout.BootLoader;
import dev.mintfs.fat.layout.Dialect;
import dev.mintfs.fat.layout.DirEntry;
import dev.mintfs.fat.layout.Layout;
import dev.mintfs.fat.layout.Nodes;
import dev.mintfs.fat.layout.VolumeIo;
import dev.mintfs.fat.space.Allocator;
import dev.mintfs.fat.space.FileContents;
import dev.mintfs.fat.space.VolumeState;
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
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A mounted volume: wires the layers together, and resets their indexes when a change fails. */
final class FatVolume implements Volume {
  private final VolumeIo io;
  private final Layout layout;
  private final Naming naming;
  private final Attributes attributes;
  private final VolumeState state;
  private final Allocator allocator;
  private final Nodes nodes;
  private final Directories directories;
  private final FileContents contents;
  private final Namespace namespace;
  private final Capabilities capabilities;

  FatVolume(VolumeIo io, Options options) throws IOException {
    this.io = io;
    layout = io.layout;
    naming = new Naming(options, layout.dialect);
    boolean x68000 = layout.dialect == Dialect.X68000;
    attributes =
        new Attributes(options, !x68000 && (layout.dialect.knowsLongNames() || naming.longNames));
    state = new VolumeState(io);

    allocator = new Allocator(io, state.nextFreeHint());
    nodes = new Nodes(io);
    directories = new Directories(io, naming, allocator);
    contents = new FileContents(io, nodes, allocator, state, attributes);
    namespace = new Namespace(nodes, directories, allocator, state, attributes);
    capabilities = capabilities(naming.longNames || x68000, attributes.allTimes);
  }

  private static Capabilities capabilities(boolean keepsCase, boolean allTimes) {
    Capabilities all =
        Capabilities.of(
                Feature.WRITE,
                Feature.DIRECTORIES,
                Feature.DOS_ATTRIBUTES,
                Feature.IGNORES_CASE,
                Feature.LABEL,
                Feature.SURVIVES_POWER_CUT)
            .withMaxFileSize(DirEntry.MAX_FILE_SIZE)
            .withTimeResolution(Duration.ofSeconds(2));
    all = allTimes ? all.with(Feature.ACCESS_TIME, Feature.CREATION_TIME) : all;
    // The limit stays at 255 for 8.3 names, so that the refusal comes from here and names the cure.
    return keepsCase ? all : all.with(Feature.UPPER_CASE_NAMES);
  }

  @Override
  public Capabilities capabilities() {
    return capabilities;
  }

  @Override
  public String type() {
    return layout.width.name();
  }

  @Override
  public Map<String, Object> details() throws IOException {
    return Description.describe(io, naming, VolumeState.isDirty(io));
  }

  @Override
  public List<String> cautions() {
    return Description.cautions(layout, io.di.id());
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
    DirEntry entry = nodes.entry(node);
    Stat.Builder stat = attributes.read(entry).links(nodes.hasName(node) ? 1 : 0);
    if (!entry.isDirectory()) {
      long clusters = layout.clustersFor(entry.size());
      stat.size(entry.size()).allocated(clusters * layout.clusterSize);
    } else if (Nodes.isDirectory(node)) {
      stat.allocated((long) directories.slots(nodes.cluster(node)) * DirEntry.SIZE);
    }
    return stat.build();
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
    int total = io.endOfPresentClusters() - Layout.FIRST_CLUSTER;
    long free = Math.min(total, allocator.free.available(Long.MAX_VALUE));
    return new Space(layout.clusterSize, total, free, 0, 0);
  }

  @Override
  public void mapSpace(SpaceVisitor visitor) throws IOException {
    Description.mapSpace(io, visitor);
  }

  @Override
  public String label() throws IOException {
    return new Label(io, directories, naming.shortNames).get();
  }

  @Override
  public void checkRoom(long size, long replaced) throws IOException {
    if (size > DirEntry.MAX_FILE_SIZE) {
      throw new MintException(
          ErrorCode.EFBIG, "file too large: FAT holds at most 4294967295 bytes in a file");
    }
    long returned = replaced == NONE ? 0 : contents.freeableClusters(replaced);
    long needed = layout.clustersFor(size) - returned;
    long free = allocator.free.available(needed);
    if (free < needed) {
      throw FreeSpace.noSpace(size, (free + returned) * layout.clusterSize);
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
    DirEntry old = nodes.entry(node);
    DirEntry entry = old.copy();
    attributes.write(entry, wanted);
    if (!Arrays.equals(entry.bytes, old.bytes)) {
      state.raise();
      nodes.store(node, entry);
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
    try {
      if (Nodes.isDirectory(node)) {
        directories.release(nodes.cluster(node));
      } else {
        contents.release(node);
      }
    } catch (IOException e) {
      throw failed(e);
    } finally {
      nodes.released(node);
    }
  }

  @Override
  public void setLabel(String text) throws IOException {
    Label label = new Label(io, directories, naming.shortNames);
    try {
      if (text.isEmpty()) {
        directories.root().requireSound();
        state.raise();
        label.remove();
      } else {
        byte[] bytes = Label.encode(text, naming.shortNames);
        allocator.require(label.growth());
        state.raise();
        label.set(bytes, attributes.newEntry(DirEntry.LABEL));
      }
    } catch (IOException e) {
      throw failed(e);
    }
  }

  @Override
  public Optional<BootCode> bootCode() throws IOException {
    return new BootLoader(io).describe();
  }

  @Override
  public void setBootCode(byte[] code) throws IOException {
    new BootLoader(io).install(code);
  }

  @Override
  public void disableBootCode() throws IOException {
    new BootLoader(io).disable();
  }

  @Override
  public void sync() throws IOException {
    allocator.free.settle();
    state.sync(allocator.free);
  }

  @Override
  public void unmount() throws IOException {
    if (!allocator.free.isSettled()) {
      state.keep();
    }
    state.unmount();
  }

  /** Unless an operation was refused, it may have stopped halfway, with the indexes out of step. */
  private IOException failed(IOException failure) {
    ErrorCode code = failure instanceof MintException known ? known.code() : ErrorCode.EIO;
    boolean refused =
        code == ErrorCode.ENOSPC
            || code == ErrorCode.EILSEQ
            || code == ErrorCode.ENAMETOOLONG
            || code == ErrorCode.ENOSYS
            || code == ErrorCode.EFTYPE;
    if (!refused) {
      state.keep();
      allocator.free.forget();
      directories.forget();
      contents.forget();
    }
    return failure;
  }
}
