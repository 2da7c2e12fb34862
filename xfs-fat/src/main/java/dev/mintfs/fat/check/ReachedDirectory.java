package dev.mintfs.fat.check;

import dev.mintfs.fat.directory.DirectoryFile;
import dev.mintfs.fat.layout.DirEntry;
import dev.mintfs.fat.layout.Layout;
import dev.mintfs.fat.layout.VolumeIo;
import dev.mintfs.fat.space.ClusterChain;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** A directory that a check has reached. */
final class ReachedDirectory {
  /** Deeper paths lose their beginning in reports. */
  private static final int MAX_SHOWN_DEPTH = 32;

  final @Nullable ReachedDirectory parent;
  final DirEntry entry;

  /** The first cluster, or 0 for a fixed root. */
  final int cluster;

  private final String name;

  /** How many clusters of its chain are its own. */
  private final int clusters;

  ReachedDirectory(
      @Nullable ReachedDirectory parent, String name, DirEntry entry, int cluster, int clusters) {
    this.parent = parent;
    this.name = name;
    this.entry = entry;
    this.cluster = cluster;
    this.clusters = clusters;
  }

  static ReachedDirectory root(Layout layout, int clusters) {
    return new ReachedDirectory(
        null, "", new DirEntry(DirEntry.DIRECTORY), layout.rootCluster, clusters);
  }

  DirectoryFile open(VolumeIo io) throws IOException {
    return new DirectoryFile(io, cluster == 0 ? null : ClusterChain.ofFile(io, cluster, clusters));
  }

  String path() {
    return parent == null ? "/" : parent.path(name);
  }

  /** Returns the path of an entry in this directory. */
  String path(String child) {
    StringBuilder path = new StringBuilder("/").append(child);
    ReachedDirectory folder = this;
    for (int depth = 0; folder.parent != null; depth++) {
      if (depth == MAX_SHOWN_DEPTH) {
        return "/..." + path;
      }
      path.insert(0, folder.name).insert(0, '/');
      folder = folder.parent;
    }
    return path.toString();
  }
}
