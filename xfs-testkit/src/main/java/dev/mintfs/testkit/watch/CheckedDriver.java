package dev.mintfs.testkit.watch;

import dev.mintfs.bio.Bio;
import dev.mintfs.xfs.Check;
import dev.mintfs.xfs.Volume;
import dev.mintfs.xfs.Xfs;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Stands between the kernel and a driver, to give the driver a {@link CheckedBio}. */
public final class CheckedDriver {
  private static final Set<String> READING =
      Set.of(
          "probe",
          "mount",
          "details",
          "list",
          "lookup",
          "stat",
          "read",
          "mapFile",
          "readLink",
          "listXattrs",
          "getXattr",
          "space",
          "mapSpace",
          "label",
          "checkRoom");

  private CheckedDriver() {}

  /** Wraps a driver, and shows each volume that it mounts to {@code mounted}. */
  public static Xfs wrap(Xfs driver, Referee referee, Consumer<Volume> mounted) {
    return proxy(
        Xfs.class,
        (self, method, arguments) -> {
          if (arguments == null || !(arguments[0] instanceof Bio real)) {
            return invoke(driver, method, arguments);
          }
          CheckedBio bio = new CheckedBio(real, referee);
          arguments[0] = bio;
          Object result = null;
          try {
            result = visit(bio, referee, driver, method, arguments);
          } finally {
            if (!(result instanceof Volume)) {
              bio.requireNoneResident(method.getName());
            }
          }
          if (result instanceof Volume volume) {
            Volume checked = wrap(volume, bio, referee);
            mounted.accept(checked);
            return checked;
          }
          return result;
        });
  }

  private static Volume wrap(Volume volume, CheckedBio bio, Referee referee) {
    return proxy(
        Volume.class,
        (self, method, arguments) -> {
          try {
            Object result = visit(bio, referee, volume, method, arguments);
            if (method.getName().equals("sync")) {
              bio.requireAllMarked();
            }
            return result;
          } finally {
            if (method.getName().equals("unmount")) {
              bio.requireNoneResident("unmount");
            }
          }
        });
  }

  private static @Nullable Object visit(
      CheckedBio bio, Referee referee, Object target, Method method, Object @Nullable [] arguments)
      throws Throwable {
    boolean onlyChecking =
        arguments != null
            && arguments[arguments.length - 1] instanceof Check check
            && !check.repairing();
    bio.enter(method.getName() + "()", onlyChecking || READING.contains(method.getName()));
    try {
      return invoke(target, method, arguments);
    } finally {
      referee.step();
      bio.leave();
    }
  }

  public static @Nullable Object invoke(Object target, Method method, Object @Nullable [] arguments)
      throws Throwable {
    try {
      return method.invoke(target, arguments);
    } catch (InvocationTargetException e) {
      throw e.getCause() == null ? e : e.getCause();
    }
  }

  public static <T> T proxy(Class<T> type, InvocationHandler handler) {
    return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
  }
}
