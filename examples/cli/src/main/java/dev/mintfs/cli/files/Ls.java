package dev.mintfs.cli.files;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.mintfs.cli.frame.Arguments;
import dev.mintfs.cli.frame.Context;
import dev.mintfs.cli.frame.Failures;
import dev.mintfs.cli.frame.Image;
import dev.mintfs.cli.frame.ImageOptions;
import dev.mintfs.cli.frame.JsonArray;
import dev.mintfs.cli.frame.Option;
import dev.mintfs.cli.frame.Output;
import dev.mintfs.cli.frame.Syntax;
import dev.mintfs.nio.MintFileAttributes;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Stat;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** {@code mintfs ls}. */
public final class Ls extends FileCommand {
  private static final Option LONG =
      Option.flag("long", "Show attributes, size and time.").letter('l');
  private static final Option RECURSIVE =
      Option.flag("recursive", "List everything below, by its full path.").letter('R');
  private static final Option DIRECTORY =
      Option.flag("directory", "List directories themselves, not what is in them.").letter('d');
  private static final Option ALL =
      Option.flag("all", "No effect: hidden files are always listed.").letter('a');

  /** Makes the command. */
  public Ls() {
    super(false);
  }

  @Override
  public Syntax bareSyntax() {
    return Syntax.of("ls", "List files.")
        .operands("[PATH...]")
        .options(LONG, RECURSIVE, DIRECTORY, ALL, ImageOptions.JSON)
        .example("-l /AUTO")
        .example("'*.PRG'");
  }

  @Override
  public void run(Workspace workspace, Arguments arguments, Context context) throws IOException {
    List<Path> paths =
        workspace.expand(arguments.operands().isEmpty() ? List.of(".") : arguments.operands());
    boolean deep = arguments.has(RECURSIVE);
    Listing listing = new Listing(workspace.image(), arguments, context);
    for (Path path : paths) {
      MintFileAttributes attributes = Workspace.attributes(path);
      boolean follow = attributes.isSymbolicLink() && !arguments.has(LONG);
      boolean enter =
          !arguments.has(DIRECTORY)
              && (attributes.isDirectory() || (follow && Files.isDirectory(path)));
      listing.fullPaths = deep || !enter || paths.size() > 1;
      if (enter) {
        listing.below(stored(path), deep);
      } else {
        listing.visit(stored(path), attributes.stat());
      }
    }
    listing.end();
  }

  /** Returns a path as the volume spells it, whatever case was typed. */
  private static Path stored(Path path) throws IOException {
    return path.toRealPath(NOFOLLOW_LINKS);
  }

  private static final class Listing extends Walk {
    private final Output out;
    private final EntryFormat format;
    private final Failures failures;
    private final @Nullable JsonArray json;
    private final boolean detailed;
    private final boolean markDirectories;
    boolean fullPaths;

    Listing(Image image, Arguments arguments, Context context) {
      super(context.interruption());
      out = context.out();
      format = new EntryFormat(image);
      failures = new Failures(image.name(), context);
      json = arguments.has(ImageOptions.JSON) ? new JsonArray(out) : null;
      detailed = arguments.has(LONG);
      markDirectories = !detailed && context.terminal().isOn(Context.Terminal.OUT);
    }

    @Override
    void visit(Path path, Stat stat) throws IOException {
      String name = String.valueOf(fullPaths ? path : path.getFileName());
      if (json != null) {
        json.add(format.json(path, stat));
      } else if (detailed) {
        out.line(format.line(path, name, stat));
      } else {
        boolean mark = markDirectories && stat.type() == NodeType.DIRECTORY && !name.equals("/");
        out.line(mark ? name + "/" : name);
      }
    }

    @Override
    void failed(IOException failure) throws IOException {
      failures.add(failure);
    }

    void end() throws IOException {
      if (json != null) {
        json.end();
      }
      failures.end();
    }
  }
}
