package dev.mintfs.xhdi;

/**
 * Where a drive is.
 *
 * @param medium the medium that holds it
 * @param start its first sector
 * @param size its length in sectors according to the partition table, which a cut image may not
 *     have in full
 * @param id the partition's type: three characters from an AHDI table ({@code GEM}), {@code 0x} and
 *     two upper-case digits from an MBR ({@code 0x0C}), an upper-case GUID from a GPT, {@code
 *     PC98-} and two digits from a PC-98, {@code X68K} from an X68000, or empty for a whole disk
 */
public record DriveInfo(Medium medium, long start, long size, String id) {}
