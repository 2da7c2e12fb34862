package dev.mintfs.bundle;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.testing.SnapshotXfs;
import dev.mintfs.xfs.Blocks;
import dev.mintfs.xfs.Check;
import dev.mintfs.xfs.Fault;
import dev.mintfs.xfs.Options;
import java.io.IOException;
import java.nio.ByteBuffer;

/** A driver without a signature, whose repair sets the given bytes of its drive. */
final class Mender extends SnapshotXfs {
  static final byte MARK = (byte) 0xE5;

  private final int[] positions;

  Mender(int... positions) {
    this.positions = positions;
  }

  @Override
  public void check(Bio bio, Di di, Options options, Check check) throws IOException {
    for (int position : positions) {
      String repair = check.repairing() ? "set" : "";
      check.report(new Fault("odd", "byte " + position, "is odd", repair, Fault.Severity.HARMLESS));
      if (check.repairing()) {
        new Blocks(bio, di, 0, 512).writeBytes(position, ByteBuffer.wrap(new byte[] {MARK}));
      }
    }
  }
}
