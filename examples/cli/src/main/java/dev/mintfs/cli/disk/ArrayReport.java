package dev.mintfs.cli.disk;

import static dev.mintfs.cli.disk.InfoReport.field;

import dev.mintfs.cli.frame.Errors;
import dev.mintfs.cli.frame.Output;
import dev.mintfs.hdi.array.ArrayStatus;
import dev.mintfs.xfs.Sizes;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;

/** The state of an array, for people or as JSON. */
final class ArrayReport {
  private ArrayReport() {}

  static Map<String, Object> json(ArrayStatus array) {
    Map<String, Object> json = new LinkedHashMap<>();
    json.put("uuid", array.uuid());
    json.put("name", array.name());
    json.put("level", array.level());
    json.put("version", array.version());
    json.put("chunk", array.chunk());
    json.put("size", array.sizeInBytes());
    json.put("state", state(array));
    json.put("members", array.members());
    json.put("missing", array.missing());
    array.refusal().ifPresent(refusal -> json.put("problem", Errors.inOwnWords(refusal)));
    json.put("devices", array.devices().stream().map(ArrayReport::json).toList());
    return json;
  }

  private static Map<String, Object> json(ArrayStatus.Device device) {
    Map<String, Object> json = new LinkedHashMap<>();
    json.put("name", device.name());
    device.role().ifPresent(role -> json.put("role", role));
    device.problem().ifPresent(problem -> json.put("problem", problem));
    return json;
  }

  static void print(ArrayStatus array, Output out) throws IOException {
    field(out, "Array", array.level() + (array.name().isEmpty() ? "" : " '" + array.name() + "'"));
    field(out, "UUID", array.uuid());
    field(out, "Superblock", array.version());
    field(out, "Chunk", array.chunk() == 0 ? "" : Sizes.format(array.chunk()));
    field(out, "Array size", array.sizeInBytes() == 0 ? "" : Sizes.format(array.sizeInBytes()));
    field(out, "State", state(array));
    field(out, "Members", array.members() + ", " + array.missing() + " missing");
    for (ArrayStatus.Device device : array.devices()) {
      boolean used = device.role().isPresent();
      field(out, used ? "Member " + device.role().getAsInt() : "Left out", device.toString());
    }
    field(out, "Problem", Errors.inOwnWords(array.refusal().orElse("")));
  }

  private static String state(ArrayStatus array) {
    if (array.refusal().isPresent()) {
      return "unreadable";
    }
    return (array.isDirty() ? "dirty" : "clean") + (array.missing() > 0 ? ", degraded" : "");
  }
}
