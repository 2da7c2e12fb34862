package dev.mintfs.testkit.trial;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mintfs.xfs.Feature;
import java.net.URI;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.DynamicTest;

/** Collects the tests that apply to a subject. */
public final class Cases {
  public final Subject subject;
  public final List<DynamicTest> tests = new ArrayList<>();

  /** Work on a new volume. */
  public interface Scenario {
    void run(Sandbox box) throws Exception;
  }

  public Cases(Subject subject) {
    this.subject = subject;
  }

  /** Adds a test, if the volume has all of the features. */
  public void add(String name, Trial.Body body, Feature... needed) {
    for (Feature feature : needed) {
      if (!subject.has(feature)) {
        return;
      }
    }
    // Maven names a test by its number in the factory method, unless it has a source of its own.
    URI source = URI.create("xfs-testkit:" + URLEncoder.encode(name, UTF_8));
    tests.add(DynamicTest.dynamicTest(name, source, () -> Trial.run(subject, name, body)));
  }

  /** Adds a test that changes a new volume, whose result must also survive a remount. */
  public void addChange(String name, Scenario scenario, Feature... needed) {
    if (subject.writable) {
      add(name, trial -> trial.onFreshVolume(fs -> scenario.run(new Sandbox(trial, fs))), needed);
    }
  }
}
