package dev.mintfs.cli.frame;

import dev.mintfs.nio.MintImage;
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

  private Drivers() {}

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
