package dev.mintfs.nio;

import dev.mintfs.nio.provider.NodeAttributes;
import dev.mintfs.xfs.Stat;
import java.nio.file.attribute.BasicFileAttributes;

/**
 * All that a volume knows about a file. {@code Files.readAttributes(path,
 * MintFileAttributes.class)} works on every format, whichever views it has.
 */
public sealed interface MintFileAttributes extends BasicFileAttributes permits NodeAttributes {
  /** Returns the attributes as the driver gave them, with defaults for what the format lacks. */
  Stat stat();

  /** Returns the file's number, which is unique on its volume and stays through a rename. */
  long node();
}
