package dev.mintfs.hdi.sim;

/** How a {@link SimulatedDisk} chooses its next request. Later releases may add more. */
public enum Scheduler {
  /** First come, first served. */
  FCFS,
  /** Sweeps up and down the disk, and turns at the last request. */
  ELEVATOR,
  /**
   * Sweeps upwards, and prefers reads to writes. A read that has waited for 0.5 s, or a write that
   * has waited for 5 s, goes first.
   */
  DEADLINE,
  /** Gives each waiting caller the same share of the disk's time, however much it asks for. */
  FAIR,
  /**
   * As {@link #DEADLINE}, but after a read holds the head still for up to 6 ms if that caller tends
   * to come back soon for something close by.
   */
  ANTICIPATORY;

  Discipline newDiscipline(Mechanics mechanics) {
    return switch (this) {
      case FCFS -> (waiting, head, now) -> waiting.get(0);
      case ELEVATOR -> new Elevator();
      case DEADLINE -> new Deadline();
      case FAIR -> new FairQueuing();
      case ANTICIPATORY -> new Anticipation(mechanics);
    };
  }
}
