package dev.mintfs.bundle;

import dev.mintfs.bio.Bio;
import dev.mintfs.xfs.Xfs;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.function.Predicate;

/** Takes some order out of a driver's writes, by standing between its volumes and the cache. */
final class Weakening {
  /** Methods of these names only pass a sync on. */
  private static final Set<String> GO_BETWEENS = Set.of("sync", "barrier");

  /** A line at which a driver decides to sync. The method is given without its package. */
  record Barrier(String method, int line) {}

  private Weakening() {}

  /** Returns a driver whose volumes skip the barriers that are {@code dropped}, and rank anew. */
  static Xfs of(Xfs driver, Predicate<Barrier> dropped, IntUnaryOperator ranks) {
    return proxy(
        Xfs.class,
        (method, arguments) -> {
          if (method.getName().equals("mount")) {
            arguments[0] = of((Bio) arguments[0], dropped, ranks);
          }
          return method.invoke(driver, arguments);
        });
  }

  private static Bio of(Bio bio, Predicate<Barrier> dropped, IntUnaryOperator ranks) {
    return proxy(
        Bio.class,
        (method, arguments) -> {
          if (method.getName().equals("syncDrv") && dropped.test(caller())) {
            return null;
          }
          if (method.getName().equals("markModified") && arguments.length == 2) {
            arguments[1] = ranks.applyAsInt((int) arguments[1]);
          }
          return method.invoke(bio, arguments);
        });
  }

  private static Barrier caller() {
    StackWalker.StackFrame frame =
        StackWalker.getInstance()
            .walk(
                frames ->
                    frames
                        .dropWhile(inner -> !inner.getMethodName().equals("syncDrv"))
                        .skip(1)
                        .filter(outer -> !GO_BETWEENS.contains(outer.getMethodName()))
                        .findFirst())
            .orElseThrow();
    String type = frame.getClassName().substring(frame.getClassName().lastIndexOf('.') + 1);
    return new Barrier(type + "." + frame.getMethodName(), frame.getLineNumber());
  }

  private static <T> T proxy(Class<T> type, Call call) {
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (self, method, arguments) -> {
              try {
                return call.make(method, arguments);
              } catch (InvocationTargetException e) {
                throw e.getCause();
              }
            }));
  }

  private interface Call {
    Object make(Method method, Object[] arguments) throws ReflectiveOperationException;
  }
}
