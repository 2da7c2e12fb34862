/** The block cache interface that every driver uses. Start at {@link dev.mintfs.bio.Bio}. */
@NullMarked
package dev.mintfs.bio;

import org.jspecify.annotations.NullMarked;
