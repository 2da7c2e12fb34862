/**
 * The marks by which a volume or a foreign file format shows. They serve guesses and error
 * messages; what a volume really is, the drivers decide. Not exported.
 *
 * <p>It may use {@code hdi.sector}.
 */
@NullMarked
package dev.mintfs.hdi.signature;

import org.jspecify.annotations.NullMarked;
