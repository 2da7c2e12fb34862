/** The disk interface below the cache. Start at {@link dev.mintfs.xhdi.Xhdi}. */
@NullMarked
package dev.mintfs.xhdi;

import org.jspecify.annotations.NullMarked;
