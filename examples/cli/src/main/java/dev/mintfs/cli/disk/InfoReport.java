package dev.mintfs.cli.disk;

import dev.mintfs.cli.frame.Output;
import dev.mintfs.hdi.PartitionTable.Scheme;
import dev.mintfs.hdi.array.ArrayStatus;
import dev.mintfs.nio.ImageInfo;
import dev.mintfs.nio.VolumeInfo;
import dev.mintfs.xfs.BootCode;
import dev.mintfs.xfs.Sizes;
import dev.mintfs.xfs.Space;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** What {@code info} prints, for people or as JSON. */
final class InfoReport {
  private static final int KEY_WIDTH = 22;

  private final String name;
  private final ImageInfo image;
  private final List<Section> sections = new ArrayList<>();

  InfoReport(String name, ImageInfo image) {
    this.name = name;
    this.image = image;
  }

  void add(VolumeInfo volume, @Nullable SpaceMap map) {
    sections.add(new Section(volume, map));
  }

  Map<String, Object> json() {
    Map<String, Object> json = new LinkedHashMap<>();
    json.put("image", name);
    json.put("container", image.description());
    json.put("size", image.sizeInBytes());
    json.put("sectorSize", image.sectorSize());
    json.put("partitionTable", scheme());
    image.tableDamage().ifPresent(problem -> json.put("problem", problem));
    image.bootCode().ifPresent(code -> json.put("bootCode", json(code)));
    if (!image.arrays().isEmpty()) {
      json.put("arrays", image.arrays().stream().map(ArrayReport::json).toList());
    }
    json.put("volumes", sections.stream().map(InfoReport::json).toList());
    return json;
  }

  private static Map<String, Object> json(Section section) {
    VolumeInfo volume = section.volume();
    Map<String, Object> json = new LinkedHashMap<>();
    json.put("partition", volume.partition());
    if (volume.linuxNumber() > 0) {
      json.put("linuxNumber", volume.linuxNumber());
    }
    json.put("id", volume.id());
    json.put("start", volume.offset());
    json.put("size", volume.sizeInBytes());
    volume.type().ifPresent(type -> json.put("type", type));
    volume.problem().ifPresent(problem -> json.put("problem", problem));
    json.put("label", volume.label());
    if (volume.space().isPresent()) {
      Space space = volume.space().get();
      json.put("totalBytes", space.totalBytes());
      json.put("freeBytes", space.freeBytes());
      if (space.totalNodes() > 0) {
        json.put("totalNodes", space.totalNodes());
        json.put("freeNodes", space.freeNodes());
      }
    }
    volume.bootCode().ifPresent(code -> json.put("bootCode", json(code)));
    json.put("details", volume.details());
    if (section.map() != null) {
      json.put("map", section.map().rows());
    }
    return json;
  }

  private static Map<String, Object> json(BootCode code) {
    return new TreeMap<>(Map.of("present", code.isPresent(), "runs", code.wouldRun()));
  }

  void print(Output out) throws IOException {
    field(out, "Image", name);
    field(out, "Container", image.description());
    field(out, "Size", Sizes.format(image.sizeInBytes()) + " in sectors of " + image.sectorSize());
    field(out, "Partition table", scheme());
    field(out, "Problem", image.tableDamage().orElse(""));
    print(image.bootCode(), out);
    for (ArrayStatus array : image.arrays()) {
      out.line("");
      ArrayReport.print(array, out);
    }
    for (Section section : sections) {
      out.line("");
      print(section.volume(), out);
      if (section.map() != null) {
        out.line("");
        section.map().print(out);
      }
    }
  }

  private void print(VolumeInfo volume, Output out) throws IOException {
    if (volume.partition() > 0) {
      String place =
          Sizes.format(volume.sizeInBytes()) + " at sector " + volume.offset() / image.sectorSize();
      field(out, "Partition " + volume.partition(), place + ", id " + volume.id());
      int linux = volume.linuxNumber();
      field(out, "Number in Linux", linux > 0 ? Integer.toString(linux) : "none");
    }
    field(out, "Format", volume.type().orElse(""));
    field(out, "Problem", volume.problem().orElse(""));
    field(out, "Label", volume.label());
    if (volume.space().isPresent()) {
      Space space = volume.space().get();
      String free = Sizes.format(space.freeBytes()) + " of " + Sizes.format(space.totalBytes());
      field(out, "Free", free + " (" + space.freeBytes() + " bytes)");
      if (space.totalNodes() > 0) {
        field(out, "Free inodes", space.freeNodes() + " of " + space.totalNodes());
      }
    }
    print(volume.bootCode(), out);
    for (Map.Entry<String, Object> detail : volume.details().entrySet()) {
      Object value = detail.getValue();
      String text = value instanceof Boolean yes ? (yes ? "yes" : "no") : value.toString();
      field(out, inWords(detail.getKey()), text);
    }
  }

  private static void print(Optional<BootCode> code, Output out) throws IOException {
    field(out, "Boot code", code.isPresent() ? Boot.describe(code.get()) : "");
  }

  static void field(Output out, String key, String value) throws IOException {
    if (!value.isEmpty()) {
      out.line(key + ":" + " ".repeat(Math.max(1, KEY_WIDTH - key.length())) + value);
    }
  }

  /** Turns {@code fatCopies} into {@code FAT copies}. */
  private static String inWords(String key) {
    List<String> words = new ArrayList<>();
    for (String word : key.split("(?=[A-Z])", -1)) {
      boolean abbreviation = word.matches("(?i)fat|oem|tos|id|uuid");
      words.add(abbreviation ? word.toUpperCase(Locale.ROOT) : word.toLowerCase(Locale.ROOT));
    }
    String text = String.join(" ", words).replaceAll("\\bfats\\b", "FATs");
    return text.isEmpty() ? text : Character.toUpperCase(text.charAt(0)) + text.substring(1);
  }

  private String scheme() {
    return image.scheme() == Scheme.NONE ? "none" : image.scheme().name();
  }

  private record Section(VolumeInfo volume, @Nullable SpaceMap map) {}
}
