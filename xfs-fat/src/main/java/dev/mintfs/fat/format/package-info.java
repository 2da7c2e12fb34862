/**
 * Makes empty volumes: the {@code Formatter} writes what the {@code FormatPlan} chooses. It may use
 * {@code directory}, {@code space} and {@code layout}.
 */
@NullMarked
package dev.mintfs.fat.format;

import org.jspecify.annotations.NullMarked;
