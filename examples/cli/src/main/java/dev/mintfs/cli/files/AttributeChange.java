package dev.mintfs.cli.files;

import dev.mintfs.cli.frame.Arguments;
import dev.mintfs.cli.frame.Context;
import dev.mintfs.cli.frame.Option;
import dev.mintfs.xfs.Feature;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Stat;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.BiConsumer;

/** What {@code chmod}, {@code chown} and {@code attrib} share. */
final class AttributeChange {
  static final Option RECURSIVE =
      Option.flag("recursive", "Include all that is in directories, but no links.").letter('R');

  private AttributeChange() {}

  /**
   * Changes the files that the patterns stand for. A link that is named stands for its target.
   *
   * @param change is given a file's attributes, and sets those that are to differ
   */
  static void apply(
      Workspace workspace,
      List<String> patterns,
      Arguments arguments,
      Context context,
      BiConsumer<Stat, Stat.Builder> change)
      throws IOException {
    boolean deep = arguments.has(RECURSIVE);
    // FAT's root has no directory entry to keep flags in.
    boolean skipRoot = deep && !workspace.image().has(Feature.POSIX_ATTRIBUTES);
    Walk walk =
        new Walk(context.interruption()) {
          @Override
          void visit(Path path, Stat stat) throws IOException {
            if (stat.type() != NodeType.SYMLINK && !(skipRoot && path.getNameCount() == 0)) {
              workspace.fileSystem().setAttributes(path, wanted -> change.accept(stat, wanted));
            }
          }
        };
    for (Path path : workspace.expand(patterns)) {
      walk.from(Files.isSymbolicLink(path) ? path.toRealPath() : path, deep);
    }
  }
}
