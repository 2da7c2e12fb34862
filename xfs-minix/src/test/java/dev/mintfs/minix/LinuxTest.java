package dev.mintfs.minix;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.nio.MintFileAttributes;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.testing.Tool;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Stat;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LinuxTest {
  /** Linux gets a big-endian volume as its little-endian twin. */
  private static final List<String> VARIANTS =
      List.of(
          "minix1 nameLength=14",
          "minix1 byteOrder=big",
          "minix2",
          "minix3",
          "minix3 blockSize=4K",
          "mint nameLength=14");

  /** On V2 and V3 with 1 KiB blocks, this lies in the triple indirect range. */
  private static final long FAR = 70_000_000;

  private static final String SCRIPT =
      """
      set -e
      for image in *.img; do
        mount -t minix -o loop $image /mnt
        cd /mnt
        find churn -type f | xargs sha256sum > /io/$image.sums
        { stat -c '%F %a %u %g %t %T %Y' device; readlink link; tail -c 4 sparse; } > /io/$image.facts
        rm -r churn/d0
        mkdir linux
        cp /io/payload linux/file
        ln linux/file linux/hard
        ln -s ../churn linux/soft
        mknod linux/tty c 4 65
        chown 7:9 linux/file
        printf far | dd of=linux/sparse bs=1 seek=70000000 2>/dev/null
        cd /io
        umount /mnt
      done
      """;

  @Test
  void linuxReadsWhatWeWroteAndWeReadWhatItAdds(@TempDir Path directory) throws IOException {
    byte[] payload = Images.noise(1, 540_000);
    Files.write(directory.resolve("payload"), payload);
    List<Map<String, String>> written = new ArrayList<>();
    for (int i = 0; i < VARIANTS.size(); i++) {
      MemoryDisk disk = Images.formatted(VARIANTS.get(i), 4 << 20);
      written.add(fill(disk, i));
      byte[] image = FsckMinix.littleEndian(VARIANTS.get(i), disk.toByteArray());
      Files.write(directory.resolve(i + ".img"), image);
    }

    Tool.inLinux(directory, SCRIPT);

    for (int i = 0; i < VARIANTS.size(); i++) {
      Map<String, String> seen = new TreeMap<>();
      for (String line : Files.readAllLines(directory.resolve(i + ".img.sums"))) {
        seen.put("/" + line.substring(66), line.substring(0, 64));
      }
      assertThat(seen).as(VARIANTS.get(i)).isNotEmpty().isEqualTo(written.get(i));
      assertThat(directory.resolve(i + ".img.facts"))
          .hasContent("block special file 640 12 34 3 41 1000000000\nchurn/d1\nend\n");
      seen.keySet().removeIf(path -> path.startsWith("/churn/d0/"));
      readBack(directory.resolve(i + ".img"), seen, payload);
    }
  }

  private static Map<String, String> fill(MemoryDisk disk, long seed) throws IOException {
    try (MintFileSystem fs = Images.on(disk).open();
        FileChannel sparse =
            FileChannel.open(
                fs.getPath("/sparse"), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
      sparse.write(ByteBuffer.wrap(new byte[] {'e', 'n', 'd', '\n'}), FAR);
      Files.createSymbolicLink(fs.getPath("/link"), fs.getPath("churn/d1"));
      fs.createNode(
          fs.getPath("/device"),
          Stat.builder(NodeType.BLOCK_DEVICE)
              .mode(0640)
              .uid(12)
              .gid(34)
              .device(0x0341)
              .modified(Instant.ofEpochSecond(1_000_000_000))
              .build());
      return Churn.run(fs, seed, 60);
    }
  }

  private static void readBack(Path image, Map<String, String> kept, byte[] payload)
      throws IOException {
    assertThat(Images.at(image).check()).isEmpty();
    try (MintFileSystem fs = Images.at(image).open();
        FileChannel sparse = FileChannel.open(fs.getPath("/linux/sparse"))) {
      assertThat(Images.hashes(fs.getPath("/churn"))).isEqualTo(kept);
      assertThat(Files.readAllBytes(fs.getPath("/linux/hard"))).isEqualTo(payload);
      assertThat(Files.readAttributes(fs.getPath("/linux/file"), "unix:nlink,uid,gid"))
          .isEqualTo(Map.of("nlink", 2, "uid", 7, "gid", 9));
      assertThat(Files.readSymbolicLink(fs.getPath("/linux/soft"))).hasToString("../churn");
      Stat tty = Files.readAttributes(fs.getPath("/linux/tty"), MintFileAttributes.class).stat();
      assertThat(tty.type()).isEqualTo(NodeType.CHARACTER_DEVICE);
      assertThat(tty.device()).isEqualTo(0x0441);
      ByteBuffer end = ByteBuffer.allocate(4);
      sparse.read(end, FAR - 1);
      assertThat(end.array()).containsExactly(0, 'f', 'a', 'r');
    }
  }
}
