/** The structures on the disk, and the order of changes. It uses no other package. */
@NullMarked
package dev.mintfs.exfat.layout;

import org.jspecify.annotations.NullMarked;
