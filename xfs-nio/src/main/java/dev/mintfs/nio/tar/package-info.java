/**
 * Tar files: ustar, GNU and pax. Not exported, and loaded only when one is used.
 *
 * <p>{@code TarTree} is what a whole archive holds, from the members that {@code TarReader} finds
 * in a {@code TarSource}. {@code TarWriter} is the way back. The package may use {@code
 * nio.kernel}.
 *
 * <p>Commons Compress reads and writes the headers. Its streams are of no use here: they take pax
 * values for UTF-8, which spoils names in other encodings and binary attributes such as {@code
 * security.capability}; they take a cut header for the end; and they write no holes. So text is
 * kept as bytes, one to a char, until {@code TarNames} spells it.
 */
@NullMarked
package dev.mintfs.nio.tar;

import org.jspecify.annotations.NullMarked;
