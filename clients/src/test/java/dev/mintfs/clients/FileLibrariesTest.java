package dev.mintfs.clients;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.COPY_ATTRIBUTES;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.io.MoreFiles;
import dev.mintfs.xfs.Feature;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import org.apache.commons.io.file.PathUtils;
import org.apache.commons.io.file.StandardDeleteOption;
import org.junit.jupiter.api.Test;

class FileLibrariesTest extends OnEachFormat {
  @Test
  void commonsIoCopiesComparesCountsAndDeletes() throws IOException {
    Path original = tree(host.resolve("tree"));
    Path first = work.resolve("first");
    Path second = work.resolve("second");
    PathUtils.copyDirectory(original, first, COPY_ATTRIBUTES);
    PathUtils.copyDirectory(first, second);
    PathUtils.copyDirectory(second, host.resolve("back"), COPY_ATTRIBUTES);
    assertThat(contents(host.resolve("back"))).isEqualTo(contents(original));
    assertThat(PathUtils.directoryAndFileContentEquals(first, second)).isTrue();
    assertThat(PathUtils.sizeOfDirectory(second)).isEqualTo(300_005);

    Path fetched = second.resolve("fetched");
    PathUtils.copyFile(first.resolve("Read me.txt").toUri().toURL(), fetched);
    assertThat(PathUtils.readString(fetched, UTF_8)).isEqualTo("hello");
    PathUtils.setReadOnly(fetched, true);
    assertThat(Files.getPosixFilePermissions(fetched))
        .doesNotContain(PosixFilePermission.OWNER_WRITE);
    PathUtils.deleteDirectory(second, StandardDeleteOption.OVERRIDE_READ_ONLY);
    assertThat(second).doesNotExist();
    assertThat(PathUtils.delete(first).getFileCounter().get()).isEqualTo(3);
    assertThat(work).isEmptyDirectory();
  }

  @Test
  void guavaReadsWalksAndDeletesSecurely() throws IOException {
    Path tree = tree(work.resolve("tree"));
    Path kept = work.resolve("kept/new/file");
    MoreFiles.createParentDirectories(kept);
    MoreFiles.touch(kept);
    MoreFiles.asByteSource(tree.resolve("sub/deep/large.bin")).copyTo(MoreFiles.asByteSink(kept));
    assertThat(MoreFiles.equal(kept, tree.resolve("sub/deep/large.bin"))).isTrue();
    assertThat(MoreFiles.fileTraverser().breadthFirst(tree)).hasSize(7);
    if (fs.capabilities().has(Feature.SYMLINKS)) {
      Files.createSymbolicLink(tree.resolve("sub/link"), work.resolve("kept"));
    }
    MoreFiles.deleteRecursively(tree);
    assertThat(contents(work)).containsOnlyKeys("kept", "kept/new", "kept/new/file");
    MoreFiles.deleteDirectoryContents(work);
    assertThat(work).isEmptyDirectory();
  }
}
