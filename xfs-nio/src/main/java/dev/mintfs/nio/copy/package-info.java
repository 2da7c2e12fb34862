/**
 * Files and trees into, out of and between volumes. Not exported.
 *
 * <p>{@code TreeCopier} starts an {@code Import} or an {@code Export}, and a {@code FileTransfer}
 * is one copy or move of the JDK's. {@code Placement} keeps a failure from leaving half a file.
 * Only the classes named {@code Host...} know what a host can store. {@code TarImport} and {@code
 * TarExport} have a tar file in the host's place. The package may use {@code nio.tar}, {@code
 * nio.provider} and {@code nio.kernel}.
 */
@NullMarked
package dev.mintfs.nio.copy;

import org.jspecify.annotations.NullMarked;
