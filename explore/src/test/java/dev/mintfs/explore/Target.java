package dev.mintfs.explore;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;

/** What is fuzzed. An unchecked exception, a hang or a failed assertion is a finding. */
interface Target {
  /** One way to use an input. */
  interface Case {
    /** Returns whether the bytes were taken for what they are meant to be. */
    boolean run(ByteBuffer patches) throws IOException;
  }

  List<Case> cases();

  default boolean takesItsSeeds() throws IOException {
    for (Case use : cases()) {
      if (!use.run(ByteBuffer.allocate(0))) {
        return false;
      }
    }
    return true;
  }

  /** The first byte chooses the case, and the rest are patches. */
  default boolean run(byte[] input) {
    try {
      return input.length > 0
          && cases()
              .get(Byte.toUnsignedInt(input[0]) % cases().size())
              .run(ByteBuffer.wrap(input).position(1));
    } catch (IOException refused) {
      return false;
    }
  }
}
