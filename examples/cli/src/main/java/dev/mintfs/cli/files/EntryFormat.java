package dev.mintfs.cli.files;

import dev.mintfs.cli.frame.Image;
import dev.mintfs.xfs.Feature;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Stat;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Spells a file's attributes, as far as its volume has them. */
final class EntryFormat {
  private final Image image;
  private final boolean posix;
  private final boolean dos;
  private final boolean times;
  private @Nullable ZoneId zone;

  EntryFormat(Image image) {
    this.image = image;
    this.posix = image.has(Feature.POSIX_ATTRIBUTES);
    this.times = image.fileSystem().capabilities().hasTimes();
    this.dos = image.has(Feature.DOS_ATTRIBUTES);
  }

  /** Returns a line of {@code ls -l}. The widths are fixed, so that no line waits for the rest. */
  String line(Path path, String name, Stat stat) throws IOException {
    StringBuilder line = new StringBuilder().append(typeLetter(stat.type()));
    if (posix) {
      line.append(Modes.spell(stat.mode()));
      column(line, Integer.toString(stat.links()), 2);
      column(line, Integer.toString(stat.uid()), 4);
      column(line, Integer.toString(stat.gid()), 4);
    } else if (dos) {
      line.append(DosFlags.spell(stat.dosFlags()));
    }
    column(line, isDevice(stat) ? stat.major() + ", " + stat.minor() : "" + stat.size(), 10);
    if (times) {
      line.append(' ').append(time(stat.modified()));
    }
    line.append(' ').append(name);
    if (stat.type() == NodeType.SYMLINK) {
      line.append(" -> ").append(Files.readSymbolicLink(path));
    }
    return line.toString();
  }

  /** Returns an item of {@code ls --json}. */
  Map<String, Object> json(Path path, Stat stat) throws IOException {
    Map<String, Object> item = new LinkedHashMap<>();
    item.put("name", path.getFileName() == null ? "/" : path.getFileName().toString());
    item.put("path", path.toString());
    item.put("type", stat.type().name().toLowerCase(Locale.ROOT).replace('_', '-'));
    item.put("size", stat.size());
    if (times) {
      item.put("modified", stat.modified());
    }
    if (posix) {
      item.put("mode", Integer.toOctalString(010000 | stat.mode()).substring(1));
      item.put("links", stat.links());
      item.put("uid", stat.uid());
      item.put("gid", stat.gid());
    }
    if (dos) {
      item.put("attributes", DosFlags.spell(stat.dosFlags()).replace("-", ""));
    }
    if (isDevice(stat)) {
      item.put("major", stat.major());
      item.put("minor", stat.minor());
    }
    if (stat.type() == NodeType.SYMLINK) {
      item.put("target", Files.readSymbolicLink(path).toString());
    }
    return item;
  }

  private String time(Instant instant) {
    if (zone == null) {
      zone = image.zone();
    }
    LocalDateTime time = LocalDateTime.ofInstant(instant, zone);
    return time.toLocalDate() + " " + time.toLocalTime().toString().substring(0, 5);
  }

  private static void column(StringBuilder line, String text, int width) {
    line.append(" ".repeat(1 + Math.max(0, width - text.length()))).append(text);
  }

  private static boolean isDevice(Stat stat) {
    return stat.type() == NodeType.BLOCK_DEVICE || stat.type() == NodeType.CHARACTER_DEVICE;
  }

  private static char typeLetter(NodeType type) {
    return switch (type) {
      case FILE -> '-';
      case DIRECTORY -> 'd';
      case SYMLINK -> 'l';
      case CHARACTER_DEVICE -> 'c';
      case BLOCK_DEVICE -> 'b';
      case FIFO -> 'p';
      case SOCKET -> 's';
    };
  }
}
