package dev.mintfs.testkit;

import dev.mintfs.testkit.behaviour.AttributeBehaviour;
import dev.mintfs.testkit.behaviour.CacheUse;
import dev.mintfs.testkit.behaviour.FileBehaviour;
import dev.mintfs.testkit.behaviour.FullDisk;
import dev.mintfs.testkit.behaviour.MapBehaviour;
import dev.mintfs.testkit.behaviour.NameBehaviour;
import dev.mintfs.testkit.behaviour.ReadBehaviour;
import dev.mintfs.testkit.behaviour.ThreadBehaviour;
import dev.mintfs.testkit.behaviour.XattrBehaviour;
import dev.mintfs.testkit.cuts.IoErrors;
import dev.mintfs.testkit.cuts.PowerCuts;
import dev.mintfs.testkit.damage.DamageCampaign;
import dev.mintfs.testkit.damage.Fuzz;
import dev.mintfs.testkit.model.RandomOperations;
import dev.mintfs.testkit.trial.Cases;
import dev.mintfs.testkit.trial.Subject;
import dev.mintfs.xfs.Xfs;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.TestInstance;

/**
 * The tests that every driver should pass. Extend it once for each variant of a format.
 *
 * <pre>{@code
 * class BfsTest extends XfsConformance {
 *   protected Xfs driver() {
 *     return new Bfs();
 *   }
 * }
 * }</pre>
 *
 * <p>The volume's {@link dev.mintfs.xfs.Capabilities} choose the tests; one that does not apply is
 * not generated. If the driver implements {@link Xfs#check}, that must be content after each test.
 *
 * <p>In all of them the driver is held to the rules of {@link dev.mintfs.bio.Bio}. A change that is
 * not marked, a unit used too late, a lock that outlives a call, a unit still resident after
 * unmounting and a write from a call that should only read each fail with the driver's source line.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
public abstract class XfsConformance {
  private @Nullable Subject subject;

  /** For subclasses. */
  protected XfsConformance() {}

  /** Returns the driver to test. */
  protected abstract Xfs driver();

  /** Returns the volume to test on; by default 1 MiB of the first type that the driver formats. */
  protected TestVolume volume() throws IOException {
    List<String> types = driver().formatTypes();
    if (types.isEmpty()) {
      throw new IllegalStateException(
          "the driver cannot format: override volume() and return TestVolume.prepared(image)");
    }
    return TestVolume.formatted(types.get(0), 1 << 20);
  }

  /** Returns how long the seeded tests run. */
  protected Effort effort() {
    return Effort.standard();
  }

  /**
   * Returns whether it is ranks that take the driver through a power cut, as by default. The kit
   * then shows that its cuts can do harm, by making them on revision 2 as well. A driver that
   * orders its writes by syncing between them returns false.
   */
  protected boolean reliesOnRanks() {
    return true;
  }

  /**
   * Returns whether the driver promises more of names than {@link
   * dev.mintfs.xfs.Feature#SURVIVES_POWER_CUT} does; by default it does not. After a cut, no file
   * may then show under a name that it never had, such as the short form of a long one. And a file
   * that had a name at every moment must have one, also if it was linked and not renamed.
   */
  protected boolean keepsNamesExact() {
    return false;
  }

  /**
   * Returns the {@linkplain dev.mintfs.xfs.Fault#kind kinds of fault} by which a volume shows that
   * it was not unmounted, such as that of a dirty flag; by default none. If there are any, a cut
   * that leaves a fault must leave one of these too.
   */
  protected Set<String> signsOfACut() {
    return Set.of();
  }

  /** Tests files, names, directories, links and attributes. */
  @TestFactory
  public final List<DynamicTest> behaviour() throws IOException {
    return tests(
        cases -> {
          FileBehaviour.addTo(cases);
          NameBehaviour.addTo(cases);
          AttributeBehaviour.addTo(cases);
          XattrBehaviour.addTo(cases);
        });
  }

  /** Tests probing and reading, which must write nothing. */
  @TestFactory
  public final List<DynamicTest> reading() throws IOException {
    return tests(
        cases -> {
          ReadBehaviour.addTo(cases);
          MapBehaviour.addTo(cases);
        });
  }

  /** Compares seeded operations with Jimfs. A failure gives its seed and a short sequence. */
  @TestFactory
  public final List<DynamicTest> randomOperations() throws IOException {
    return tests(RandomOperations::addTo);
  }

  /** Uses one volume from eight threads. */
  @TestFactory
  public final List<DynamicTest> threads() throws IOException {
    return tests(ThreadBehaviour::addTo);
  }

  /** Runs out of blocks and of names. */
  @TestFactory
  public final List<DynamicTest> fullDisk() throws IOException {
    return tests(FullDisk::addTo);
  }

  /** Runs on a 100 KiB cache, in write-through mode, and on each revision of the cache. */
  @TestFactory
  public final List<DynamicTest> caches() throws IOException {
    return tests(CacheUse::addTo);
  }

  /** Fails each transfer of a workload in turn. */
  @TestFactory
  public final List<DynamicTest> ioErrors() throws IOException {
    return tests(IoErrors::addTo);
  }

  /**
   * Cuts the power throughout directed and seeded workloads, if the volume declares {@link
   * dev.mintfs.xfs.Feature#SURVIVES_POWER_CUT}.
   */
  @TestFactory
  public final List<DynamicTest> powerCuts() throws IOException {
    PowerCuts.Claims claims =
        new PowerCuts.Claims(reliesOnRanks(), keepsNamesExact(), signsOfACut());
    return tests(cases -> PowerCuts.addTo(cases, claims));
  }

  /**
   * Opens, reads, changes, checks and repairs volumes with damaged metadata. It has the tag {@code
   * fuzz}, so that a build can give it a small heap.
   */
  @TestFactory
  @Tag("fuzz")
  public final List<DynamicTest> fuzz() throws IOException {
    return tests(Fuzz::addTo);
  }

  /**
   * Spoils one header bit or one sector of a full volume's metadata, and then repairs it, with or
   * without a write before. Neither may lose a file. This needs {@link Xfs#check}.
   */
  @TestFactory
  public final List<DynamicTest> damage() throws IOException {
    return tests(DamageCampaign::addTo);
  }

  private synchronized List<DynamicTest> tests(Consumer<Cases> suite) throws IOException {
    if (subject == null) {
      subject = new Subject(driver(), volume().recipe(), effort().counts());
    }
    Cases cases = new Cases(subject);
    suite.accept(cases);
    return cases.tests;
  }
}
