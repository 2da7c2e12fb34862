package dev.mintfs.testkit.behaviour;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.nio.ExtendedAttributes;
import dev.mintfs.testkit.trial.Bytes;
import dev.mintfs.testkit.trial.Cases;
import dev.mintfs.testkit.trial.FileTree;
import dev.mintfs.testkit.trial.Sandbox;
import dev.mintfs.testkit.trial.Subject;
import dev.mintfs.xfs.Feature;
import dev.mintfs.xfs.Space;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/** What extended attributes do. Every format has room for a few small ones on a node. */
public final class XattrBehaviour {
  /** Owner rw-, user 7 r--, group r--, mask r--, others ---. */
  private static final byte[] ACCESS_LIST =
      HexFormat.of()
          .parseHex(
              "02000000"
                  + "01000600ffffffff"
                  + "0200040007000000"
                  + "04000400ffffffff"
                  + "10000400ffffffff"
                  + "20000000ffffffff");

  private XattrBehaviour() {}

  public static void addTo(Cases cases) {
    Feature needed = Feature.EXTENDED_ATTRIBUTES;
    cases.addChange(
        "an extended attribute is set, replaced and removed", XattrBehaviour::life, needed);
    cases.addChange(
        "extended attributes stay with their node, and go with it", XattrBehaviour::node, needed);
    cases.addChange(
        "an extended attribute of any namespace is kept or refused",
        XattrBehaviour::namespaces,
        needed);
    cases.addChange(
        "extended attributes without room are refused, and leak nothing",
        XattrBehaviour::room,
        needed);
  }

  private static void life(Sandbox box) throws IOException {
    byte[] content = box.put("k1", 100);
    box.fs()
        .setAttributes(box.path("k1"), stat -> stat.modified(Instant.ofEpochSecond(1_000_000_000)));
    Instant modified = box.stat("k1").modified();
    for (String file : List.of("k1", "")) {
      ExtendedAttributes xattrs = of(box, file);
      xattrs.set("user.kk", Bytes.data(1, 9));
      for (int size : new int[] {5, 0, 200, 1}) {
        xattrs.set("user.k", Bytes.data(size, size));
        expect(xattrs, "user.k", Bytes.data(size, size));
      }
      assertEquals(
          List.of("user.k", "user.kk"),
          xattrs.names().stream().filter(name -> name.startsWith("user.k")).toList(),
          "the names");
      xattrs.remove("user.k");
      assertTrue(xattrs.get("user.k").isEmpty(), "a removed attribute has no value");
      assertFalse(xattrs.names().contains("user.k"), "a removed attribute is listed");
      expect(xattrs, "user.kk", Bytes.data(1, 9));
    }
    box.expect("k1", content);
    assertEquals(modified, box.stat("k1").modified(), "the modification time");
  }

  private static void node(Sandbox box) throws IOException {
    Space before = box.fs().space();
    byte[] value = Bytes.data(1, 200);
    box.put("k1", 100);
    of(box, "k1").set("user.k", value);
    box.truncate("k1", 0);
    Files.move(box.path("k1"), box.path("k2"));
    try (FileChannel open = FileChannel.open(box.path("k2"))) {
      Files.delete(box.path("k2"));
      expect(box.fs().extendedAttributes(open), "user.k", value);
    }
    box.expectFree(before);
    box.put("k1", 100);
    assertTrue(
        of(box, "k1").get("user.k").isEmpty(), "a new file has the attribute of a removed one");
  }

  private static void namespaces(Sandbox box) throws IOException {
    box.put("k1", 0);
    List<String> files = new ArrayList<>(List.of("k1"));
    if (box.subject().has(Feature.SYMLINKS)) {
      Files.createSymbolicLink(box.path("k2"), box.path("k1"));
      files.add("k2");
    }
    for (String file : files) {
      for (String name : List.of("trusted.k", "security.k", "system.k")) {
        trySet(box, file, name, Bytes.data(name.hashCode(), 20));
      }
    }
    trySet(box, "k1", "user.k\u00C4 \u4E2D", new byte[1]);
    trySet(box, "k1", "user." + "k".repeat(250), new byte[1]);
    box.put("k3", 0);
    trySet(box, "k3", "system.posix_acl_access", ACCESS_LIST);
  }

  private static void room(Sandbox box) throws IOException {
    Space before = box.fs().space();
    box.put("k1", 0);
    for (int size = 64 << 10; size > 0; size /= 4) {
      for (int i = 0; i < 4; i++) {
        trySet(box, "k1", "user.k" + size + "-" + i, Bytes.data(i, size));
      }
    }
    trySet(box, "k1", "user.k1-0", Bytes.data(0, 64 << 10));
    Files.delete(box.path("k1"));
    box.expectFree(before);
  }

  /** An attribute is either kept exactly, or refused with nothing changed. */
  private static void trySet(Sandbox box, String file, String name, byte[] value)
      throws IOException {
    FileTree before = box.trial().tree(box.fs());
    Space space = box.fs().space();
    try {
      of(box, file).set(name, value);
    } catch (IOException e) {
      if (!Subject.isFull(e) && MintException.codeOf(e).orElse(null) != ErrorCode.ENOSYS) {
        throw e;
      }
      box.trial().tree(box.fs()).requireIdentical(before, "after refusing " + name);
      box.expectFree(space);
      return;
    }
    expect(of(box, file), name, value);
    assertTrue(of(box, file).names().contains(name), name + " is listed");
  }

  private static void expect(ExtendedAttributes xattrs, String name, byte[] value)
      throws IOException {
    assertArrayEquals(value, xattrs.get(name).orElse(null), "the value of " + name);
  }

  private static ExtendedAttributes of(Sandbox box, String file) {
    return box.fs().extendedAttributes(box.path(file), NOFOLLOW_LINKS);
  }
}
