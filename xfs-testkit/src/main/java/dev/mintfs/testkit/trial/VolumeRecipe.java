package dev.mintfs.testkit.trial;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.testkit.TestVolume;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link TestVolume} has been told. It has either a type or a prepared disk, which is padded
 * to whole sectors.
 */
public record VolumeRecipe(
    @Nullable String type,
    long size,
    @Nullable MemoryDisk prepared,
    Map<String, String> options,
    Map<String, byte[]> files,
    TestVolume.@Nullable Fsck fsck,
    boolean signed) {}
