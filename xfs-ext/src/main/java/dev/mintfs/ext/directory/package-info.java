/**
 * Names and entries. It may use {@code space}, {@code journal} and {@code layout}.
 *
 * <p>A {@code Leaf} is one block of entries, and {@code DirectoryBlocks} reads and stores it, also
 * for a directory that lies in its inode. {@code HashTree} finds the leaf for a name in an indexed
 * directory, and {@code LinearSearch} in any other. {@code Directories} chooses between them, and
 * {@code Namespace} has the operations. {@code Structures} wires a whole volume.
 */
@NullMarked
package dev.mintfs.ext.directory;

import org.jspecify.annotations.NullMarked;
