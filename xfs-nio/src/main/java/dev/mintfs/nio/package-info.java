/**
 * Disk images as {@link java.nio.file.FileSystem}s. Start at {@link dev.mintfs.nio.MintImage}.
 *
 * <p>This package is the front of the kernel that drivers are written against. It may use those
 * below it, which do the work on images, copies, paths and the mounted volume.
 */
@NullMarked
package dev.mintfs.nio;

import org.jspecify.annotations.NullMarked;
