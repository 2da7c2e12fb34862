package dev.mintfs.cli.files;

import dev.mintfs.cli.frame.Arguments;
import dev.mintfs.cli.frame.Context;
import dev.mintfs.cli.frame.Option;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.xfs.Feature;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Stat;
import java.io.IOException;
import java.nio.file.FileSystemException;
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
    boolean bareRoot = !workspace.image().has(Feature.POSIX_ATTRIBUTES);
    Walk walk =
        new Walk(context.interruption()) {
          @Override
          void visit(Path path, Stat stat) throws IOException {
            if (bareRoot && path.getNameCount() == 0) {
              if (!deep) {
                throw new FileSystemException("/", null, "the root has no entry to keep flags in");
              }
            } else if (stat.type() != NodeType.SYMLINK) {
              store(workspace.fileSystem(), path, stat, change);
            }
          }
        };
    for (Path path : workspace.expand(patterns)) {
      walk.from(Files.isSymbolicLink(path) ? path.toRealPath() : path, deep);
    }
  }

  /** A driver puts another number in place of an owner or group that its format cannot hold. */
  private static void store(
      MintFileSystem fileSystem, Path path, Stat old, BiConsumer<Stat, Stat.Builder> change)
      throws IOException {
    Stat.Builder builder = old.toBuilder();
    change.accept(old, builder);
    Stat wanted = builder.build();
    fileSystem.setAttributes(path, next -> change.accept(old, next));
    Stat stored = Workspace.attributes(path).stat();
    if (stored.uid() != wanted.uid() || stored.gid() != wanted.gid()) {
      fileSystem.setAttributes(path, next -> next.uid(old.uid()).gid(old.gid()));
      String number =
          stored.uid() != wanted.uid() ? "owner " + wanted.uid() : "group " + wanted.gid();
      throw new FileSystemException(
          path.toString(), null, number + " is too large for " + fileSystem.type());
    }
  }
}
