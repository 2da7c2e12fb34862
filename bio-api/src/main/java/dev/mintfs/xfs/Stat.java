package dev.mintfs.xfs;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** The attributes of a node. A driver sets those that its format has, and leaves the rest. */
public final class Stat {
  /** The DOS flag that forbids writing. */
  public static final int READ_ONLY = 0x01;

  /** The DOS flag that hides a file. */
  public static final int HIDDEN = 0x02;

  /** The DOS flag of a system file. */
  public static final int SYSTEM = 0x04;

  /** The DOS flag of a file that has changed since its backup. */
  public static final int ARCHIVE = 0x20;

  private final NodeType type;
  private final long size;
  private final long allocated;
  private final int links;
  private final int mode;
  private final int uid;
  private final int gid;
  private final long device;
  private final int dosFlags;
  private final Instant modified;
  private final Instant accessed;
  private final Instant created;
  private final Instant changed;

  private Stat(Builder builder) {
    type = builder.type;
    size = builder.size;
    allocated = builder.allocated;
    links = builder.links;
    mode = builder.mode;
    uid = builder.uid;
    gid = builder.gid;
    device = builder.device;
    dosFlags = builder.dosFlags;
    modified = builder.modified;
    accessed = builder.accessed == null ? builder.modified : builder.accessed;
    created = builder.created == null ? builder.modified : builder.created;
    changed = builder.changed == null ? builder.modified : builder.changed;
  }

  /** Starts with one link, no size, owner 0, the epoch, and mode 644, 755 or 777 by type. */
  public static Builder builder(NodeType type) {
    return new Builder(type);
  }

  /** Starts with these attributes. */
  public Builder toBuilder() {
    return new Builder(type)
        .size(size)
        .allocated(allocated)
        .links(links)
        .mode(mode)
        .uid(uid)
        .gid(gid)
        .device(device)
        .dosFlags(dosFlags)
        .modified(modified)
        .accessed(accessed)
        .created(created)
        .changed(changed);
  }

  /** Returns what the node is. */
  public NodeType type() {
    return type;
  }

  /** Returns the length in bytes; for a symbolic link, that of its target. */
  public long size() {
    return size;
  }

  /** Returns the bytes that freeing the node would give back. */
  public long allocated() {
    return allocated;
  }

  /** Returns the link count, which is 0 once the last name is gone. */
  public int links() {
    return links;
  }

  /** Returns the twelve Unix permission bits, without the type. */
  public int mode() {
    return mode;
  }

  /** Returns the owner's number. */
  public int uid() {
    return uid;
  }

  /** Returns the group's number. */
  public int gid() {
    return gid;
  }

  /**
   * Returns a device's number as Linux spells it: the minor number's low 8 bits, 12 bits of the
   * major number above them, and above those the rest of a minor number beyond 255.
   */
  public long device() {
    return device;
  }

  /** Returns a device's major number, up to 4,095. */
  public int major() {
    return (int) (device >>> 8) & 0xFFF;
  }

  /** Returns a device's minor number, up to 1,048,575. */
  public int minor() {
    return (int) ((device & 0xFF) | ((device >>> 12) & 0xFFF00));
  }

  /**
   * Returns the sum of {@link #READ_ONLY}, {@link #HIDDEN}, {@link #SYSTEM} and {@link #ARCHIVE},
   * as far as set.
   */
  public int dosFlags() {
    return dosFlags;
  }

  /** Returns when the contents last changed. */
  public Instant modified() {
    return modified;
  }

  /** Returns when the contents were last read; by default {@link #modified()}. */
  public Instant accessed() {
    return accessed;
  }

  /** Returns when the node was made; by default {@link #modified()}. */
  public Instant created() {
    return created;
  }

  /** Returns when the attributes last changed; by default {@link #modified()}. */
  public Instant changed() {
    return changed;
  }

  @Override
  public String toString() {
    return type
        + " of "
        + size
        + " bytes, mode "
        + Integer.toOctalString(mode)
        + ", modified "
        + modified;
  }

  /** Collects attributes. */
  public static final class Builder {
    private final NodeType type;
    private long size;
    private long allocated;
    private int links = 1;
    private int mode;
    private int uid;
    private int gid;
    private long device;
    private int dosFlags;
    private Instant modified = Instant.EPOCH;
    private @Nullable Instant accessed;
    private @Nullable Instant created;
    private @Nullable Instant changed;

    private Builder(NodeType type) {
      this.type = type;
      mode = type == NodeType.DIRECTORY ? 0755 : type == NodeType.SYMLINK ? 0777 : 0644;
    }

    /** Sets {@link Stat#size()}. */
    public Builder size(long size) {
      this.size = size;
      return this;
    }

    /** Sets {@link Stat#allocated()}. */
    public Builder allocated(long allocated) {
      this.allocated = allocated;
      return this;
    }

    /** Sets {@link Stat#links()}. */
    public Builder links(int links) {
      this.links = links;
      return this;
    }

    /** Sets {@link Stat#mode()}, ignoring other bits. */
    public Builder mode(int mode) {
      this.mode = mode & 07777;
      return this;
    }

    /** Sets {@link Stat#uid()}. */
    public Builder uid(int uid) {
      this.uid = uid;
      return this;
    }

    /** Sets {@link Stat#gid()}. */
    public Builder gid(int gid) {
      this.gid = gid;
      return this;
    }

    /** Sets {@link Stat#device()}. */
    public Builder device(long device) {
      this.device = device;
      return this;
    }

    /**
     * Sets {@link Stat#device()} from {@link Stat#major()} and {@link Stat#minor()}.
     *
     * @throws IllegalArgumentException if one of them is out of range
     */
    public Builder device(int major, int minor) {
      if (major >>> 12 != 0 || minor >>> 20 != 0) {
        throw new IllegalArgumentException(
            "no device has the numbers " + major + ", " + minor + ": they end at 4095, 1048575");
      }
      return device((minor & 0xFFL) | ((long) major << 8) | ((minor & 0xFFF00L) << 12));
    }

    /** Sets {@link Stat#dosFlags()}, ignoring other bits. */
    public Builder dosFlags(int dosFlags) {
      this.dosFlags = dosFlags & (READ_ONLY | HIDDEN | SYSTEM | ARCHIVE);
      return this;
    }

    /** Sets {@link Stat#modified()}. */
    public Builder modified(Instant modified) {
      this.modified = modified;
      return this;
    }

    /** Sets {@link Stat#accessed()}. */
    public Builder accessed(Instant accessed) {
      this.accessed = accessed;
      return this;
    }

    /** Sets {@link Stat#created()}. */
    public Builder created(Instant created) {
      this.created = created;
      return this;
    }

    /** Sets {@link Stat#changed()}. */
    public Builder changed(Instant changed) {
      this.changed = changed;
      return this;
    }

    /** Returns the attributes. */
    public Stat build() {
      return new Stat(this);
    }
  }
}
