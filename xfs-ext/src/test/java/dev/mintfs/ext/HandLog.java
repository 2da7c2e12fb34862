package dev.mintfs.ext;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.cache.BlockCache;
import dev.mintfs.ext.recognition.Opening;
import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.DiskController;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.xfs.Options;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;

/**
 * A volume of mke2fs in memory, with a log that is laid out as the chapter "Journal (jbd2)" of
 * Linux's ext4 documentation has it. It shares no code with the driver.
 */
final class HandLog {
  static final int BLOCK = 1024;
  static final int LENGTH = 1024;
  static final int MAGIC = 0xC03B3998;

  /** From here to the volume's end at 4096 no block is in use. */
  static final int FREE = 2500;

  // The incompatible features; and the one compatible feature, moved out of their way.
  static final int WIDE = 2;
  static final int ASYNC = 4;
  static final int V2 = 8;
  static final int V3 = 16;
  static final int FAST = 32;
  static final int OLD_SUMS = 256;

  private static MemoryDisk blank;
  private static long[] places;

  final MemoryDisk disk;
  final ByteBuffer header;
  int sequence = 7;

  /** The journal's next block. */
  int at = 1;

  private final int features;
  private final CRC32 mirrored = new CRC32();

  HandLog(int features) throws IOException {
    this.features = features;
    disk = blank();
    header = read(0).putInt(0x18, sequence).putInt(0x1C, at);
    header.putInt(0x24, features >> 8).putInt(0x28, 1 | (features & 0xFF));
    header.put(0x50, (byte) (has(V2 | V3) ? 4 : 0));
    ByteBuffer superblock = block(disk, 1);
    disk.write(2, superblock.put(0x60, (byte) (superblock.get(0x60) | 4)));
  }

  /** Returns a volume without checksums whose journal is empty, and lies in three pieces. */
  static synchronized MemoryDisk blank() throws IOException {
    if (blank == null) {
      Path image = Files.createTempFile("journal", ".img");
      E2fs.make(image, "4M", "-t ext4 -b 1024 -O ^metadata_csum,^64bit");
      String blocks = E2fs.debugfs(image, "blocks <8>").lines().reduce((a, b) -> b).orElseThrow();
      places = Arrays.stream(blocks.trim().split(" ")).mapToLong(Long::parseLong).toArray();
      assertThat(places).hasSize(LENGTH);
      blank = MemoryDisk.of(Files.readAllBytes(image));
      Files.delete(image);
    }
    return blank.snapshot();
  }

  static ByteBuffer block(Disk disk, long number) throws IOException {
    ByteBuffer block = ByteBuffer.allocate(BLOCK);
    disk.read(2 * number, block);
    return block.clear();
  }

  /** Returns what a transaction gives a block. Every third starts as the journal's own do. */
  static ByteBuffer contents(int sequence, long block) {
    ByteBuffer data = ByteBuffer.wrap(Images.bytes(sequence * 10_000L + block, BLOCK));
    return block % 3 == 0 ? data.putInt(0, MAGIC) : data;
  }

  /** Opens a disk as a mount does. */
  static Opening open(Disk disk) throws IOException {
    DiskController controller = new DiskController();
    controller.attach(disk);
    Bio bio = BlockCache.builder(controller).readAhead(false).backgroundWriteBack(false).build();
    Di di = bio.getDi(controller.drvMap().nextSetBit(0));
    return new Opening(bio, di, Options.of(Map.of(), Clock.systemUTC()));
  }

  /** Stores the header, and opens the volume. */
  Opening open() throws IOException {
    header.putInt(0xFC, 0).putInt(0xFC, has(V2 | V3) ? sum(header) : 0);
    write(0, header);
    return open(disk);
  }

  /** Adds a descriptor and its blocks. One that is full has no flag on its last tag. */
  HandLog log(long... blocks) throws IOException {
    ByteBuffer tags = start(1);
    List<ByteBuffer> copies = new ArrayList<>();
    for (long block : blocks) {
      ByteBuffer copy = contents(sequence, block);
      int flags = (copy.getInt(0) == MAGIC ? 1 : 0) | (copies.isEmpty() ? 0 : 2);
      copies.add((flags & 1) == 0 ? copy : copy.putInt(0, 0));
      flags |= copies.size() == blocks.length && tags.remaining() > 16 ? 8 : 0;
      int sum = sum(uuid(), ByteBuffer.allocate(4).putInt(0, sequence), copy);
      tags.putInt((int) block);
      if (has(V3)) {
        tags.putInt(flags).putInt((int) (block >> 32)).putInt(sum);
      } else {
        tags.putChar((char) (has(V2) ? sum : 0)).putChar((char) flags);
        tags.put(ByteBuffer.allocate(has(WIDE) ? 4 : 0)).put(new byte[has(V2) ? 2 : 0]);
      }
      if (copies.size() == 1) {
        tags.put(uuid());
      }
    }
    copies.add(0, sealed(tags, BLOCK - 4));
    for (ByteBuffer copy : copies) {
      write(at++, copy);
      for (int i = 0; i < BLOCK; i++) {
        mirrored.update(Integer.reverse(copy.get(i)) >>> 24);
      }
    }
    return this;
  }

  HandLog revoke(long... blocks) throws IOException {
    ByteBuffer list = start(5).putInt(16 + blocks.length * (has(WIDE) ? 8 : 4));
    for (long block : blocks) {
      list = has(WIDE) ? list.putLong(block) : list.putInt((int) block);
    }
    write(at++, sealed(list, BLOCK - 4));
    return this;
  }

  HandLog commit() throws IOException {
    ByteBuffer commit = start(2);
    if (has(OLD_SUMS)) {
      // The mirror image of zip's CRC-32, not inverted.
      commit.putInt(0x01040000).putInt(Integer.reverse(~(int) mirrored.getValue()));
    }
    write(at++, sealed(commit, 0x10));
    mirrored.reset();
    sequence++;
    return this;
  }

  ByteBuffer read(int index) throws IOException {
    return block(disk, places[index]);
  }

  void write(int index, ByteBuffer block) throws IOException {
    disk.write(2 * places[index], block.duplicate().clear());
  }

  HandLog spoil(int index, int offset) throws IOException {
    ByteBuffer block = read(index);
    write(index, block.put(offset, (byte) ~block.get(offset)));
    return this;
  }

  private boolean has(int feature) {
    return (features & feature) != 0;
  }

  private ByteBuffer start(int kind) {
    return ByteBuffer.allocate(BLOCK).putInt(MAGIC).putInt(kind).putInt(sequence);
  }

  private ByteBuffer uuid() {
    return header.slice(0x30, 16);
  }

  private ByteBuffer sealed(ByteBuffer block, int field) {
    return has(V2 | V3) ? block.putInt(field, sum(uuid(), block)) : block;
  }

  private static int sum(ByteBuffer... parts) {
    CRC32C sum = new CRC32C();
    for (ByteBuffer part : parts) {
      sum.update(part.duplicate().clear());
    }
    return ~(int) sum.getValue();
  }
}
