package dev.mintfs.nio.provider;

import dev.mintfs.nio.kernel.Mount;
import dev.mintfs.xfs.Feature;
import dev.mintfs.xfs.Stat;
import java.io.IOException;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.GroupPrincipal;
import java.nio.file.attribute.UserPrincipal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** Attributes by name, as in {@code posix:permissions}. */
public final class AttributeNames {
  private static final List<String> BASIC =
      List.of(
          "lastModifiedTime",
          "lastAccessTime",
          "creationTime",
          "size",
          "isRegularFile",
          "isDirectory",
          "isSymbolicLink",
          "isOther",
          "fileKey");
  private static final List<String> DOS = plus(BASIC, "readonly", "hidden", "system", "archive");
  private static final List<String> POSIX = plus(BASIC, "owner", "group", "permissions");
  private static final List<String> UNIX =
      plus(POSIX, "mode", "ino", "dev", "rdev", "nlink", "uid", "gid", "ctime");

  private AttributeNames() {}

  public static Set<String> views(FileSystemState fileSystem) {
    Mount mount = fileSystem.mount();
    Set<String> views = new HashSet<>(List.of("basic"));
    if (mount.has(Feature.DOS_ATTRIBUTES)) {
      views.add("dos");
    }
    if (fileSystem.showsPosix()) {
      Collections.addAll(views, "owner", "posix");
    }
    if (mount.has(Feature.POSIX_ATTRIBUTES)) {
      views.add("unix");
    }
    if (mount.has(Feature.EXTENDED_ATTRIBUTES)) {
      views.add(UserView.NAME);
    }
    return Collections.unmodifiableSet(views);
  }

  public static Map<String, Object> read(MintPath path, String request, boolean follow)
      throws IOException {
    if (isOfUser(path, request)) {
      return new UserView(path, follow).readAll(withoutView(request));
    }
    List<String> known = namesOfView(path.state(), request);
    List<String> wanted = new ArrayList<>();
    for (String name : withoutView(request).split(",", -1)) {
      wanted.addAll(name.equals("*") ? known : List.of(checked(name, known)));
    }
    NodeAttributes attributes = NodeAttributes.read(path, follow);
    Map<String, Object> values = new LinkedHashMap<>();
    for (String name : wanted) {
      values.put(name, get(attributes, name));
    }
    return values;
  }

  public static void set(MintPath path, String attribute, Object value, boolean follow)
      throws IOException {
    if (isOfUser(path, attribute)) {
      new UserView(path, follow).set(withoutView(attribute), value);
    } else {
      NodeAttributes.change(path, follow, setter(path.state(), attribute, value));
    }
  }

  /** Returns the change that sets one attribute. Name and value are checked at once. */
  private static Consumer<Stat.Builder> setter(
      FileSystemState fileSystem, String attribute, Object value) {
    String name = checked(withoutView(attribute), namesOfView(fileSystem, attribute));
    Objects.requireNonNull(value);
    if (fileSystem.emulatesPosix()) {
      if (name.equals("permissions")) {
        return with(MadeUpPosix::setMode, NodeAttributes.modeOf((Set<?>) value));
      } else if (value instanceof UserPrincipal && (name.equals("owner") || name.equals("group"))) {
        return stat -> {};
      }
    }
    return switch (name) {
      case "lastModifiedTime" -> with(Stat.Builder::modified, ((FileTime) value).toInstant());
      case "lastAccessTime" -> with(Stat.Builder::accessed, ((FileTime) value).toInstant());
      case "creationTime" -> with(Stat.Builder::created, ((FileTime) value).toInstant());
      case "readonly" -> flag(Stat.READ_ONLY, (Boolean) value);
      case "hidden" -> flag(Stat.HIDDEN, (Boolean) value);
      case "system" -> flag(Stat.SYSTEM, (Boolean) value);
      case "archive" -> flag(Stat.ARCHIVE, (Boolean) value);
      case "owner" -> with(Stat.Builder::uid, Principals.uid((UserPrincipal) value));
      case "group" -> with(Stat.Builder::gid, Principals.gid((GroupPrincipal) value));
      case "permissions" -> with(Stat.Builder::mode, NodeAttributes.modeOf((Set<?>) value));
      case "mode" -> with(Stat.Builder::mode, (Integer) value);
      case "uid" -> with(Stat.Builder::uid, (Integer) value);
      case "gid" -> with(Stat.Builder::gid, (Integer) value);
      default -> throw new IllegalArgumentException("'" + attribute + "' cannot be set");
    };
  }

  /** Returns the change that gives a new file these attributes. */
  public static Consumer<Stat.Builder> initial(
      FileSystemState fileSystem, FileAttribute<?>... attributes) {
    Consumer<Stat.Builder> all = stat -> {};
    for (FileAttribute<?> attribute : attributes) {
      try {
        all = all.andThen(setter(fileSystem, attribute.name(), attribute.value()));
      } catch (IllegalArgumentException e) {
        throw new UnsupportedOperationException(e.getMessage(), e);
      }
    }
    return all;
  }

  private static Object get(NodeAttributes attributes, String name) {
    Stat stat = attributes.stat();
    return switch (name) {
      case "lastModifiedTime" -> attributes.lastModifiedTime();
      case "lastAccessTime" -> attributes.lastAccessTime();
      case "creationTime" -> attributes.creationTime();
      case "size" -> attributes.size();
      case "isRegularFile" -> attributes.isRegularFile();
      case "isDirectory" -> attributes.isDirectory();
      case "isSymbolicLink" -> attributes.isSymbolicLink();
      case "isOther" -> attributes.isOther();
      case "fileKey" -> attributes.fileKey();
      case "readonly" -> attributes.isReadOnly();
      case "hidden" -> attributes.isHidden();
      case "system" -> attributes.isSystem();
      case "archive" -> attributes.isArchive();
      case "owner" -> attributes.owner();
      case "group" -> attributes.group();
      case "permissions" -> attributes.permissions();
      case "mode" -> stat.type().modeBits() | stat.mode();
      case "ino" -> attributes.node();
      case "dev" -> attributes.device();
      case "rdev" -> stat.device();
      case "nlink" -> stat.links();
      case "uid" -> stat.uid();
      case "gid" -> stat.gid();
      case "ctime" -> FileTime.from(stat.changed());
      default -> throw new AssertionError(name);
    };
  }

  private static <T> Consumer<Stat.Builder> with(BiConsumer<Stat.Builder, T> field, T value) {
    return stat -> field.accept(stat, value);
  }

  private static Consumer<Stat.Builder> flag(int flag, boolean on) {
    return stat -> stat.dosFlags((stat.build().dosFlags() & ~flag) | (on ? flag : 0));
  }

  private static List<String> namesOfView(FileSystemState fileSystem, String request) {
    int colon = request.indexOf(':');
    String view = colon < 0 ? "basic" : request.substring(0, colon);
    if (!views(fileSystem).contains(view)) {
      throw new UnsupportedOperationException(
          fileSystem.front().type() + " has no '" + view + "' attributes");
    }
    return switch (view) {
      case "dos" -> DOS;
      case "owner" -> List.of("owner");
      case "posix" -> POSIX;
      case "unix" -> UNIX;
      case UserView.NAME -> List.of();
      default -> BASIC;
    };
  }

  private static boolean isOfUser(MintPath path, String request) {
    return request.startsWith(UserView.NAME + ":") && path.mount().has(Feature.EXTENDED_ATTRIBUTES);
  }

  private static String withoutView(String request) {
    return request.substring(request.indexOf(':') + 1);
  }

  private static String checked(String name, List<String> known) {
    if (!known.contains(name)) {
      throw new IllegalArgumentException("'" + name + "' is not one of the attributes " + known);
    }
    return name;
  }

  private static List<String> plus(List<String> names, String... more) {
    List<String> all = new ArrayList<>(names);
    Collections.addAll(all, more);
    return List.copyOf(all);
  }
}
