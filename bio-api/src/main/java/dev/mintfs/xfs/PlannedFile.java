package dev.mintfs.xfs;

import java.util.List;

/**
 * A file that a volume is being made for.
 *
 * @param name its name
 * @param type what it is
 * @param size the bytes of a regular file or of a link's target, otherwise 0
 * @param children the entries of a directory, otherwise none
 */
public record PlannedFile(String name, NodeType type, long size, List<PlannedFile> children) {
  /** Copies the children. */
  public PlannedFile {
    children = List.copyOf(children);
  }
}
