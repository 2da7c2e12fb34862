/**
 * The block cache behind {@link dev.mintfs.bio.Bio}. Start at {@link dev.mintfs.cache.BlockCache}.
 *
 * <p>Inside, a {@code HeldDrive} has a hash table ({@code UnitTable}), an index by position ({@code
 * Overlaps}) and a {@code WriteQueue}, which its {@code WriteBack} empties. All drives draw on one
 * {@code UnitPool}. The {@code Loader} serves misses, {@code LargeTransfers} moves runs of blocks,
 * and {@code ReadAhead} and the {@code LazyWriter} work in the background. The pool asks a policy
 * from {@code cache.replacement} what to evict.
 *
 * <h2>Rules of access</h2>
 *
 * <ol>
 *   <li>A hit takes no lock. It finds the unit in the table, stores the unit's serial in its
 *       thread's pin, and then checks that the unit is ready. Eviction works the other way round:
 *       it makes the unit not ready, and then checks pins and locks. All of these are volatile, so
 *       at least one side sees the other and gives way.
 *   <li>The pool's monitor guards every other field of units, changes, tables, queues and policies,
 *       on all drives. It is never held during a transfer or flush.
 *   <li>A drive's writer lock is held while anything writes to its device, so that writes arrive in
 *       the order in which they were decided. It is taken before the pool's monitor, and no thread
 *       holds two.
 *   <li>Write-back never reads a unit's own bytes, which a driver may be changing, but the copy
 *       made when it was marked.
 *   <li>Neither a unit nor its array is ever used for another block.
 * </ol>
 */
@NullMarked
package dev.mintfs.cache;

import org.jspecify.annotations.NullMarked;
