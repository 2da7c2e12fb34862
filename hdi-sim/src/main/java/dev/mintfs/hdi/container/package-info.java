/**
 * The formats that wrap a disk's bytes, containers and compressors alike. Not exported.
 *
 * <p>A new one needs a {@code ContainerFormat}, a constant in {@link dev.mintfs.hdi.Container} or
 * {@link dev.mintfs.hdi.Packing}, and its signature in {@code Containers}. A compressor extends
 * {@code CompressedFormat}. The package may use {@code hdi.virtual}, {@code hdi.floppy}, {@code
 * hdi.host}, {@code hdi.signature} and {@code hdi.sector}.
 */
@NullMarked
package dev.mintfs.hdi.container;

import org.jspecify.annotations.NullMarked;
