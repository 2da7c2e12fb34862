/**
 * The JDK's types on a volume: paths, channels, streams, views, watching, URIs and URLs. Not
 * exported.
 *
 * <p>Each belongs to a {@code FileSystemState}, which closes what is still open. The package keeps
 * the JDK's rules, and leaves those of a volume to {@code nio.kernel}, the only one that it may
 * use.
 */
@NullMarked
package dev.mintfs.nio.provider;

import org.jspecify.annotations.NullMarked;
