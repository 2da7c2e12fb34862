/**
 * The state behind {@link dev.mintfs.hdi.DiskController}: each target's medium, door and motor, and
 * the drive numbers. Not exported.
 *
 * <p>It uses only the front's public types.
 */
@NullMarked
package dev.mintfs.hdi.controller;

import org.jspecify.annotations.NullMarked;
