/**
 * The parts that drivers share. They know no format, and a driver takes those that suit it.
 *
 * <ul>
 *   <li>Files: {@link dev.mintfs.parts.FileData} reads and writes through a {@link
 *       dev.mintfs.parts.FileMap}.
 *   <li>Power cuts: {@link dev.mintfs.parts.DirtyFlag} and {@link dev.mintfs.parts.RemovedNames},
 *       on the driver's {@link dev.mintfs.parts.Barriers}.
 *   <li>Space: {@link dev.mintfs.parts.FreeSpace}, and for most formats its {@link
 *       dev.mintfs.parts.Bitmap}.
 *   <li>Directories: {@link dev.mintfs.parts.ByteNames}, and a {@link dev.mintfs.parts.NameIndex}
 *       for each, kept in a {@link dev.mintfs.parts.BoundedCache}.
 *   <li>Relatives of FAT: {@link dev.mintfs.parts.Chain}, {@link dev.mintfs.parts.NodeNumbers},
 *       {@link dev.mintfs.parts.SlotMap}, {@link dev.mintfs.parts.WindowsNames} and {@link
 *       dev.mintfs.parts.DosTime}.
 *   <li>Checks: {@link dev.mintfs.parts.CheckLog}, {@link dev.mintfs.parts.BitmapCheck}, {@link
 *       dev.mintfs.parts.NumberSet} and {@link dev.mintfs.parts.Counters}.
 * </ul>
 *
 * No part marks a unit of metadata or gives a rank. That is left to the driver, which may keep its
 * order by ranks or by a journal. Threads are as in {@link dev.mintfs.xfs.Volume}: what only reads
 * may run in parallel, and a change runs alone.
 */
@NullMarked
package dev.mintfs.parts;

import org.jspecify.annotations.NullMarked;
