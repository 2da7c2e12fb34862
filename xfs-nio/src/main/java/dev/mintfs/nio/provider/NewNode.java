package dev.mintfs.nio.provider;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.nio.kernel.Namespace;
import dev.mintfs.nio.kernel.ResolvedName;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Stat;
import java.io.IOException;
import java.nio.file.attribute.FileAttribute;
import java.util.function.Consumer;

/** A file or directory that is about to be made, with the attributes that were asked for. */
public final class NewNode {
  /** The JDK puts a random long into the name of a temporary file, which all but never has less. */
  private static final int DIGITS_OF_TEMPORARY = 10;

  private final Namespace namespace;
  private final NodeType type;
  private final Consumer<Stat.Builder> initial;

  /** Checks the attributes at once. */
  public NewNode(MintPath path, NodeType type, FileAttribute<?>... attributes) {
    this.namespace = path.mount().namespace();
    this.type = type;
    this.initial = AttributeNames.initial(path.state(), attributes);
  }

  /** Makes it. As on the host, a temporary one is private. The caller has the write lock. */
  public ResolvedName create(ResolvedName entry) throws IOException {
    boolean temporary = hasLongNumber(entry.name()) && Jdk.isCalledBy("createTemp");
    Stat.Builder stat = namespace.fresh(type);
    if (temporary) {
      stat.mode(type == NodeType.DIRECTORY ? 0700 : 0600);
    }
    initial.accept(stat);
    try {
      return namespace.create(entry, stat.build());
    } catch (MintException e) {
      if (temporary && (e.code() == ErrorCode.EILSEQ || e.code() == ErrorCode.ENAMETOOLONG)) {
        throw new MintException(
            e.code(),
            "Java puts up to 20 digits into the name of a temporary file: " + e.getMessage(),
            e);
      }
      throw e;
    }
  }

  private static boolean hasLongNumber(String name) {
    int digits = 0;
    for (int i = 0; i < name.length() && digits < DIGITS_OF_TEMPORARY; i++) {
      digits = Character.isDigit(name.charAt(i)) ? digits + 1 : 0;
    }
    return digits == DIGITS_OF_TEMPORARY;
  }
}
