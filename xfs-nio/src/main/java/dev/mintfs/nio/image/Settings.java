package dev.mintfs.nio.image;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.cache.BlockCache;
import dev.mintfs.cache.Policy;
import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.ImageFile;
import dev.mintfs.nio.CopyListener;
import dev.mintfs.nio.MintImage;
import dev.mintfs.nio.copy.CopyProgress;
import dev.mintfs.nio.copy.Owner;
import dev.mintfs.nio.kernel.AttachedDisk;
import dev.mintfs.nio.kernel.CachePool;
import dev.mintfs.xfs.Options;
import dev.mintfs.xfs.Xfs;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What a {@link MintImage} has been told, apart from where the image is. */
public final class Settings implements Cloneable {
  /** Every driver may ignore it, because a volume whose names need no code page is no mistake. */
  public static final String CODEPAGE = "codepage";

  public static final String LABEL = "label";

  private static final long OWN_CACHE = 4 << 20;

  public int partition;
  public long offset;
  public long unpackLimit = ImageFile.DEFAULT_UNPACK_LIMIT;
  public boolean readOnly;
  public boolean writeThrough;
  public boolean sync;
  public boolean allowDamaged;
  public boolean emulatePosix = true;
  public boolean allowLoss;
  public boolean dryRun;
  public boolean keepUndo;
  public @Nullable Path undoFile;

  public List<Path> members = List.of();
  public boolean noArray;
  public Consumer<String> arrayWarnings = new Silence();

  public @Nullable CachePool sharedCache;
  public @Nullable Long cacheSize;
  public @Nullable Policy cachePolicy;
  public int bioRevision = Bio.REVISION;
  public @Nullable Boolean readAhead;
  public @Nullable Executor readAheadExecutor;
  public boolean backgroundWriteBack = true;

  public @Nullable Clock clock;
  public @Nullable ZoneId zone;
  public @Nullable Instant epoch;
  public final Map<String, String> options = new TreeMap<>();
  public @Nullable List<Xfs> drivers;

  /** The name of the driver that gets the volume without recognition. */
  public @Nullable String driver;

  public @Nullable String type;

  /** Bytes; 0 where none is given. */
  public long size;

  public boolean force;
  public @Nullable Path from;
  public @Nullable InputStream fromTar;
  public @Nullable Owner owner;
  public CopyListener listener = CopyProgress.NOBODY;

  public static List<Xfs> installedDrivers(ClassLoader loader) {
    List<Xfs> found = new ArrayList<>();
    for (Xfs driver : ServiceLoader.load(Xfs.class, loader)) {
      boolean hidden = false;
      // A loader may offer its parent's drivers before its own, or after them.
      for (int i = found.size() - 1; i >= 0; i--) {
        hidden |= hides(found.get(i), driver);
        if (hides(driver, found.get(i))) {
          found.remove(i);
        }
      }
      if (!hidden) {
        found.add(driver);
      }
    }
    return List.copyOf(found);
  }

  /** A plug-in could not be named beside a built-in driver of its name. */
  private static boolean hides(Xfs plugIn, Xfs builtIn) {
    ClassLoader loader = plugIn.getClass().getClassLoader();
    while (loader != null) {
      loader = loader.getParent();
      if (loader == builtIn.getClass().getClassLoader()) {
        return plugIn.name().equalsIgnoreCase(builtIn.name());
      }
    }
    return false;
  }

  public List<Xfs> drivers() {
    if (drivers == null) {
      drivers = installedDrivers(Settings.class.getClassLoader());
    }
    return drivers;
  }

  /** Returns the driver that the user has named, if any. */
  @Nullable Xfs namedDriver() throws MintException {
    if (driver == null) {
      return null;
    }
    List<String> names = new ArrayList<>();
    for (Xfs installed : drivers()) {
      if (installed.name().equalsIgnoreCase(driver)) {
        return installed;
      }
      names.add(installed.name());
    }
    throw new MintException(
        ErrorCode.EINVAL,
        "unknown driver '" + driver + "'; the drivers are " + String.join(", ", names));
  }

  Clock clock() {
    if (epoch != null) {
      return Clock.fixed(epoch, zone == null ? ZoneOffset.UTC : zone);
    }
    if (clock != null) {
      return zone == null ? clock : clock.withZone(zone);
    }
    return zone == null ? new HostClock() : Clock.system(zone);
  }

  /** Returns settings for the kernel's own reading, which leaves the user's cache alone. */
  Settings forOwnCheck() {
    Settings own = new Settings();
    own.partition = partition;
    own.noArray = noArray;
    own.cacheSize = OWN_CACHE;
    own.bioRevision = bioRevision;
    own.readAhead = false;
    own.backgroundWriteBack = false;
    own.clock = clock();
    own.options.putAll(options);
    own.drivers = drivers();
    own.driver = driver;
    return own;
  }

  /** Returns the settings for what lies on a disk, which may be an array that these have named. */
  Settings within(AttachedDisk disk) {
    if (disk.array() == null) {
      return this;
    }
    Settings inner = withPartition(disk.partitionFor(partition));
    inner.offset = 0;
    inner.members = List.of();
    return inner;
  }

  Settings withPartition(int number) {
    try {
      Settings copy = (Settings) clone();
      copy.partition = number;
      return copy;
    } catch (CloneNotSupportedException e) {
      throw new AssertionError(e);
    }
  }

  Options options() {
    return Options.of(options, clock());
  }

  /** Puts a disk behind the cache. The file that lies under it, if any, is closed with it. */
  AttachedDisk attach(Disk disk, @Nullable ImageFile file) throws IOException {
    return attach(disk, file, file != null);
  }

  AttachedDisk attach(Disk disk, @Nullable ImageFile file, boolean onHost) throws IOException {
    return AttachedDisk.of(disk, file, sharedCache, cache -> tune(cache, onHost));
  }

  /**
   * Configures an image's own cache. The host caches an image file and reads ahead in it. Doing
   * both again for the contents of files would only cost time, unless the user asks for it.
   */
  private void tune(BlockCache.Builder cache, boolean isFile) {
    boolean ahead = readAhead != null ? readAhead : !isFile;
    cache.revision(bioRevision).backgroundWriteBack(backgroundWriteBack).readAhead(ahead);
    if (isFile && !ahead) {
      cache.maxCachedRun(0);
    }
    if (readAheadExecutor != null) {
      cache.readAheadExecutor(readAheadExecutor);
    }
    if (cacheSize != null) {
      cache.budget(cacheSize);
    }
    if (cachePolicy != null) {
      cache.policy(cachePolicy);
    }
  }

  /** Returns the names of the options that any driver takes, in order. */
  public Set<String> knownOptions() {
    Set<String> known = new TreeSet<>(List.of(CODEPAGE, LABEL));
    for (Xfs driver : drivers()) {
      known.addAll(driver.options().keySet());
    }
    return known;
  }

  public void checkOptions() throws MintException {
    if (drivers().isEmpty()) {
      throw new MintException(
          ErrorCode.ENODEV, "no file system driver is installed; depend on dev.mintfs:mintfs");
    }
    for (String name : options.keySet()) {
      Set<String> known = knownOptions();
      if (!known.contains(name)) {
        throw new MintException(ErrorCode.EINVAL, unknownOption(name, known));
      }
    }
    if (noArray && !members.isEmpty()) {
      throw new MintException(
          ErrorCode.EINVAL, "the option noArray does not go with the option member");
    }
    namedDriver();
    options().codePage();
  }

  public static String unknownOption(String name, Set<String> known) {
    return "unknown option '" + name + "'; the options are " + String.join(", ", known);
  }

  /** No lambda, which would slow the start. */
  private static final class Silence implements Consumer<String> {
    @Override
    public void accept(String warning) {}
  }

  /** The system's clock. It finds the zone only when asked, which takes milliseconds. */
  private static final class HostClock extends Clock {
    @Override
    public ZoneId getZone() {
      return ZoneId.systemDefault();
    }

    @Override
    public Clock withZone(ZoneId zone) {
      return Clock.system(zone);
    }

    @Override
    public Instant instant() {
      return Instant.now();
    }
  }
}
