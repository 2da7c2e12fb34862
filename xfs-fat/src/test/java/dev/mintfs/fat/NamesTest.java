package dev.mintfs.fat;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class NamesTest {
  @TempDir Path directory;
  private Image image;

  @BeforeEach
  void makeFloppy() throws IOException {
    image = Image.mkfs(directory, 1440);
  }

  @Test
  void aliasesDifferAcrossMountsAndOpenTheirFiles() throws IOException {
    image.create("longname-one.txt");
    image.create("longname-two.txt");

    assertThat(Host.mtools("mtype", image.path, "::LONGNA~1.TXT")).isEqualTo("longname-one.txt");
    assertThat(image.get("longna~2.txt")).asString().isEqualTo("longname-two.txt");
  }

  @Test
  void aLongNameWhoseEntryAnOldSystemOverwroteGivesWayToTheShortOne() throws IOException {
    image.create("a long name.txt");
    image.setText(image.slot("ALONGN~1TXT"), "OTHER   TXT");

    assertThat(image.list("/")).containsExactly("OTHER.TXT");
  }

  @Test
  void aStrayLongNameDoesNotJoinANewEntry() throws IOException {
    image.create("a long name.txt");
    image.setNumber(image.slot("ALONGN~1TXT"), 1, 0xE5);

    image.create("ALONGN~1.TXT");

    assertThat(image.list("/")).containsExactly("ALONGN~1.TXT");
  }

  @Test
  void renamingOrDeletingAShortNameWithLongSlotsLeavesNoneOfThem() throws IOException {
    image.create("Mixed.txt", "Other.txt");

    image.use(
        fs -> {
          Files.move(fs.getPath("Mixed.txt"), fs.getPath("PLAIN.TXT"));
          Files.delete(fs.getPath("Other.txt"));
        });

    for (int slot = 0; slot < 4; slot++) {
      assertThat(image.number(image.root() + 32L * slot, 1)).isEqualTo(slot == 1 ? 'P' : 0xE5);
    }
  }

  @ParameterizedTest
  @CsvSource({"12, 1", "13, 1", "14, 2", "26, 2", "255, 20"})
  void aNameTakesItsSlotsAndIsEndedAndPadded(int length, int slots) throws IOException {
    String name = "n".repeat(length);
    image.create(name);

    long last = image.root();
    assertThat(image.number(last, 1)).isEqualTo(0x40 | slots);
    assertThat(image.slot("NNNNNN~1")).isEqualTo(last + 32L * slots);
    String units = image.text(last + 1, 10) + image.text(last + 14, 12) + image.text(last + 28, 4);
    String padded = "n\0".repeat(length - 13 * (slots - 1)) + "\0\0" + "\u00ff".repeat(26);
    assertThat(units).isEqualTo(padded.substring(0, 26));
    assertThat(Host.mtools("mdir", image.path, "-b")).contains(name);
  }

  @Test
  void namesThatCrossSectorsAndClustersAreReadAndWrittenWhole() throws IOException {
    String ours = "ours " + "o".repeat(250);
    String theirs = "theirs " + "t".repeat(200);
    image.create("DIR/" + ours);
    Host.mtools("mcopy", image.path, "::DIR/" + ours, "::DIR/" + theirs);

    assertThat(image.list("DIR")).containsExactly(ours, theirs);
    image.use(fs -> Files.delete(fs.getPath("DIR", theirs)));
    assertThat(Host.mtools("mdir", image.path, "-b", "::DIR").lines())
        .containsExactly("::/DIR/" + ours);
    Host.fsck(image.path);
  }

  @ParameterizedTest
  @CsvSource({"0x00, NAME.EXT", "0x08, name.EXT", "0x10, NAME.ext", "0x18, name.ext"})
  void caseFlagsAreWrittenListedAndIgnoredInLookups(int flags, String name) throws IOException {
    image.create(name);

    assertThat(image.text(image.root(), 11)).isEqualTo("NAME    EXT");
    assertThat(image.number(image.root() + 12, 1)).isEqualTo(flags);
    assertThat(image.list("/")).containsExactly(name);
    assertThat(image.get("nAmE.eXt")).asString().isEqualTo(name);
  }

  @Test
  void aFirstByteOfE5IsStoredAs05() throws IOException {
    image.use(
        fs -> Files.createFile(fs.getPath("ÕÕ.TXT")), "codepage", "850", "longNames", "false");

    assertThat(image.text(image.root(), 3)).isEqualTo("\u0005\u00e5 ");
    assertThat(image.list("/", "codepage", "850")).containsExactly("ÕÕ.TXT");
  }

  @Test
  void anAccentedNameSurvivesAnotherCodePage() throws IOException {
    image.use(fs -> Files.createFile(fs.getPath("ÕÁØ.TXT")), "codepage", "850");

    image.slot("\u0005\u00b5\u009d     TXT");
    assertThat(image.list("/", "codepage", "437")).containsExactly("ÕÁØ.TXT");
  }

  @Test
  void wideCharactersAreNotSplitInAnAlias() throws IOException {
    image.use(fs -> Files.createFile(fs.getPath("a表表表表表.txt")), "codepage", "Shift_JIS");

    image.slot("A\u0095\\\u0095\\~1 TXT");
    assertThat(image.with("codepage", "Shift_JIS").check()).isEmpty();
  }

  @Test
  void unsafeShortNamesGetDistinctSpellingsThatOpenThem() throws IOException {
    List<String> files = List.of("F0", "F1", "F2", "F3", "A%2FB", "F5", "F6");
    image.create(files.toArray(String[]::new));
    image.setText(image.slot("F0 "), "A/B");
    image.setText(image.slot("F1 "), "A\u001b");
    image.setText(image.slot("F2 "), "  ");
    image.setText(image.slot("F3 "), "../");
    image.setText(image.slot("F6 "), "F5");

    List<String> names = image.list("/");

    assertThat(names).containsExactly("A%2FB~0", "A%1B", "%20", "%2E%2E%2F", "A%2FB", "F5", "F5~6");
    for (int i = 0; i < names.size(); i++) {
      assertThat(image.get(names.get(i))).asString().isEqualTo(files.get(i));
    }
  }

  @Test
  void aLongNameThatWouldLeaveItsDirectoryGivesWayToTheShortOne() throws IOException {
    image.create("abc long name");
    image.setText(image.root() + 1, ".\0.\0/\0");

    assertThat(image.list("/")).containsExactly("ABCLON~1");
  }

  @ParameterizedTest
  @ValueSource(strings = {"a:b", "a*", "a?", "a|b", "a\"", "a\tb", "dot.", "space "})
  void aNameThatOtherSystemsCouldNotOpenIsRefusedAndChangesNothing(String name) throws IOException {
    byte[] before = Files.readAllBytes(image.path);

    assertThatIOException().isThrownBy(() -> image.create(name)).withMessageContaining("cannot");

    assertThat(Files.readAllBytes(image.path)).isEqualTo(before);
  }

  @Test
  void aRenameOntoAnotherSpellingReplacesTheFileFreesItAndKeepsTheNewSpelling() throws IOException {
    image.put("TARGET.TXT", Image.random(5000));
    image.create("source");

    image.use(fs -> Files.move(fs.getPath("source"), fs.getPath("Target.txt"), REPLACE_EXISTING));

    assertThat(image.list("/")).containsExactly("Target.txt");
    assertThat(image.get("target.txt")).asString().isEqualTo("source");
    assertThat(Host.fsck(image.path)).contains(" 1/2847 clusters");
  }

  @Test
  void aFullRootRefusesANewNameButAllowsARename() throws IOException {
    image.use(
        fs -> {
          for (int i = 0; i < 224; i++) {
            Files.createFile(fs.getPath("F" + i));
          }
          assertThatIOException()
              .isThrownBy(() -> Files.createFile(fs.getPath("MORE")))
              .withMessageContaining("the root directory is full");
          Files.move(fs.getPath("F7"), fs.getPath("G7"), ATOMIC_MOVE);
        });

    assertThat(image.list("/")).hasSize(224).contains("G7");
  }

  @Test
  void tosTakesShortNamesInItsOwnCharactersAndLongOnesOnRequest() throws IOException {
    Image tos = Image.format(directory, "tos", 720 << 10);

    tos.create("größe.txt");
    assertThatIOException()
        .isThrownBy(() -> tos.create("a long name.txt"))
        .withMessageContainingAll("8.3", "longNames");
    tos.use(fs -> Files.createFile(fs.getPath("a long name.txt")), "longNames", "true");

    assertThat(tos.text(tos.root(), 11)).isEqualTo("GR\u0099\u009eE   TXT");
    assertThat(tos.list("/")).containsExactly("GRÖßE.TXT", "a long name.txt");
  }
}
