/**
 * Disks, and the controller that serves them to the cache.
 *
 * <p>A {@link dev.mintfs.hdi.Disk} is a run of sectors: a {@link dev.mintfs.hdi.ImageFile}, a
 * {@link dev.mintfs.hdi.MemoryDisk}, or a {@link dev.mintfs.hdi.ForwardingDisk} stacked on another.
 * A {@link dev.mintfs.hdi.DiskController} reads each disk's {@link dev.mintfs.hdi.PartitionTable}
 * and offers the disk and its partitions as XHDI drives.
 *
 * <pre>{@code
 * DiskController controller = new DiskController();
 * try (Disk disk = ImageFile.at(Path.of("disk.img")).readOnly(true).open()) {
 *   int drive = controller.attach(disk).drive(1); // the first partition
 * }
 * }</pre>
 *
 * <p>This package is the front. It may use those below it, which do the work on tables, containers
 * and host files.
 */
@NullMarked
package dev.mintfs.hdi;

import org.jspecify.annotations.NullMarked;
