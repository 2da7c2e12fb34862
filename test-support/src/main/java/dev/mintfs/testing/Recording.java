package dev.mintfs.testing;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.US_ASCII;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;

/** A floppy's tracks, to be spoiled and then encoded as the formats' descriptions have it. */
public final class Recording {
  public enum State {
    GOOD(0, 1),
    DELETED(0x20, 3),
    SLOW(0x01, 1),
    BAD(0x08, 5),
    FUZZY(0x80, 7),
    UNREAD(0x10, 0);

    final int stxStatus;
    final int imdType;

    State(int stxStatus, int imdType) {
      this.stxStatus = stxStatus;
      this.imdType = imdType;
    }
  }

  @SuppressWarnings("ArrayRecordComponent")
  public record Found(int cylinder, int number, byte[] data, State state) {}

  public record Track(int cylinder, int side, List<Found> sectors) {}

  public final List<Track> tracks = new ArrayList<>();

  /** The sectors of each track are out of order. */
  public Recording(byte[] disk, int sides, int perTrack) {
    for (int at = 0, index = 0; at < disk.length; index++) {
      List<Found> sectors = new ArrayList<>();
      for (int number = 1; number <= perTrack; number++, at += 512) {
        byte[] data = Arrays.copyOfRange(disk, at, at + 512);
        sectors.add(new Found(index / sides, number, data, State.GOOD));
      }
      Collections.rotate(sectors, 2);
      tracks.add(new Track(index / sides, index % sides, sectors));
    }
  }

  /** Returns noise with a FAT boot sector, whose last sector is one byte repeated. */
  public static byte[] volume(int cylinders, int sides, int perTrack) {
    byte[] disk = new byte[cylinders * sides * perTrack * 512];
    new Random(3).nextBytes(disk);
    Arrays.fill(disk, disk.length - 512, disk.length, (byte) 0xE5);
    ByteBuffer boot = ByteBuffer.wrap(disk).order(LITTLE_ENDIAN).position(11);
    boot.putChar((char) 512).put((byte) 1).putChar((char) 1).put((byte) 1).putChar((char) 16);
    boot.putChar((char) (disk.length / 512)).put((byte) 0xF9).putChar((char) 1);
    boot.putChar((char) perTrack).putChar((char) sides);
    return disk;
  }

  public static byte[] dim(byte[] data, int cylinders, int sides, int perTrack, boolean usedOnly) {
    return ByteBuffer.allocate(32 + data.length)
        .putChar(0, (char) 0x4242)
        .put(3, (byte) (usedOnly ? 1 : 0))
        .put(6, (byte) (sides - 1))
        .put(8, (byte) perTrack)
        .put(12, (byte) (cylinders - 1))
        .put(32, data)
        .array();
  }

  public void mark(int track, int number, State state) {
    tracks
        .get(track)
        .sectors
        .replaceAll(
            old -> old.number == number ? new Found(old.cylinder, number, old.data, state) : old);
  }

  /** Every track has descriptors, a mask, and an image of the track before its sectors. */
  public byte[] stx() {
    ByteBuffer out = ByteBuffer.allocate(1 << 20).order(LITTLE_ENDIAN);
    out.put("RSY\0\3\0\1\0\0\0".getBytes(US_ASCII)).put((byte) tracks.size()).position(16);
    for (Track track : tracks) {
      int start = out.position();
      out.putInt(0).putInt(8).putChar((char) track.sectors.size()).putChar((char) 0x61);
      out.putChar((char) 6250).putChar((char) (track.cylinder | track.side << 7));
      int offset = 12;
      for (Found sector : track.sectors) {
        out.putInt(offset).putInt(0).put((byte) sector.cylinder).put((byte) track.side);
        out.put((byte) sector.number).put(sizeCode(sector)).putChar('\0');
        out.putChar((char) sector.state.stxStatus);
        offset += sector.data.length;
      }
      out.putLong(-1).putChar((char) 10).put(new byte[10]);
      track.sectors.forEach(sector -> out.put(sector.data));
      out.putInt(start, out.position() - start);
    }
    return Arrays.copyOf(out.array(), out.position());
  }

  /** Every track has all three optional maps. */
  public byte[] imd() {
    ByteBuffer out = ByteBuffer.allocate(1 << 20).order(LITTLE_ENDIAN);
    out.put("IMD 1.18: 01/01/2000 00:00:00\r\nA note\032".getBytes(US_ASCII));
    for (Track track : tracks) {
      out.put((byte) 5).put((byte) track.cylinder).put((byte) (track.side | 0xC0));
      out.put((byte) track.sectors.size()).put((byte) 0xFF);
      track.sectors.forEach(sector -> out.put((byte) sector.number));
      track.sectors.forEach(sector -> out.put((byte) sector.cylinder));
      track.sectors.forEach(sector -> out.put((byte) track.side));
      track.sectors.forEach(sector -> out.putChar((char) sector.data.length));
      for (Found sector : track.sectors) {
        byte[] data = sector.data;
        int type = sector.state.imdType;
        if (type == 0) {
          out.put((byte) 0);
        } else if (Arrays.equals(data, 1, data.length, data, 0, data.length - 1)) {
          out.put((byte) (type + 1)).put(data[0]);
        } else {
          out.put((byte) type).put(data);
        }
      }
    }
    return Arrays.copyOf(out.array(), out.position());
  }

  private static byte sizeCode(Found sector) {
    return (byte) Integer.numberOfTrailingZeros(sector.data.length / 128);
  }
}
