package dev.mintfs.nio;

import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Stat;
import java.io.IOException;
import java.util.List;

/** Counts what a tree copy has before it. */
final class Tally implements TreeWalk.Visitor<Tally> {
  private final Progress progress;
  private long files;
  private long bytes;

  Tally(Progress progress) {
    this.progress = progress;
  }

  void add(HostTree host, List<HostFile> sources) throws IOException {
    for (HostFile source : sources) {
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
  public Tally enter(Tally parent, Entry directory) throws IOException {
    count(directory.stat());
    return this;
  }

  @Override
  public void leave(Tally self, Entry directory) {}

  @Override
  public void visit(Tally parent, Entry entry) throws IOException {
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
