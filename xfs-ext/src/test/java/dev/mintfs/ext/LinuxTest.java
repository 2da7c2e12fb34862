package dev.mintfs.ext;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.nio.ExtendedAttributes;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.testing.Tool;
import dev.mintfs.xfs.Fault;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Stat;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;
import org.junit.jupiter.params.provider.MethodSource;

/** One boot of Linux, which reads, changes and recovers our volumes, and leaves logs for us. */
class LinuxTest {
  private static final int NAMES = Images.effort(1500, 100_000);
  private static final String PREFIX =
      "a-name-that-is-long-enough-for-an-index-of-two-levels-in-blocks-of-a-kibibyte-";
  private static final List<String> FORMATS =
      List.of("ext2", "ext3", "ext4", "ext4 blockSize=4K features=inline_data,meta_bg,orphan_file");

  /** Options of mke2fs, and then of the mount. */
  private static final List<String> LOGS =
      List.of("-t ext3;rw", "-t ext4;data=journal", "-t ext4 -O orphan_file;rw");

  /** User 1000 may read. */
  private static final byte[] ACL =
      HexFormat.of()
          .parseHex(
              "02000000"
                  + "01000600ffffffff02000400e803000004000000ffffffff10000400ffffffff20000000ffffffff");

  private static final String FUNCTIONS =
      """
      set -e
      on() { mount -t ext4 -o loop,${2:-rw} $1 /mnt; cd /mnt; }
      off() { cd /io; umount /mnt; }
      sums() { find . -type f -exec md5sum {} + >/tmp/sums; cp /tmp/sums /io/$1; }
      seq 9000 >/tmp/text
      add() {
        mkdir -p linux/sub; cp /tmp/text linux/text; echo small >linux/sub/small
        dd if=/tmp/text of=linux/holes bs=1k seek=300 count=3 2>/dev/null
        for i in $(seq 40); do echo $i >work/added-by-linux-with-a-long-name-$i; done
        ln linux/text linux/hard; ln -s sub/small linux/soft; mv linux/sub work/moved
        rm work/1*[0-9] 2>/dev/null || true
      }
      """;

  @TempDir static Path scratch;
  private static final Map<String, Map<String, String>> WRITTEN = new LinkedHashMap<>();
  private static final Map<Path, Integer> CRASHED = new LinkedHashMap<>();
  private static String output;

  @BeforeAll
  static void boot() throws IOException, InterruptedException {
    StringBuilder script = new StringBuilder(FUNCTIONS);
    for (String options : sample(FeatureSetsTest.WRITABLE)) {
      script.append(churn(E2fs.make(image(options), "16M", options)));
    }
    for (String variant : sample(FORMATS)) {
      script.append(churn(Images.format(image(variant), "16M", variant)));
    }
    script.append(crashes()).append(names()).append(attributes());
    for (String log : LOGS) {
      script.append(leaveLog(log));
    }
    output = Tool.inLinux(scratch, script + "dmesg | grep -iE 'ext4|jbd2'\n");
  }

  static Set<String> written() {
    return WRITTEN.keySet();
  }

  @Test
  void linuxComplainsOfNothing() {
    assertThat(output)
        .contains("mounted filesystem")
        .doesNotContainPattern("(?i)error|corrupt|invalid|fail|bad ");
  }

  @ParameterizedTest
  @MethodSource("written")
  void linuxReadsWhatWeWroteAndWeReadWhatItAdds(String name) throws IOException {
    Path image = scratch.resolve(name);

    assertThat(sums(name + ".before")).isEqualTo(WRITTEN.get(name));
    assertThat(Images.sums(Images.at(image)))
        .containsKey("./linux/holes")
        .isEqualTo(sums(name + ".after"));
    assertThat(Images.at(image).check()).isEmpty();
    Images.change(image, fs -> Images.deleteTree(fs.getPath("/work")));
  }

  @Test
  void linuxFindsEachNameThroughTheIndex() throws IOException {
    assertThat(E2fs.number(image("names"), "htree d", "Indirect levels: (\\d)")).isEqualTo(1);
    assertThat(output).contains("found " + NAMES + "\n", "listed " + NAMES + "\n");
    Images.requireSound(image("names"));
  }

  @Test
  void linuxSeesOwnersDevicesTimesAndAccessLists() throws IOException {
    assertThat(output)
        .contains(
            "device 4000000000 70000 fff fffff 2100-01-02 03:04:05.123456789", "1000 reads secret")
        .doesNotContain("1001 reads secret");
    try (MintFileSystem fs = Images.at(image("attributes")).open()) {
      ExtendedAttributes changed = fs.extendedAttributes(fs.getPath("/changed"));
      byte[] masked = ACL.clone();
      masked[30] = 6;
      assertThat(changed.get("system.posix_acl_access").orElseThrow()).isEqualTo(masked);
      assertThat(changed.get("security.selinux").orElseThrow()).asString(UTF_8).isEqualTo("label");
    }
  }

  @Test
  void aMountRecoversFromCutsAndKills() throws IOException {
    for (Map.Entry<Path, Integer> crash : CRASHED.entrySet()) {
      Map<String, String> found = sums(crash.getKey().getFileName() + ".sums");
      assertThat(found).containsAllEntriesOf(Crash.kept(crash.getValue()));
      assertThat(Images.sums(Images.at(crash.getKey()))).isEqualTo(found);
      Images.requireSound(crash.getKey());
    }
    assertThat(output).contains("recovery complete", "orphan inode");
  }

  @ParameterizedTest
  @FieldSource("LOGS")
  void weReplayTheLogAndTheOrphansThatLinuxLeft(String log) throws IOException {
    Path left = scratch.resolve(image(log).getFileName() + ".left");
    Map<String, String> expected = sums(image(log).getFileName() + ".sums");
    assertThat(Tool.named("debugfs").run("-R", "ls", left).output())
        .as("without the log")
        .doesNotContain("linux");

    assertThat(Images.sums(Images.at(left))).containsKey("./linux/text").isEqualTo(expected);
    assertThat(Images.kinds(Images.at(left).check())).contains("dirty", "orphans");
    Path repaired = Files.copy(left, scratch.resolve("repaired"), REPLACE_EXISTING);
    assertThat(Images.at(repaired).repair()).allMatch(Fault::repaired);
    Images.requireSound(repaired);
    Images.change(left, fs -> Files.createDirectory(fs.getPath("/after")));
    assertThat(Images.sums(Images.at(left)))
        .isEqualTo(expected)
        .isEqualTo(Images.sums(Images.at(repaired)));
  }

  /** Linux is emulated, and slow. Only a long run gives it all. */
  private static List<String> sample(List<String> all) {
    return all.stream().filter(each -> Images.LONG || all.indexOf(each) % 3 == 2).toList();
  }

  private static String churn(Path image) throws IOException {
    String name = image.getFileName().toString();
    try (MintFileSystem fs = Images.at(image).open()) {
      WRITTEN.put(name, new Churn(fs, "/work", name.hashCode()).run(Images.effort(50, 600)).sums());
    }
    return "on %1$s; sums %1$s.before; add; sums %1$s.after; off\n".formatted(name);
  }

  private static String crashes() throws IOException, InterruptedException {
    for (String type : List.of("ext3", "ext4")) {
      CRASHED.putAll(
          Crash.cut(E2fs.make(image("cut" + type), "4M", "-t " + type), 7, Images.effort(2, 30)));
    }
    for (int seed = 0; seed < Images.effort(1, 10); seed++) {
      Path image = E2fs.make(image("killed" + seed), "16M", "-t ext4");
      CRASHED.put(image, Crash.kill(image, 100 + seed));
    }
    StringBuilder script = new StringBuilder();
    for (Path image : CRASHED.keySet()) {
      script.append("on %1$s; sums %1$s.sums; off\n".formatted(image.getFileName()));
    }
    return script.toString();
  }

  /** Linux looks the names up before any listing could bring them into its cache. */
  private static String names() throws IOException {
    Path image = Images.format(image("names"), Images.LONG ? "2G" : "16M", "ext4");
    try (MintFileSystem fs = Images.at(image).open()) {
      Path directory = Files.createDirectory(fs.getPath("/d"));
      for (int i = 1; i <= NAMES; i++) {
        Files.createFile(directory.resolve(PREFIX + i));
      }
    }
    return """
        on names ro; cd d; found=0
        for i in $(seq %d); do [ -f %s$i ]; found=$((found + 1)); done
        echo found $found; echo listed $(find . -type f | wc -l); off
        """
        .formatted(NAMES, PREFIX);
  }

  private static String attributes() throws IOException {
    try (MintFileSystem fs = Images.at(Images.format(image("attributes"), "4M", "ext4")).open()) {
      Stat.Builder device = Stat.builder(NodeType.CHARACTER_DEVICE).device(4095, 1048575);
      device
          .uid((int) 4_000_000_000L)
          .gid(70_000)
          .modified(Instant.parse("2100-01-02T03:04:05.123456789Z"));
      fs.createNode(fs.getPath("/device"), device.build());
      for (String name : List.of("/secret", "/changed")) {
        ExtendedAttributes attributes =
            fs.extendedAttributes(Files.writeString(fs.getPath(name), "secret"));
        attributes.set("system.posix_acl_access", ACL);
        attributes.set("security.selinux", "label".getBytes(UTF_8));
        attributes.set("user.large", new byte[500]);
      }
    }
    return """
        on attributes; stat -c '%n %u %g %t %T %y' device; chmod 660 changed
        mkdir -p /etc; chmod 755 /; printf 'u%s:x:%s:9::/:/bin/sh\\n' 1000 1000 1001 1001 >/etc/passwd
        for id in 1000 1001; do echo $id reads $(su u$id -c 'cat /mnt/secret' 2>/dev/null); done; off
        """;
  }

  /**
   * An fsync commits, and leaves the blocks in the log. The copy is what a cut would then leave.
   */
  private static String leaveLog(String log) throws IOException {
    Path image = E2fs.make(image(log), "4M", log.split(";", -1)[0]);
    return """
        on %1$s %2$s; mkdir work; add; mkdir gone; cp /tmp/text gone/file; sync gone/file
        rm -r gone; cp /tmp/text orphan; exec 3<orphan; rm orphan; cp /tmp/text last
        sums %1$s.sums; find . -type f -exec sync {} +; cp /io/%1$s /io/%1$s.left; exec 3<&-; off
        """
        .formatted(image.getFileName(), log.split(";", -1)[1]);
  }

  private static Path image(String description) {
    return scratch.resolve(description.replaceAll("\\W+", "_"));
  }

  private static Map<String, String> sums(String name) throws IOException {
    Map<String, String> sums = new TreeMap<>();
    for (String line : Files.readAllLines(scratch.resolve(name))) {
      sums.put(line.substring(34), line.substring(0, 32));
    }
    return sums;
  }
}
