package dev.mintfs.nio.copy;

import dev.mintfs.nio.CopyListener;
import dev.mintfs.nio.TreeCopy;
import dev.mintfs.nio.kernel.Failures;
import dev.mintfs.nio.kernel.Location;
import dev.mintfs.nio.kernel.Mount;
import dev.mintfs.nio.provider.MintPath;
import dev.mintfs.nio.tar.TarSource;
import dev.mintfs.nio.tar.TarWriter;
import dev.mintfs.xfs.Feature;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.nio.file.ProviderMismatchException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The work of a {@link TreeCopy}, with its settings. */
public final class TreeCopier {
  /** Large enough for few system calls, small enough to stay in the processor's cache. */
  static final int BUFFER_BYTES = 1 << 20;

  private final CopyListener listener;
  private final @Nullable Instant epoch;
  private final @Nullable Owner owner;
  private final boolean countFirst;
  private final boolean sparse;

  public TreeCopier(
      CopyListener listener,
      @Nullable Instant epoch,
      @Nullable Owner owner,
      boolean countFirst,
      boolean sparse) {
    this.listener = listener;
    this.epoch = epoch;
    this.owner = owner;
    this.countFirst = countFirst;
    this.sparse = sparse;
  }

  public void putInto(List<Path> hostSources, MintPath target) throws IOException {
    HostTree host = hostTree(target);
    List<ScannedFile> sources = new ArrayList<>();
    for (Path source : hostSources) {
      sources.addAll(host.named(source));
    }
    put(host, sources, target);
  }

  public void putAs(Path hostSource, MintPath path) throws IOException {
    Path parent = path.getParent();
    HostTree host = hostTree(path);
    if (parent == null || path.endsInDots()) {
      put(host, host.contents(hostSource), path);
    } else {
      String name = path.names().get(path.names().size() - 1);
      put(host, host.renamed(hostSource, name), (MintPath) parent);
    }
  }

  /** Takes the source over. */
  public void putTar(TarSource source, MintPath directory) throws IOException {
    try (TarImport tar = new TarImport(source, listener, epoch, owner, sparse)) {
      tar.putInto(directory);
    }
  }

  public void get(List<Path> sources, Path hostDirectory) throws IOException {
    List<MintPath> paths = onOneVolume(sources);
    if (!paths.isEmpty()) {
      new Export(paths.get(0).state(), startReading(paths)).run(paths, hostDirectory);
    }
  }

  public void getAs(MintPath source, Path hostTarget) throws IOException {
    List<MintPath> paths = List.of(source);
    Export export = new Export(source.state(), startReading(paths));
    if (source.toAbsolutePath().getNameCount() == 0 || source.endsInDots()) {
      export.run(paths, hostTarget);
    } else {
      export.runAs(source, hostTarget);
    }
  }

  public void getTar(List<Path> sources, OutputStream out) throws IOException {
    List<MintPath> paths = onOneVolume(sources);
    if (paths.isEmpty()) {
      new TarWriter(out, false).finish();
    } else {
      new TarExport(paths.get(0).mount(), startReading(paths), out).run(paths);
    }
  }

  private static List<MintPath> onOneVolume(List<Path> sources) {
    List<MintPath> paths = new ArrayList<>();
    for (Path source : sources) {
      paths.add(MintPath.cast(source));
      if (!source.getFileSystem().equals(sources.get(0).getFileSystem())) {
        throw new ProviderMismatchException("the sources are not on one volume");
      }
    }
    return paths;
  }

  private CopyProgress startReading(List<MintPath> paths) throws IOException {
    CopyProgress progress = new CopyProgress(listener);
    if (countFirst) {
      CopyTotals totals = new CopyTotals(progress);
      new TreeWalk<>(paths.get(0).mount(), progress, totals).run(paths, totals);
      totals.report();
    }
    return progress;
  }

  /** Fills the root of a new volume with files that have been looked at already. */
  public void fill(Mount mount, Location location, HostTree host, List<ScannedFile> sources)
      throws IOException {
    put(host, sources, mount, location, "/", List.of());
  }

  /** Fails wherever {@link #fill} would, short of a read error. Files are opened, but not read. */
  public void rehearseFill(Mount twin, Location location, HostTree host, List<ScannedFile> sources)
      throws IOException {
    ByteBuffer zeros = ByteBuffer.allocate(BUFFER_BYTES);
    CopyProgress mute = CopyProgress.mute(listener);
    try (Import copy = new Import(twin, location, host, sources, mute, false, zeros)) {
      copy.run("/", List.of());
    }
  }

  private void put(HostTree host, List<ScannedFile> sources, MintPath directory)
      throws IOException {
    put(
        host,
        sources,
        directory.mount(),
        directory.state().location(),
        directory,
        directory.names());
  }

  private void put(
      HostTree host,
      List<ScannedFile> sources,
      Mount mount,
      Location location,
      Object target,
      List<String> names)
      throws IOException {
    if (mount.isReadOnly()) {
      throw Failures.of(target, mount.whyReadOnly());
    }
    CopyProgress progress = new CopyProgress(listener);
    if (countFirst) {
      CopyTotals totals = new CopyTotals(progress);
      totals.add(host, sources);
      totals.report();
    }
    try (Import copy = new Import(mount, location, host, sources, progress, sparse, null)) {
      copy.run(target, names);
    }
  }

  private HostTree hostTree(MintPath target) {
    Mount mount = target.mount();
    return new HostTree(
            mount.has(Feature.POSIX_ATTRIBUTES) || mount.has(Feature.HARD_LINKS), epoch, owner)
        .anyBytes(mount.has(Feature.POSIX_ATTRIBUTES));
  }
}
