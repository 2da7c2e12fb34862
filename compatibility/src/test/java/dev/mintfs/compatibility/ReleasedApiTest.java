package dev.mintfs.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

final class ReleasedApiTest {
  @ParameterizedTest
  @FieldSource("dev.mintfs.compatibility.Release#LIBRARIES")
  void libraryKeepsAllThatItExported(String library, @TempDir Path temp) throws IOException {
    List<Path> released = new ArrayList<>();
    for (String each : Release.LIBRARIES) {
      released.add(Release.jar(each));
    }
    // Under mvn test there are classes, but no jars or stale ones.
    Path jar = temp.resolve("present.jar");
    Jdk.run("jar", "cf", jar, "-C", Release.CHECKOUT.resolve(library + "/target/classes"), ".");
    assertThat(ApiBreaks.between(Release.jar(library), released, jar)).isEmpty();
  }
}
