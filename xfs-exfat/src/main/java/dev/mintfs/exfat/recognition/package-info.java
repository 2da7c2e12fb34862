/**
 * Which boot region to believe, and where the root's tables are. It may use {@code directory},
 * {@code space} and {@code layout}.
 */
@NullMarked
package dev.mintfs.exfat.recognition;

import org.jspecify.annotations.NullMarked;
