package dev.mintfs.bfs;

import dev.mintfs.testkit.XfsConformance;
import dev.mintfs.xfs.Xfs;

class BfsTest extends XfsConformance {
  @Override
  protected Xfs driver() {
    return new Bfs();
  }
}
