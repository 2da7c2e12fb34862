package dev.mintfs.parts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WindowsNamesTest {
  @ParameterizedTest
  @ValueSource(strings = {"a", " a b", ".a", "a.z", "{~}", "é", "😀", "a😀b", "\ue000"})
  void anOrdinaryNameCanBeMadeAndRead(String name) {
    assertThat(WindowsNames.isUsable(name)).isTrue();
    assertThatNoException().isThrownBy(() -> WindowsNames.requireValid(name, "a name"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"a\"", "*", "a:b", "<", ">", "?", "|", "a.", "a "})
  void whatWindowsForbidsCanBeReadButNotMade(String name) {
    assertThat(WindowsNames.isUsable(name)).isTrue();
    assertThat(refusalOf(name).code()).isEqualTo(ErrorCode.EILSEQ);
  }

  @ParameterizedTest(name = "{index}")
  @ValueSource(
      strings = {
        ".", "..", "a/b", "a\\b", "\0", "a\37", "\ud800", "\ud83da", "\ude00", "a\ude00", "\uffff"
      })
  void whatIsNoPartOfAPathOrNoTextIsNeitherReadNorMade(String name) {
    assertThat(WindowsNames.isUsable(name)).isFalse();
    assertThat(refusalOf(name).code()).isEqualTo(ErrorCode.EILSEQ);
  }

  @Test
  void aNameHasFromOneTo255Units() throws IOException {
    WindowsNames.requireValid("a".repeat(255), "a name");

    assertThat(refusalOf("a".repeat(256)).code()).isEqualTo(ErrorCode.ENAMETOOLONG);
    assertThat(WindowsNames.isUsable("")).isFalse();
  }

  @Test
  void aRefusalNamesTheCharacter() {
    assertThat(refusalOf("a?")).hasMessage("a name cannot contain '?'");
    assertThat(refusalOf("a\t")).hasMessage("a name cannot contain the character U+0009");
  }

  @ParameterizedTest
  @CsvSource({
    "notes.txt,  255, notes~12.txt",
    "a.b.html,   255, a.b~12.html",
    "a.backup,   255, a.backup~12",
    ".git,       255, .git~12",
    "plain,      255, plain~12",
    "notes.txt,   10, not~12.txt",
    "notes.txt,    7, ~12.txt",
    "a😀b.txt,     9, a_~12.txt",
    "a😀b.txt,    10, a😀~12.txt"
  })
  void aNumberGoesBeforeAShortExtensionAndSplitsNoPair(String name, int most, String numbered) {
    assertThat(WindowsNames.numbered(name, 12, most)).isEqualTo(numbered);
  }

  private static MintException refusalOf(String name) {
    return (MintException) catchThrowable(() -> WindowsNames.requireValid(name, "a name"));
  }
}
