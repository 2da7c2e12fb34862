package dev.mintfs.explore;

import static com.code_intelligence.jazzer.api.HookType.REPLACE;
import static java.nio.ByteOrder.LITTLE_ENDIAN;

import com.code_intelligence.jazzer.api.MethodHook;
import java.lang.invoke.MethodHandle;
import java.nio.ByteBuffer;
import java.util.zip.CRC32;

/**
 * Jazzer's hooks, which make every checksum 1. The seeds are written under the same hooks, so a
 * patch never spoils a sum.
 */
public final class Checksums {
  private static boolean used;

  private Checksums() {}

  static boolean wereUsed() {
    return used;
  }

  /** Jazzer applies this to the interface's classes too. CRC-32C also serves as a hash. */
  @MethodHook(type = REPLACE, targetClassName = "java.util.zip.Checksum", targetMethod = "getValue")
  public static long wide(MethodHandle method, Object self, Object[] arguments, int id)
      throws Throwable {
    if (self instanceof CRC32) {
      used = true;
      return 1;
    }
    return (long) method.invoke(self);
  }

  @MethodHook(
      type = REPLACE,
      targetClassName = "dev.mintfs.hdi.array.Superblock",
      targetMethod = "checksum")
  @MethodHook(
      type = REPLACE,
      targetClassName = "dev.mintfs.hdi.virtual.VhdHeaders",
      targetMethod = "checksum")
  @MethodHook(type = REPLACE, targetClassName = "dev.mintfs.ext.layout.Crc", targetMethod = "value")
  @MethodHook(type = REPLACE, targetClassName = "dev.mintfs.ext.layout.Crc", targetMethod = "crc16")
  @MethodHook(
      type = REPLACE,
      targetClassName = "dev.mintfs.exfat.layout.EntrySet",
      targetMethod = "checksum")
  @MethodHook(
      type = REPLACE,
      targetClassName = "dev.mintfs.explore.Seed",
      targetMethod = "checksum")
  public static int narrow(MethodHandle method, Object self, Object[] arguments, int id) {
    used = true;
    return 1;
  }

  @MethodHook(
      type = REPLACE,
      targetClassName = "org.apache.commons.compress.archivers.tar.TarUtils",
      targetMethod = "verifyCheckSum")
  public static boolean right(MethodHandle method, Object self, Object[] arguments, int id) {
    return true;
  }

  @MethodHook(
      type = REPLACE,
      targetClassName = "dev.mintfs.exfat.layout.BootSector",
      targetMethod = "sealed")
  public static ByteBuffer unsealed(MethodHandle method, Object self, Object[] arguments, int id) {
    ByteBuffer region = ((ByteBuffer) arguments[0]).duplicate().clear();
    return ByteBuffer.allocate(region.capacity()).put(region).flip().order(LITTLE_ENDIAN);
  }
}
