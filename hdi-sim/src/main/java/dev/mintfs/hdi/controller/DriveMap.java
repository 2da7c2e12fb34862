package dev.mintfs.hdi.controller;

import dev.mintfs.hdi.Partition;
import dev.mintfs.xhdi.DriveInfo;
import dev.mintfs.xhdi.Medium;
import dev.mintfs.xhdi.XhdiError;
import dev.mintfs.xhdi.XhdiException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Which drive number stands for which partition of which device. Not thread-safe.
 *
 * <p>A device keeps its numbers until it is detached, even those that its present medium has no
 * partition for: a cache may still hold them.
 */
public final class DriveMap {
  private final BitSet taken = new BitSet();
  private final Map<Integer, TargetDevice> owners = new HashMap<>();

  /** Each device's drives by partition number, the whole disk first. */
  private final Map<TargetDevice, List<Integer>> drives = new HashMap<>();

  /** Gives a number to each partition of the device's medium that has none yet. */
  public void assign(TargetDevice device) {
    List<Integer> numbers = drives.getOrDefault(device, new ArrayList<>());
    drives.put(device, numbers);
    while (numbers.size() < inUse(device)) {
      int drive = taken.nextClearBit(0);
      taken.set(drive);
      owners.put(drive, device);
      numbers.add(drive);
    }
  }

  public void free(TargetDevice device) {
    for (int drive : numbers(device)) {
      taken.clear(drive);
      owners.remove(drive);
    }
    drives.remove(device);
  }

  public int drive(TargetDevice device, int partition) {
    return numbers(device).get(Objects.checkIndex(partition, inUse(device)));
  }

  public BitSet served() {
    BitSet served = new BitSet();
    for (TargetDevice device : drives.keySet()) {
      for (int drive : numbers(device).subList(0, inUse(device))) {
        served.set(drive);
      }
    }
    return served;
  }

  public DriveInfo describe(int drive) throws XhdiException {
    TargetDevice device = owners.get(drive);
    int number = device == null ? 0 : numbers(device).indexOf(drive);
    if (device == null || number >= inUse(device)) {
      throw new XhdiException(XhdiError.INVALID_DRIVE, "there is no drive " + drive);
    }
    TargetDevice.Stay stay = device.loaded();
    Medium medium = new Medium(device.target(), stay.serial());
    if (number == 0) {
      return new DriveInfo(medium, 0, stay.disk().sectors(), "");
    }
    Partition partition = stay.table().partitions().get(number - 1);
    return new DriveInfo(medium, partition.start(), partition.sectors(), partition.id());
  }

  private List<Integer> numbers(TargetDevice device) {
    List<Integer> numbers = drives.get(device);
    if (numbers == null) {
      throw new IllegalStateException("device " + device.target() + " is detached");
    }
    return numbers;
  }

  private static int inUse(TargetDevice device) {
    return 1 + device.stay().table().partitions().size();
  }
}
