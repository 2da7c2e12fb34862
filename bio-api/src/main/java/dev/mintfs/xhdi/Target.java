package dev.mintfs.xhdi;

/**
 * The address of a device.
 *
 * @param major the bus and the place on it
 * @param minor the unit at that place
 */
public record Target(int major, int minor) {
  @Override
  public String toString() {
    return major + "." + minor;
  }
}
