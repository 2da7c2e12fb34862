package dev.mintfs.nio.copy;

import dev.mintfs.nio.kernel.ResolvedName;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Stat;
import java.io.IOException;
import java.util.List;

/** Counts what a tree copy has before it. */
final class CopyTotals implements TreeWalk.Visitor<CopyTotals> {
  private final CopyProgress progress;
  private long files;
  private long bytes;

  CopyTotals(CopyProgress progress) {
    this.progress = progress;
  }

  void add(HostTree host, List<ScannedFile> sources) throws IOException {
    for (ScannedFile source : sources) {
      progress.checkCancelled();
      count(source.stat);
      if (source.stat.type() == NodeType.DIRECTORY) {
        add(host, host.children(source));
      }
    }
  }

  void report() {
    progress.listener().planned(files, bytes);
  }

  @Override
  public CopyTotals enter(CopyTotals parent, ResolvedName directory) throws IOException {
    count(directory.stat());
    return this;
  }

  @Override
  public void leave(CopyTotals self, ResolvedName directory) {}

  @Override
  public void visit(CopyTotals parent, ResolvedName entry) throws IOException {
    count(entry.stat());
  }

  @Override
  public void failed(String path, IOException cause) {
    // The copy meets it again, and reports it.
  }

  private void count(Stat stat) {
    files++;
    bytes += stat.type() == NodeType.FILE ? stat.size() : 0;
  }
}
