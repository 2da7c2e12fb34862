package dev.mintfs.testkit.behaviour;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.APPEND;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.mintfs.testkit.trial.Bytes;
import dev.mintfs.testkit.trial.Cases;
import dev.mintfs.testkit.trial.FileTree;
import dev.mintfs.testkit.trial.Sandbox;
import dev.mintfs.testkit.trial.Subject;
import dev.mintfs.xfs.Feature;
import dev.mintfs.xfs.Space;
import java.io.IOException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** What names, directories and links do. */
public final class NameBehaviour {
  private NameBehaviour() {}

  public static void addTo(Cases cases) {
    Subject subject = cases.subject;
    cases.addChange("the longest name is kept, and a longer one refused", NameBehaviour::longest);
    cases.addChange("an odd name is kept as it is or refused", NameBehaviour::oddNames);
    cases.addChange("a listing resumes at its cursor while names change", NameBehaviour::cursor);
    if (subject.has(Feature.IGNORES_CASE)) {
      cases.addChange("a name is found in any case", NameBehaviour::anyCase);
    } else {
      cases.addChange("names that differ in case are two names", NameBehaviour::twoCases);
    }
    if (!subject.has(Feature.UPPER_CASE_NAMES)) {
      cases.addChange("a rename can change only the case", NameBehaviour::changeCase);
    }
    cases.addChange(
        "a directory moves with its contents", NameBehaviour::move, Feature.DIRECTORIES);
    cases.addChange(
        "a directory that grew gives its space back", NameBehaviour::grow, Feature.DIRECTORIES);
    cases.addChange("hard links share one file", NameBehaviour::hardLinks, Feature.HARD_LINKS);
    cases.addChange("a symbolic link keeps its target", NameBehaviour::symlinks, Feature.SYMLINKS);
  }

  private static void longest(Sandbox box) throws IOException {
    int length = box.subject().longestName;
    // The one shape that suits formats with 8.3 names too.
    String name = length < 6 ? "k".repeat(length) : "k".repeat(length - 4) + ".dat";
    box.expect(name, box.put(name, 5));
    assertThrows(IOException.class, () -> box.put("k" + name, 5));
    assertEquals(Set.of(box.subject().name(name)), names(box));
  }

  private static void oddNames(Sandbox box) throws IOException {
    int length = box.subject().longestName;
    box.put("k1", 5);
    for (String odd :
        List.of(
            "k a",
            "k.a.b",
            "k*",
            "k\\a",
            "k\u0001",
            "k\u00C4",
            "k\u4E2D",
            "k\uD83D\uDE00",
            "k" + "\u00C4".repeat(length - 1))) {
      Path path = box.path(odd);
      for (boolean renaming : new boolean[] {false, true}) {
        FileTree before = box.trial().tree(box.fs());
        try {
          path = renaming ? Files.move(box.path("k1"), path) : Files.createFile(path);
        } catch (IOException refused) {
          box.trial().tree(box.fs()).requireIdentical(before, "after refusing " + odd);
          continue;
        }
        assertTrue(names(box).contains(path.getFileName().toString()), odd + " in " + names(box));
        if (renaming) {
          Files.move(path, box.path("k1"));
        } else {
          Files.delete(path);
        }
      }
    }
  }

  private static void cursor(Sandbox box) throws IOException {
    int count = box.subject().roomFor(24) - 1;
    Set<String> staying = new HashSet<>();
    for (int i = 0; i < count; i++) {
      box.put(box.subject().name(i), 0);
      if (i % 2 == 0) {
        staying.add(box.subject().name(i));
      }
    }
    List<String> shown = new ArrayList<>();
    long[] cursor = {0};
    for (int step = 0; shown.size() == step; step++) {
      box.trial()
          .volume()
          .list(
              box.node(""),
              cursor[0],
              (name, node, next) -> {
                shown.add(name);
                cursor[0] = next;
                return false;
              });
      assertTrue(step < 2 * count + box.subject().foreign.size(), "the listing ends: " + shown);
      if (2 * step + 1 < count) {
        Files.delete(box.path(box.subject().name(2 * step + 1)));
        box.put(box.subject().name(100 + step), 0);
      }
    }
    shown.retainAll(staying);
    assertEquals(staying, Set.copyOf(shown), "the names that stayed");
    assertEquals(staying.size(), shown.size(), "none is shown twice: " + shown);
  }

  private static void anyCase(Sandbox box) throws IOException {
    box.put("kName.Txt", 5);
    assertEquals(5, Files.size(box.fs().getPath("/KnAME.tXT")));
    assertThrows(
        FileAlreadyExistsException.class, () -> Files.createFile(box.fs().getPath("/kname.txt")));
    Files.createFile(box.fs().getPath("/klow"));
    assertEquals(Set.of(box.subject().name("kName.Txt"), box.subject().name("klow")), names(box));
  }

  private static void twoCases(Sandbox box) throws IOException {
    byte[] lower = box.put("ka", 5);
    byte[] upper = box.put("KA", 6);
    box.expect("ka", lower);
    box.expect("KA", upper);
  }

  private static void changeCase(Sandbox box) throws IOException {
    byte[] content = box.put("kname", 5);
    String upper = "kname".toUpperCase(Locale.ROOT);
    Files.move(box.path("kname"), box.path(upper));
    assertEquals(Set.of(upper), names(box));
    box.expect(upper, content);
  }

  private static void move(Sandbox box) throws IOException {
    Files.createDirectories(box.path("ka/b/c"));
    Files.createDirectories(box.path("kd/e"));
    byte[] content = box.put("ka/b/c/f", 100);
    long node = box.node("ka/b/c/f");
    assertThrows(DirectoryNotEmptyException.class, () -> Files.delete(box.path("ka/b")));
    Files.move(box.path("ka/b"), box.path("kd/e"), ATOMIC_MOVE);
    Files.delete(box.path("ka"));
    Files.move(box.path("kd/e/c"), box.path("kc"));
    box.expect("kc/f", content);
    assertEquals(node, box.node("kc/f"), "the node of a file in a moved directory");
    assertEquals(List.of(), FileTree.names(box.path("kd/e")));
  }

  private static void grow(Sandbox box) throws IOException {
    Space before = box.fs().space();
    Files.createDirectory(box.path("kd"));
    List<String> names = new ArrayList<>();
    for (int i = 0; i < box.subject().roomFor(300) - 1; i++) {
      names.add(box.subject().name(i));
      box.put("kd/" + names.get(i), 0);
    }
    assertEquals(names.stream().sorted().toList(), FileTree.names(box.path("kd")));
    for (String name : names) {
      Files.delete(box.path("kd/" + name));
    }
    Files.delete(box.path("kd"));
    box.expectFree(before);
  }

  private static void hardLinks(Sandbox box) throws IOException {
    box.put("k1", 0);
    Files.createLink(box.path("k2"), box.path("k1"));
    assertEquals(box.node("k1"), box.node("k2"));
    assertEquals(2, box.stat("k1").links());
    byte[] content = Bytes.data(1, 100);
    Files.write(box.path("k1"), content, APPEND);
    Files.delete(box.path("k1"));
    assertEquals(1, box.stat("k2").links());
    box.expect("k2", content);
  }

  private static void symlinks(Sandbox box) throws IOException {
    byte[] content = box.put("k1", 100);
    Space before = box.fs().space();
    Files.createSymbolicLink(box.path("k2"), box.path("k1").getFileName());
    box.expect("k2", content);
    Files.delete(box.path("k2"));
    box.expectFree(before);
    Path nowhere = box.fs().getPath("../no/such".repeat(8));
    Files.createSymbolicLink(box.path("k3"), nowhere);
    assertEquals(nowhere, Files.readSymbolicLink(box.path("k3")));
    assertEquals(nowhere.toString().length(), box.stat("k3").size());
    assertFalse(Files.exists(box.path("k3")));
  }

  private static Set<String> names(Sandbox box) throws IOException {
    return box.trial().tree(box.fs()).children.keySet();
  }
}
