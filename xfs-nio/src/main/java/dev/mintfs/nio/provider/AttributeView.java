package dev.mintfs.nio.provider;

import java.io.IOException;
import java.nio.file.attribute.BasicFileAttributeView;
import java.nio.file.attribute.DosFileAttributeView;
import java.nio.file.attribute.FileAttributeView;
import java.nio.file.attribute.FileOwnerAttributeView;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.GroupPrincipal;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.UserDefinedFileAttributeView;
import java.nio.file.attribute.UserPrincipal;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The basic view of a file, and the views that add to it. */
public class AttributeView implements BasicFileAttributeView {
  final MintPath path;
  final boolean follow;

  AttributeView(MintPath path, boolean follow) {
    this.path = path;
    this.follow = follow;
  }

  /** Returns the name of the view that a type stands for, or an empty one. */
  static String nameOf(Class<?> type) {
    if (Objects.requireNonNull(type) == BasicFileAttributeView.class) {
      return "basic";
    } else if (type == DosFileAttributeView.class) {
      return "dos";
    } else if (type == PosixFileAttributeView.class) {
      return "posix";
    } else if (type == UserDefinedFileAttributeView.class) {
      return UserView.NAME;
    }
    return type == FileOwnerAttributeView.class ? "owner" : "";
  }

  public static @Nullable FileAttributeView of(MintPath path, Class<?> type, boolean follow) {
    String name = nameOf(type);
    if (!AttributeNames.views(path.state()).contains(name)) {
      return null;
    }
    return switch (name) {
      case "basic" -> new AttributeView(path, follow);
      case "dos" -> new Dos(path, follow);
      case UserView.NAME -> new UserView(path, follow);
      default -> new Posix(path, follow, name);
    };
  }

  @Override
  public String name() {
    return "basic";
  }

  @Override
  public NodeAttributes readAttributes() throws IOException {
    return NodeAttributes.read(path, follow);
  }

  @Override
  public void setTimes(
      @Nullable FileTime modified, @Nullable FileTime accessed, @Nullable FileTime created)
      throws IOException {
    if (modified == null && accessed == null && created == null) {
      return;
    }
    NodeAttributes.change(
        path,
        follow,
        stat -> {
          if (modified != null) {
            stat.modified(modified.toInstant());
          }
          if (accessed != null) {
            stat.accessed(accessed.toInstant());
          }
          if (created != null) {
            stat.created(created.toInstant());
          }
        });
  }

  final void set(String attribute, Object value) throws IOException {
    AttributeNames.set(path, attribute, value, follow);
  }

  private static final class Dos extends AttributeView implements DosFileAttributeView {
    Dos(MintPath path, boolean follow) {
      super(path, follow);
    }

    @Override
    public String name() {
      return "dos";
    }

    @Override
    public void setReadOnly(boolean value) throws IOException {
      set("dos:readonly", value);
    }

    @Override
    public void setHidden(boolean value) throws IOException {
      set("dos:hidden", value);
    }

    @Override
    public void setSystem(boolean value) throws IOException {
      set("dos:system", value);
    }

    @Override
    public void setArchive(boolean value) throws IOException {
      set("dos:archive", value);
    }
  }

  private static final class Posix extends AttributeView implements PosixFileAttributeView {
    private final String name;

    Posix(MintPath path, boolean follow, String name) {
      super(path, follow);
      this.name = name;
    }

    @Override
    public String name() {
      return name;
    }

    @Override
    public UserPrincipal getOwner() throws IOException {
      return readAttributes().owner();
    }

    @Override
    public void setOwner(UserPrincipal owner) throws IOException {
      set("posix:owner", owner);
    }

    @Override
    public void setGroup(GroupPrincipal group) throws IOException {
      set("posix:group", group);
    }

    @Override
    public void setPermissions(Set<PosixFilePermission> permissions) throws IOException {
      set("posix:permissions", permissions);
    }
  }
}
