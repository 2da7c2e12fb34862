/**
 * The on-disk structures, and the way to their blocks. It uses no other package of the driver.
 *
 * <p>{@code VolumeIo} shows each block in its newest state: from the {@code Draft} of changes that
 * the cache must not have yet, from the {@code LoggedBlocks} of a journal that awaits its replay,
 * or from the cache. {@code WriteOrder} has the ranks for a volume without a journal.
 */
@NullMarked
package dev.mintfs.ext.layout;

import org.jspecify.annotations.NullMarked;
