/**
 * Partition tables: AHDI, MBR and GPT, and what they betray of a dump's sector size and byte order.
 * Not exported.
 *
 * <p>{@code Tables} chooses a scheme's reader, which reports to a {@code TableScan}. {@code
 * TablePlanner} chooses its {@code TableWriter}. The package sees a disk and never a file; it may
 * use {@code hdi.signature} and {@code hdi.sector}.
 */
@NullMarked
package dev.mintfs.hdi.table;

import org.jspecify.annotations.NullMarked;
