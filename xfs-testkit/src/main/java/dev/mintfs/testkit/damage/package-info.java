/**
 * Tests on damaged volumes. Not exported.
 *
 * <p>{@code Fuzz} wants only a prompt error from a {@code Walk} over what the {@code Mutator}
 * makes. {@code DamageCampaign} counts the files that survive the {@code Spoiler} and a repair. The
 * package may use {@code testkit.model}, {@code testkit.trial} and {@code testkit.watch}.
 */
@NullMarked
package dev.mintfs.testkit.damage;

import org.jspecify.annotations.NullMarked;
