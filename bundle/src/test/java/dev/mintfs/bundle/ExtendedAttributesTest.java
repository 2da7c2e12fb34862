package dev.mintfs.bundle;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardCopyOption.COPY_ATTRIBUTES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.nio.CopyListener;
import dev.mintfs.nio.ExtendedAttributes;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.nio.TreeCopy;
import dev.mintfs.testing.SnapshotXfs;
import dev.mintfs.testing.Tool;
import dev.mintfs.xfs.Options;
import dev.mintfs.xfs.PlannedFile;
import dev.mintfs.xfs.Xfs;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.UserDefinedFileAttributeView;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.TreeSet;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExtendedAttributesTest {
  private static final String ACL = "system.posix_acl_access";

  @TempDir Path temp;
  private MintFileSystem fs;
  private Path file;
  private final List<String> warnings = new ArrayList<>();
  private final CopyListener listener =
      new CopyListener() {
        private final Thread owner = Thread.currentThread();

        @Override
        public void warning(String path, String problem) {
          assertThat(Thread.currentThread()).isSameAs(owner);
          warnings.add(problem);
        }
      };
  private final TreeCopy copy = new TreeCopy().listener(listener);

  @BeforeEach
  void open() throws IOException {
    fs = snapshot();
    file = Files.writeString(fs.getPath("/f"), "text");
  }

  @AfterEach
  void close() throws IOException {
    fs.close();
  }

  @Test
  void theUserViewBehavesAsTheHosts() throws IOException {
    assertThat(useView(file)).isEqualTo(useView(Files.createFile(temp.resolve("f"))));
    assertThat(fs.extendedAttributes(file).names()).containsExactly("user.b", "user.empty");
  }

  @Test
  void whatLinuxRefusesIsRefused() throws IOException {
    Path link = Files.createSymbolicLink(fs.getPath("link"), file);
    ExtendedAttributes xattrs = fs.extendedAttributes(file);
    assertFails(ErrorCode.ENOSYS, () -> xattrs.set("other.a", new byte[1]));
    assertFails(ErrorCode.EILSEQ, () -> xattrs.set("user.", new byte[1]));
    assertFails(ErrorCode.EILSEQ, () -> xattrs.set("user.a\0", new byte[1]));
    assertFails(
        ErrorCode.ENAMETOOLONG, () -> xattrs.set("user." + "\u00E4".repeat(126), new byte[1]));
    assertFails(ErrorCode.EFBIG, () -> xattrs.set("user.a", new byte[65_537]));
    assertFails(ErrorCode.ENODATA, () -> xattrs.remove("user.a"));
    assertFails(ErrorCode.EINVAL, () -> xattrs.set(ACL, new byte[28]));
    assertFails(ErrorCode.EACCES, () -> xattrs.set("system.posix_acl_default", list(6, 4, 0)));
    assertFails(
        ErrorCode.EPERM,
        () -> fs.extendedAttributes(link, NOFOLLOW_LINKS).set("user.a", new byte[1]));
    assertThat(xattrs.names()).isEmpty();
  }

  @Test
  void aFormatWithoutThemHasNoneAndNoView() throws IOException {
    try (MintFileSystem minix = MintImage.inMemory().type("minix2").size(1 << 20).create()) {
      Path root = minix.getPath("/");
      assertThat(minix.extendedAttributes(root).names()).isEmpty();
      assertThat(Files.getFileAttributeView(root, UserDefinedFileAttributeView.class)).isNull();
      assertFails(
          ErrorCode.ENOSYS, () -> minix.extendedAttributes(root).set("user.a", new byte[1]));
    }
  }

  @Test
  void anAccessListAndTheModeFollowEachOther() throws IOException {
    ExtendedAttributes xattrs = fs.extendedAttributes(file);
    Files.setAttribute(file, "unix:mode", 04000);
    xattrs.set(ACL, list(7, 5, 1));
    assertThat(Files.getAttribute(file, "unix:mode")).isEqualTo(0104751);
    Files.setAttribute(file, "unix:mode", 0640);
    assertThat(xattrs.get(ACL).orElseThrow()).isEqualTo(list(6, 4, 0));
    xattrs.set(
        ACL, HexFormat.of().parseHex("0200000001000400ffffffff04000200ffffffff20000100ffffffff"));
    assertThat(Files.getAttribute(file, "unix:mode")).isEqualTo(0100421);
    assertThat(xattrs.names()).isEmpty();
  }

  @Test
  void putAndGetCarryThoseOfUsers() throws IOException {
    Path tree = Files.createDirectories(temp.resolve("in/d"));
    for (int i = 0; i < 70; i++) {
      Path source = Files.writeString(tree.resolve("f" + i), "x".repeat(i));
      Files.setAttribute(source, "user:n", new byte[] {(byte) i});
      Files.setAttribute(source, "unix:mode", 0444);
    }
    Files.setAttribute(tree, "user:d", new byte[0]);
    copy.putInto(List.of(tree), fs.getPath("/"));
    for (int i = 0; i < 70; i++) {
      fs.extendedAttributes(fs.getPath("d/f" + i)).set("security.selinux", new byte[1]);
    }
    copy.get(List.of(fs.getPath("d")), temp.resolve("out"));

    assertThat(Files.readAttributes(temp.resolve("out/d"), "user:*")).containsOnlyKeys("d");
    for (int i = 0; i < 70; i++) {
      assertThat(Files.getAttribute(temp.resolve("out/d/f" + i), "user:n"))
          .isEqualTo(new byte[] {(byte) i});
    }
    assertThat(warnings).singleElement().asString().contains("without security.selinux");
  }

  @Test
  void aNameThatIsNotUtf8CostsOnlyItsOwnAttribute() throws IOException {
    Path tree = Files.createDirectory(temp.resolve("in"));
    Files.setAttribute(Files.writeString(tree.resolve("a"), "1"), "user:good", new byte[1]);
    Files.writeString(tree.resolve("b"), "2");
    String script = "import os, sys; os.setxattr(sys.argv[1], b'user.\\xff', b'v')";
    Tool.named("python3").run("-c", script, tree.resolve("a")).orFail();

    copy.putAs(tree, fs.getPath("/put"));
    try (MintFileSystem made = blank().from(tree).listener(listener).create()) {
      for (Path directory : List.of(fs.getPath("/put"), made.getPath("/"))) {
        assertThat(directory.resolve("b")).hasContent("2");
        assertThat(Files.readAttributes(directory.resolve("a"), "user:*")).containsOnlyKeys("good");
      }
    }
    assertThat(warnings).hasSize(2).allMatch(warning -> warning.contains("name is not valid"));
  }

  @ParameterizedTest
  @CsvSource({"0, 6, 700", "5, 7, 750", "7, 4, 740", "5, 6, 740"})
  void aCopyWithoutTheAccessListGivesTheGroupNoMoreThanItHad(int group, int mask, String mode)
      throws IOException {
    byte[] list = list(7, mask, 0);
    list[22] = (byte) group;
    Path root = fs.getPath("/");
    for (Path path : List.of(file, Files.createDirectory(root.resolve("d")))) {
      fs.extendedAttributes(path).set(ACL, list);
    }
    try (MintFileSystem minix = MintImage.inMemory().type("minix2").size(1 << 20).create();
        MintFileSystem other = snapshot()) {
      for (Path target : copies(minix)) {
        expectMode(target, mode);
      }
      copy.get(List.of(root), temp);
      expectMode(temp, mode);
      for (Path target : copies(other)) {
        expectMode(target, "7" + mask + "0");
        assertThat(other.extendedAttributes(target.resolve("f")).get(ACL)).contains(list);
      }
    }
  }

  private List<Path> copies(MintFileSystem target) throws IOException {
    Path copied = Files.createDirectory(target.getPath("/copied"));
    for (String name : List.of("f", "d")) {
      Files.copy(fs.getPath(name), copied.resolve(name), COPY_ATTRIBUTES);
    }
    copy.putAs(fs.getPath("/"), target.getPath("/put"));
    copy.get(List.of(fs.getPath("/")), target.getPath("/got"));
    return List.of(copied, target.getPath("/put"), target.getPath("/got"));
  }

  private static void expectMode(Path directory, String mode) throws IOException {
    for (Path path : List.of(directory.resolve("f"), directory.resolve("d"))) {
      assertThat(Integer.toOctalString((Integer) Files.getAttribute(path, "unix:mode")))
          .as("%s", path)
          .endsWith(mode);
    }
  }

  @Test
  void betweenImagesAllNamespacesAreCarried() throws IOException {
    Path link = Files.createSymbolicLink(fs.getPath("/link"), file);
    for (Path path : List.of(file, link)) {
      fs.extendedAttributes(path, NOFOLLOW_LINKS).set("security.a", new byte[] {1});
    }
    try (MintFileSystem other = snapshot()) {
      copy.putAs(fs.getPath("/"), other.getPath("/put"));
      copy.get(List.of(fs.getPath("/")), other.getPath("/got"));
      Files.copy(file, other.getPath("/copied"), COPY_ATTRIBUTES);
      Files.copy(file, other.getPath("/bare"));
      Files.move(link, other.getPath("/moved"));
      for (String name : List.of("put/f", "put/link", "got/f", "got/link", "copied", "moved")) {
        assertThat(other.extendedAttributes(other.getPath(name), NOFOLLOW_LINKS).names())
            .as(name)
            .containsExactly("security.a");
      }
      assertThat(other.extendedAttributes(other.getPath("bare")).names()).isEmpty();
    }
    assertThat(warnings).isEmpty();
  }

  @Test
  void aFileThatIsOverwrittenInPlaceLosesItsOwn() throws IOException {
    byte[] large = new byte[(int) fs.space().freeBytes() * 2 / 3];
    Files.setAttribute(Files.write(file, large), "user:old", new byte[1]);
    copy.putAs(
        Files.setAttribute(Files.write(temp.resolve("f"), large), "user:new", new byte[1]), file);
    assertThat(fs.extendedAttributes(file).names()).containsExactly("user.new");
  }

  @ParameterizedTest
  @CsvSource({"1", "6"})
  void aReplacedFileKeepsItsLabel(int tenthsOfTheRoom) throws IOException {
    byte[] contents = new byte[(int) fs.space().freeBytes() / 10 * tenthsOfTheRoom];
    fs.extendedAttributes(Files.write(file, contents)).set("security.selinux", new byte[] {7});
    fs.extendedAttributes(file).set("security.ima", new byte[1]);

    copy.putAs(Files.write(temp.resolve("f"), contents), file);

    assertThat(fs.extendedAttributes(file).names()).containsExactly("security.selinux");
  }

  @Test
  void aFileWhoseAttributesDoNotFitIsNotLeftBehind() throws IOException {
    Path source =
        Files.setAttribute(
            Files.write(temp.resolve("g"), new byte[(int) fs.space().freeBytes()]),
            "user:a",
            new byte[1]);
    assertFails(ErrorCode.ENOSPC, () -> copy.putInto(List.of(source), fs.getPath("/")));
    assertThat(Files.exists(fs.getPath("g"))).isFalse();
  }

  @Test
  void aNewVolumeIsPlannedAndFilledWithThem() throws IOException {
    Files.setAttribute(Files.createFile(temp.resolve("f")), "user:a", new byte[3]);
    Xfs driver =
        new SnapshotXfs() {
          @Override
          public long sizeFor(String type, Options options, List<PlannedFile> contents)
              throws IOException {
            return (long) contents.get(0).xattrs().get("user.a").length << 20;
          }
        };
    try (MintFileSystem made =
        MintImage.inMemory().drivers(driver).type("snapshot").from(temp).create()) {
      assertThat(made.space().totalBytes()).isGreaterThan(1 << 20);
      assertThat(made.extendedAttributes(made.getPath("f")).names()).containsExactly("user.a");
    }
  }

  private static List<Object> useView(Path path) throws IOException {
    UserDefinedFileAttributeView view =
        Files.getFileAttributeView(path, UserDefinedFileAttributeView.class);
    ByteBuffer value = ByteBuffer.wrap(new byte[] {1, 2, 3}).position(1);
    ByteBuffer read = ByteBuffer.allocate(5).position(1);
    List<Object> seen =
        new ArrayList<>(
            List.of(
                view.name(),
                view.write("a", value),
                value.position(),
                view.size("a"),
                view.read("a", read),
                read.flip()));
    assertThatThrownBy(() -> view.read("a", ByteBuffer.allocate(1)))
        .isInstanceOf(FileSystemException.class);
    assertThatThrownBy(() -> view.size("missing")).isInstanceOf(FileSystemException.class);
    Files.setAttribute(path, "user:b", new byte[] {4});
    Files.setAttribute(path, "user:empty", ByteBuffer.allocate(0));
    view.delete("a");
    seen.add(new TreeSet<>(view.list()));
    seen.add(new TreeSet<>(Files.readAttributes(path, "user:*").keySet()));
    seen.add(ByteBuffer.wrap((byte[]) Files.getAttribute(path, "user:b")));
    seen.add(
        Files.getFileStore(path).supportsFileAttributeView(UserDefinedFileAttributeView.class));
    return seen;
  }

  /** Returns a list that also gives user 7 and the group all rights. */
  private static byte[] list(int owner, int mask, int others) {
    return HexFormat.of()
        .parseHex(
            "0200000001000%d00ffffffff020007000700000004000700ffffffff10000%d00ffffffff20000%d00ffffffff"
                .formatted(owner, mask, others));
  }

  private static MintFileSystem snapshot() throws IOException {
    return blank().create();
  }

  private static MintImage blank() {
    return MintImage.inMemory().drivers(new SnapshotXfs()).type("snapshot").size(1 << 20);
  }

  private static void assertFails(ErrorCode code, ThrowingCallable call) {
    assertThatThrownBy(call).satisfies(e -> assertThat(MintException.codeOf(e)).contains(code));
  }
}
