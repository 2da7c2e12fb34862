package dev.mintfs.nio.image;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Where an image's undo file may be. */
final class UndoPlaces {
  private static final String ENDING = ".mintfs-undo";

  private UndoPlaces() {}

  /** Returns the places, best first. One beside a device would not outlast a power cut. */
  static List<Path> of(ImageSource source, Settings settings) throws IOException {
    if (settings.undoFile != null) {
      return List.of(settings.undoFile);
    }
    List<Path> places = new ArrayList<>(of(source.path(), settings.offset));
    // An array may have been repaired under the name of any member.
    for (Path member : settings.members) {
      List<Path> more = new ArrayList<>(of(member, 0));
      more.removeIf(place -> places.contains(place) || !Files.exists(place));
      places.addAll(more);
    }
    return places;
  }

  private static List<Path> of(@Nullable Path image, long start) throws IOException {
    if (image == null || !image.getFileSystem().equals(FileSystems.getDefault())) {
      return List.of();
    }
    Path real = image.toRealPath();
    String offset = start == 0 ? "" : "@" + start;
    String key = UUID.nameUUIDFromBytes(real.toString().getBytes(UTF_8)).toString();
    Path aside = stateDirectory().resolve("mintfs").resolve(key + offset + ENDING);
    return Files.isRegularFile(real)
        ? List.of(real.resolveSibling(real.getFileName() + offset + ENDING), aside)
        : List.of(aside);
  }

  private static Path stateDirectory() {
    Map<String, String> environment = System.getenv();
    String given = environment.getOrDefault("XDG_STATE_HOME", "");
    return given.startsWith("/")
        ? Path.of(given)
        : Path.of(
            environment.getOrDefault("HOME", System.getProperty("user.home", "")),
            ".local",
            "state");
  }
}
