package dev.mintfs.testkit;

import dev.mintfs.hdi.MemoryDisk;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a {@link TestVolume} has been told. It has either a type or a prepared disk. */
record VolumeRecipe(
    @Nullable String type,
    long size,
    @Nullable MemoryDisk prepared,
    Map<String, String> options,
    Map<String, byte[]> files,
    TestVolume.@Nullable Fsck fsck) {}
