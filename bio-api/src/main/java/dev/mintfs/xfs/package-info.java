/**
 * What a file system driver implements, {@link dev.mintfs.xfs.Xfs} and {@link
 * dev.mintfs.xfs.Volume}, and the few types that all drivers share.
 */
@NullMarked
package dev.mintfs.xfs;

import org.jspecify.annotations.NullMarked;
