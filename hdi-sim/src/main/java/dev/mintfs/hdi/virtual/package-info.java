/**
 * The disks of virtual machines, qcow2 and VHD: read in place through their tables, and written
 * whole. Not exported. The package may use {@code hdi.host} and {@code hdi.sector}.
 */
@NullMarked
package dev.mintfs.hdi.virtual;

import org.jspecify.annotations.NullMarked;
