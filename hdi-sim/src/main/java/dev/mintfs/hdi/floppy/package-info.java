/**
 * Floppy images that are only read: DIM, STX and IMD. Not exported. The package may use {@code
 * hdi.host}, {@code hdi.signature} and {@code hdi.sector}.
 */
@NullMarked
package dev.mintfs.hdi.floppy;

import org.jspecify.annotations.NullMarked;
