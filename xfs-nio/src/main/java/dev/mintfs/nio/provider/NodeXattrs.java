package dev.mintfs.nio.provider;

import dev.mintfs.nio.ExtendedAttributes;
import dev.mintfs.nio.kernel.Mount;
import dev.mintfs.nio.kernel.Xattrs;
import dev.mintfs.xfs.Stat;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The extended attributes of a path, which each call looks up anew, or of an open file. */
public final class NodeXattrs implements ExtendedAttributes {
  private final Xattrs xattrs;
  private final Access access;

  /** Does work on the node under the volume's lock. */
  private interface Access {
    <T> T apply(boolean changes, Work<T> work) throws IOException;
  }

  @FunctionalInterface
  private interface Work<T> {
    T on(long node) throws IOException;
  }

  private NodeXattrs(Mount mount, Access access) {
    this.xattrs = mount.namespace().xattrs();
    this.access = access;
  }

  public static NodeXattrs of(MintPath path, boolean follow) {
    return new NodeXattrs(
        path.mount(),
        new Access() {
          @Override
          public <T> T apply(boolean changes, Work<T> work) throws IOException {
            Mount.Operation<T> operation = () -> work.on(path.lookUp(follow).existing().node());
            return changes
                ? path.mount().change(path, operation)
                : path.mount().read(path, operation);
          }
        });
  }

  public static NodeXattrs of(OpenFile file) {
    return new NodeXattrs(
        file.fileSystem().mount(),
        new Access() {
          @Override
          public <T> T apply(boolean changes, Work<T> work) throws IOException {
            return file.whileOpen(changes, () -> work.on(file.node()));
          }
        });
  }

  /** Returns all of them at one moment. */
  public Map<String, byte[]> all() throws IOException {
    return access.apply(false, xattrs::all);
  }

  /** Returns the file's attributes as {@link Xattrs#withoutAccessList} does. */
  public Stat withoutAccessList(Stat stat) throws IOException {
    return xattrs.areOffered()
        ? access.apply(false, node -> xattrs.withoutAccessList(node, stat))
        : stat;
  }

  @Override
  public List<String> names() throws IOException {
    return access.apply(false, xattrs::names);
  }

  @Override
  public Optional<byte[]> get(String name) throws IOException {
    return access.apply(false, node -> Optional.ofNullable(xattrs.get(node, name)));
  }

  @Override
  public void set(String name, byte[] value) throws IOException {
    access.apply(
        true,
        node -> {
          xattrs.set(node, name, value);
          return true;
        });
  }

  @Override
  public void remove(String name) throws IOException {
    access.apply(
        true,
        node -> {
          xattrs.remove(node, name);
          return true;
        });
  }
}
