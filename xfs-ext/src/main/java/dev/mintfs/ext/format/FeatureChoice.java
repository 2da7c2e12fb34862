package dev.mintfs.ext.format;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.ext.layout.FeatureFlag;
import dev.mintfs.ext.layout.Geometry;
import dev.mintfs.xfs.Options;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** The features of a new volume: those of its type, as mke2fs has them, and the user's changes. */
final class FeatureChoice {
  private FeatureChoice() {}

  static Set<FeatureFlag> of(String type, Options options, int inodeSize) throws MintException {
    Set<FeatureFlag> features =
        EnumSet.of(
            FeatureFlag.SPARSE_SUPER,
            FeatureFlag.LARGE_FILE,
            FeatureFlag.FILETYPE,
            FeatureFlag.RESIZE_INODE,
            FeatureFlag.DIR_INDEX,
            FeatureFlag.EXT_ATTR);
    if (!type.equals("ext2")) {
      features.add(FeatureFlag.HAS_JOURNAL);
    }
    if (type.equals("ext4")) {
      Collections.addAll(
          features,
          FeatureFlag.EXTENT,
          FeatureFlag.HUGE_FILE,
          FeatureFlag.FLEX_BG,
          FeatureFlag.METADATA_CSUM,
          FeatureFlag.BITS_64,
          FeatureFlag.DIR_NLINK,
          FeatureFlag.EXTRA_ISIZE);
    }
    Set<FeatureFlag> asked = EnumSet.noneOf(FeatureFlag.class);
    for (String word : words(options)) {
      if (word.startsWith("^")) {
        features.remove(named(word.substring(1), false));
      } else if (!word.isEmpty()) {
        features.add(named(word, true));
        asked.add(named(word, true));
      }
    }
    FeatureFlag[][] needs = {
      {FeatureFlag.BITS_64, FeatureFlag.EXTENT},
      {FeatureFlag.RESIZE_INODE, FeatureFlag.SPARSE_SUPER},
      {FeatureFlag.RESIZE_INODE, FeatureFlag.LARGE_FILE},
      {FeatureFlag.METADATA_CSUM_SEED, FeatureFlag.METADATA_CSUM},
      {FeatureFlag.ORPHAN_FILE, FeatureFlag.HAS_JOURNAL},
      {FeatureFlag.INLINE_DATA, FeatureFlag.EXT_ATTR}
    };
    for (FeatureFlag[] pair : needs) {
      dropIf(!features.contains(pair[1]), pair[0], "needs " + pair[1], features, asked);
    }
    dropIf(
        features.contains(FeatureFlag.META_BG),
        FeatureFlag.RESIZE_INODE,
        "does not go with meta_bg",
        features,
        asked);
    dropIf(
        inodeSize == Geometry.OLD_INODE_SIZE,
        FeatureFlag.INLINE_DATA,
        "needs inodes of 256 bytes or more",
        features,
        asked);
    if (features.contains(FeatureFlag.METADATA_CSUM)) {
      features.remove(FeatureFlag.UNINIT_BG); // It is included.
    }
    return features;
  }

  /** Returns whether a journal is asked for by name. Without one, ext3 would be ext2. */
  static boolean insistsOnJournal(String type, Options options) throws MintException {
    for (String word : words(options)) {
      FeatureFlag feature = word.isEmpty() || word.startsWith("^") ? null : named(word, true);
      if (feature == FeatureFlag.HAS_JOURNAL || feature == FeatureFlag.ORPHAN_FILE) {
        return true;
      }
    }
    return type.equals("ext3");
  }

  private static String[] words(Options options) {
    return options.text("features").orElse("").replace(' ', ',').split(",", -1);
  }

  /** A feature of the type gives way, and one that the user has named is an error. */
  private static void dropIf(
      boolean conflict,
      FeatureFlag feature,
      String why,
      Set<FeatureFlag> features,
      Set<FeatureFlag> asked)
      throws MintException {
    if (conflict && features.remove(feature) && asked.contains(feature)) {
      throw new MintException(ErrorCode.EINVAL, "the feature " + feature + " " + why);
    }
  }

  private static FeatureFlag named(String name, boolean adding) throws MintException {
    List<String> choices = new ArrayList<>();
    for (FeatureFlag feature : FeatureFlag.values()) {
      boolean possible = feature.support == FeatureFlag.Support.FORMAT;
      if ((possible || !adding)
          && feature.toString().equalsIgnoreCase(name.equals("extents") ? "extent" : name)) {
        return feature;
      }
      if (possible) {
        choices.add(feature.toString());
      }
    }
    throw new MintException(
        ErrorCode.EINVAL,
        "cannot format with the feature '" + name + "': choose from " + String.join(", ", choices));
  }
}
