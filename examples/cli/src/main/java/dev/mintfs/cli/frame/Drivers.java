package dev.mintfs.cli.frame;

import dev.mintfs.nio.MintImage;
import dev.mintfs.xfs.Xfs;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.ServiceConfigurationError;
import java.util.jar.JarFile;
import java.util.zip.ZipException;

/** File system drivers from jars named on the command line. */
public final class Drivers {
  /** Names a jar. */
  public static final Option JAR =
      Option.value("drivers", "JAR", "Load more file system drivers. May be repeated.");

  private static final String SERVICE = "META-INF/services/dev.mintfs.xfs.Xfs";

  /**
   * The property in which the launcher lists the classes of the jar's own drivers, as the rehearsal
   * found them. Searching again would open the jar, which a start from archived classes can spare.
   */
  private static final String LISTED = "mintfs.listedDrivers";

  private Drivers() {}

  /** Gives an image the drivers of the jars, or those listed. Otherwise it searches by itself. */
  static void supply(MintImage image, Arguments arguments, Context context) throws IOException {
    String listed = System.getProperty(LISTED, "");
    if (arguments.has(JAR)) {
      image.drivers(loader(arguments, context));
    } else if (!listed.isEmpty()) {
      String[] names = listed.split(",", -1);
      Xfs[] drivers = new Xfs[names.length];
      try {
        for (int i = 0; i < names.length; i++) {
          drivers[i] = Class.forName(names[i]).asSubclass(Xfs.class).getConstructor().newInstance();
        }
        image.drivers(drivers);
      } catch (ReflectiveOperationException e) {
        image.drivers(Drivers.class.getClassLoader());
      }
    }
  }

  /** Returns a loader that finds the built-in drivers and those of the jars. */
  public static ClassLoader loader(Arguments arguments, Context context) throws IOException {
    List<String> names = arguments.all(JAR);
    URL[] jars = new URL[names.size()];
    boolean declared = names.isEmpty();
    for (int i = 0; i < jars.length; i++) {
      Path jar = context.hostPath(names.get(i));
      declared |= declaresDriver(jar);
      jars[i] = jar.toUri().toURL();
    }
    if (!declared) {
      throw new IOException(names.get(0) + ": declares no driver: " + SERVICE + " is missing");
    }
    ClassLoader loader = new URLClassLoader(jars, Drivers.class.getClassLoader());
    try {
      MintImage.installedDrivers(loader);
    } catch (ServiceConfigurationError | LinkageError e) {
      throw new IOException(
          String.join(", ", names) + ": cannot load a driver: " + e.getMessage(), e);
    }
    return loader;
  }

  /** A class loader passes over a missing or broken jar in silence. */
  private static boolean declaresDriver(Path jar) throws IOException {
    if (Files.isDirectory(jar)) {
      return Files.exists(jar.resolve(SERVICE));
    }
    try (JarFile file = new JarFile(jar.toFile())) {
      return file.getEntry(SERVICE) != null;
    } catch (ZipException e) {
      throw new IOException(jar + ": not a jar file", e);
    }
  }
}
