package dev.mintfs.xhdi;

/**
 * One stay of a medium in a device.
 *
 * @param target the device
 * @param serial differs after every change of medium
 */
public record Medium(Target target, long serial) {}
