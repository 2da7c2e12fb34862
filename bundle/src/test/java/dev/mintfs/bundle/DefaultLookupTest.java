package dev.mintfs.bundle;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.jimfs.Configuration;
import com.google.common.jimfs.Jimfs;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.testing.SnapshotXfs;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** The listings that the kernel keeps for a driver without a lookup of its own. */
class DefaultLookupTest {
  @Test
  void keptListingsFollowEveryChange() throws IOException {
    Random random = new Random(1);
    try (MintFileSystem fs =
            MintImage.inMemory()
                .drivers(new SnapshotXfs())
                .type("snapshot")
                .size(1 << 20)
                .create();
        FileSystem model = Jimfs.newFileSystem(Configuration.unix())) {
      List<String> paths = new ArrayList<>();
      for (String first : List.of("/a", "/b", "/c")) {
        paths.addAll(List.of(first, first + "/a", first + "/b", first + "/c"));
      }
      for (int step = 0; step < 500; step++) {
        String one = paths.get(random.nextInt(paths.size()));
        String other = paths.get(random.nextInt(paths.size()));
        int kind = random.nextInt(7);
        assertThat(change(fs.getPath(one), fs.getPath(other), kind))
            .isEqualTo(change(model.getPath(one), model.getPath(other), kind));
        for (int i = 0; i < 3 * paths.size(); i++) {
          String path = paths.get(i % paths.size());
          assertThat(Files.exists(fs.getPath(path), NOFOLLOW_LINKS))
              .as("%s at step %d", path, step)
              .isEqualTo(Files.exists(model.getPath(path), NOFOLLOW_LINKS));
        }
      }
    }
  }

  private static boolean change(Path one, Path other, int kind) {
    try {
      switch (kind) {
        case 0 -> Files.createDirectory(one);
        case 1 -> Files.createSymbolicLink(one, one.getFileSystem().getPath("nowhere"));
        case 2 -> Files.createLink(one, Files.write(one.resolve("/file"), new byte[1]));
        case 3 -> Files.move(one, other.getNameCount() > 1 && Files.isDirectory(one) ? one : other);
        default -> Files.delete(one);
      }
      return true;
    } catch (IOException e) {
      return false;
    }
  }
}
