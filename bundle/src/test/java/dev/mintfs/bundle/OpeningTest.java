package dev.mintfs.bundle;

import static dev.mintfs.bundle.Fixtures.codeOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.fat.FatXfs;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.PartitionPlan;
import dev.mintfs.hdi.PartitionTable;
import dev.mintfs.hdi.PartitionTable.Scheme;
import dev.mintfs.nio.ImageInfo;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintFileSystemProvider;
import dev.mintfs.nio.MintImage;
import dev.mintfs.nio.SharedCache;
import dev.mintfs.nio.VolumeInfo;
import dev.mintfs.testing.Tool;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.file.FileSystem;
import java.nio.file.FileSystemAlreadyExistsException;
import java.nio.file.FileSystemNotFoundException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.ProviderNotFoundException;
import java.nio.file.ReadOnlyFileSystemException;
import java.util.Map;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OpeningTest {
  @TempDir Path temp;

  @Test
  void zipArchivesStillOpenAsArchivesEvenWithOneImage() throws IOException {
    Path zip = temp.resolve("one.zip");
    try (FileSystem archive = FileSystems.newFileSystem(zip, Map.of("create", true))) {
      Files.copy(image("disk.img"), archive.getPath("disk.img"));
    }
    assertThatThrownBy(() -> new MintFileSystemProvider().newFileSystem(zip, Map.of()))
        .isInstanceOf(UnsupportedOperationException.class);
    try (FileSystem archive = FileSystems.newFileSystem(zip);
        FileSystem inner =
            FileSystems.newFileSystem(archive.getPath("disk.img"), Map.of("readOnly", true));
        FileSystem direct =
            FileSystems.newFileSystem(URI.create("mintfs:" + zip.toUri()), Map.of())) {
      assertThat(inner.getPath("f")).hasContent("hello");
      assertThat(direct.getPath("f")).hasContent("hello");
      assertThat(direct.isReadOnly()).isTrue();
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 5, 100_000})
  void otherFilesAreDeclinedAndTheBuilderSaysWhy(int size) throws IOException {
    Path file = Files.write(temp.resolve("noise"), Fixtures.random(size));
    assertThatThrownBy(() -> FileSystems.newFileSystem(file, Map.of("encoding", "UTF-8")))
        .isInstanceOf(ProviderNotFoundException.class);
    assertThatThrownBy(() -> FileSystems.newFileSystem(file))
        .isInstanceOf(ProviderNotFoundException.class);
    assertThatThrownBy(MintImage.at(file)::open)
        .hasMessage(file + ": no known file system was found");
  }

  @Test
  void aMisspeltOptionListsTheRightOnes() throws IOException {
    Path image = image("disk.img");
    assertThatThrownBy(() -> FileSystems.newFileSystem(image, Map.of("readonly", true)))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContainingAll("'readonly'", "readOnly", "partition", "inodes");
    assertThatThrownBy(() -> FileSystems.newFileSystem(image, Map.of("readOnly", "yes")))
        .hasMessage("readOnly must be true or false, not 'yes'");
    assertThatThrownBy(MintImage.at(image).option("inode", "1")::open)
        .hasMessageContaining("inodes");
  }

  @Test
  void aUriCreatesFindsAndReopensAFileSystem() throws IOException {
    URI uri = URI.create("mintfs:" + temp.resolve("new disk!.img").toUri());
    Map<String, ?> env = Map.of("create", true, "type", "minix2", "size", "1.44M");
    try (FileSystem fs = FileSystems.newFileSystem(uri, env)) {
      Files.writeString(Path.of(URI.create(uri + "!/a%20b")), "text");
      assertThat(FileSystems.getFileSystem(uri)).isSameAs(fs);
      assertThatThrownBy(() -> FileSystems.newFileSystem(uri, env))
          .isInstanceOf(FileSystemAlreadyExistsException.class);
    }
    assertThatThrownBy(() -> FileSystems.getFileSystem(uri))
        .isInstanceOf(FileSystemNotFoundException.class);
    try (FileSystem fs = FileSystems.newFileSystem(uri, env)) {
      assertThat(fs.getPath("a b")).hasContent("text");
    }
  }

  @Test
  void aSecondWriterIsRefusedUntilTheFirstHasClosed() throws IOException {
    MintImage image = MintImage.at(image("disk.img"));
    try (FileSystem first = image.open()) {
      assertThat(first.isReadOnly()).isFalse();
      assertThat(codeOf(image::open)).isEqualTo(ErrorCode.EBUSY);
      assertThatThrownBy(image.type("minix3").force(true)::format).hasMessageContaining("in use");
    }
    image.open().close();
  }

  @Test
  void anImageThatCannotBeWrittenOpensReadOnly() throws IOException {
    Path outer = temp.resolve("outer.img");
    try (FileSystem fs = MintImage.at(outer).type("minix3").size(4 << 20).create()) {
      Files.copy(image("disk.img"), fs.getPath("inner.img"));
    }
    try (FileSystem fs = MintImage.at(outer).readOnly(true).open();
        MintFileSystem inner = MintImage.at(fs.getPath("inner.img")).open()) {
      assertThat(inner.readOnlyReason().orElseThrow())
          .startsWith("the image file cannot be written");
      assertThat(Files.isWritable(inner.getPath("f"))).isFalse();
      assertThatThrownBy(() -> Files.delete(inner.getPath("f")))
          .isInstanceOf(ReadOnlyFileSystemException.class);
      assertThat(codeOf(MintImage.at(fs.getPath("inner.img"))::repair)).isEqualTo(ErrorCode.EROFS);
    }
  }

  @Test
  void anImageInsideAnImageNeedsItsOwnCache() throws IOException {
    try (SharedCache cache = SharedCache.of(1 << 20);
        FileSystem outer =
            MintImage.inMemory().cache(cache).type("minix3").size(4 << 20).create()) {
      Path inner = outer.getPath("inner.img");
      try (FileSystem fs = MintImage.at(inner).type("minix1").size(1 << 20).create()) {
        Path file = Files.writeString(fs.getPath("/f"), "deep");
        assertThat(Path.of(file.toUri())).hasContent("deep");
      }
      assertThatThrownBy(MintImage.at(inner).cache(cache)::open)
          .hasMessageContaining("cannot share");
    }
  }

  @Test
  void aCompressedImageOpensWithinItsLimit() throws IOException {
    Path packed = temp.resolve("disk.gz");
    try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(packed))) {
      Files.copy(image("disk.img"), out);
    }
    try (FileSystem fs = FileSystems.newFileSystem(packed, Map.of("unpackLimit", "1M"))) {
      assertThat(fs.getPath("f")).hasContent("hello");
    }
    assertThatThrownBy(() -> FileSystems.newFileSystem(packed, Map.of("unpackLimit", "900K")))
        .hasMessageContaining("limit");
  }

  @Test
  void aPartitionOfADamagedTableOpensWithAWarning() throws IOException {
    MemoryDisk disk = new MemoryDisk(8 << 20);
    PartitionPlan.of(PartitionTable.Scheme.GPT).addRest("minix").writeTo(disk);
    MintImage.on(disk).partition(1).type("minix3").format();
    disk.write(1, ByteBuffer.allocate(512));
    try (MintFileSystem fs = MintImage.on(disk).open()) {
      assertThat(fs.tableDamage().orElseThrow()).contains("backup");
    }
  }

  @Test
  void aSyncSavesAnMsaFile() throws IOException {
    Path msa = temp.resolve("disk.msa");
    try (MintFileSystem fs = MintImage.at(msa).type("tos").size(720 << 10).create()) {
      Files.writeString(fs.getPath("A.TXT"), "saved");
      fs.sync();
      try (FileSystem reader = MintImage.at(msa).readOnly(true).open()) {
        assertThat(reader.getPath("A.TXT")).hasContent("saved");
      }
    }
  }

  @Test
  void theOnlyVolumeIsChosenAndSeveralAreListed() throws IOException {
    MemoryDisk disk = partitioned();
    assertThatThrownBy(MintImage.on(disk)::open)
        .hasMessageContaining("no partition holds a known format");
    MintImage.on(disk).partition(2).type("minix3").format();
    try (MintFileSystem fs = MintImage.on(disk).open()) {
      assertThat(fs.partition()).isEqualTo(2);
    }
    MintImage.on(disk).partition(1).type("fat").label("ONE").format();
    assertThatThrownBy(MintImage.on(disk)::open)
        .hasMessageContaining("choose a partition: 1 (fat, 2 MiB), 2 (minix, 2 MiB)");
    assertThatThrownBy(MintImage.on(disk).partition(4)::open)
        .hasMessageContaining("no partition 4");
    ImageInfo info = MintImage.on(disk).inspect();
    assertThat(info.scheme()).isEqualTo(Scheme.MBR);
    assertThat(info.volumes()).extracting(VolumeInfo::label).containsExactly("ONE", "", "");
    assertThat(info.volumes())
        .extracting(volume -> volume.space().isPresent())
        .containsExactly(true, true, false);
    assertThat(info.volumes().get(2).problem()).contains("no known file system was found");
  }

  @ParameterizedTest
  @ValueSource(strings = {"fat", "minix3"})
  void aVolumeMadeOverPartitionsIsFoundAndSoArePartitionsMadeOverAVolume(String type)
      throws IOException {
    MemoryDisk disk = partitioned();
    MintImage.on(disk).partition(2).type("fat").format();
    MintImage.on(disk).type(type).force(true).format();
    assertThat(MintImage.on(disk).inspect().volumes())
        .extracting(VolumeInfo::partition)
        .containsExactly(0);
    PartitionPlan.of(PartitionTable.Scheme.MBR).addRest("minix").writeTo(disk);
    MintImage.on(disk).partition(1).type("minix2").force(true).format();
    try (MintFileSystem fs = MintImage.on(disk).open()) {
      assertThat(fs.partition()).isOne();
    }
  }

  @Test
  void aStaleTableDoesNotHideAVolumeNorLetItBeFormattedOver() throws IOException {
    MemoryDisk disk = new MemoryDisk(8 << 20);
    MintImage.on(disk).type("minix3").format();
    disk.write(0, ByteBuffer.wrap(partitioned().toByteArray(), 0, 512));
    assertThat(MintImage.on(disk).inspect().scheme()).isEqualTo(Scheme.NONE);
    MintImage second = MintImage.on(disk).partition(2).type("fat");
    assertThatThrownBy(second::format).hasMessageContaining("the whole image holds a volume");
    second.force(true).format();
    assertThat(MintImage.on(disk).inspect().scheme()).isEqualTo(Scheme.MBR);
  }

  @Test
  void aForeignFormatIsNamed() throws IOException {
    Path image = Files.write(temp.resolve("ext.img"), new byte[1 << 20]);
    Tool.named("mkfs.ext2").run("-q", image).orFail();
    assertThatThrownBy(MintImage.at(image).drivers(new FatXfs())::open)
        .hasMessageContaining("unsupported format: ext");
  }

  private static MemoryDisk partitioned() throws IOException {
    MemoryDisk disk = new MemoryDisk(8 << 20);
    PartitionPlan.of(PartitionTable.Scheme.MBR)
        .add(2 << 20, "0x01")
        .add(2 << 20, "minix")
        .addRest("minix")
        .writeTo(disk);
    return disk;
  }

  private Path image(String name) throws IOException {
    Path image = temp.resolve(name);
    try (FileSystem fs = MintImage.at(image).type("minix3").size(1 << 20).create()) {
      Files.writeString(fs.getPath("f"), "hello");
    }
    return image;
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aReaderNeverGetsTheBytesOfAFileThatTookItsFilesPlace(boolean byMtools) throws IOException {
    Path image = temp.resolve("disk.img");
    Path other = Files.write(temp.resolve("B"), Fixtures.random(300_001));
    try (FileSystem fs = MintImage.at(image).type("fat").size(360 << 10).create()) {
      Files.write(fs.getPath("A"), new byte[300_000]);
    }
    try (FileSystem reader = MintImage.at(image).readOnly(true).open();
        InputStream in = Files.newInputStream(reader.getPath("A"))) {
      assertThat(in.readNBytes(4096)).containsOnly(0);
      if (byMtools) {
        Tool.named("mdel").run("-i", image, "::A").orFail();
        Tool.named("mcopy").run("-i", image, other, "::").orFail();
      } else {
        try (FileSystem writer = MintImage.at(image).open()) {
          Files.delete(writer.getPath("A"));
          Files.copy(other, writer.getPath("B"));
        }
      }
      assertThatThrownBy(in::readAllBytes).hasMessageContaining("changed while it was being read");
      assertThat(codeOf(in::read)).isEqualTo(ErrorCode.ECHMEDIA);
    }
  }
}
