package org.vantageknn.internal.tune;

import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;

/**
 * Finds the boldest rung of a ladder that is good enough, by doubling strides and then bisecting.
 */
public final class Climb {
  private final Ladder ladder;
  private final Probe probe;
  private final Predicate<Measurement> goodEnough;
  private final TreeMap<Integer, Measurement> measured = new TreeMap<>();

  /** The boldest rung known to pass, or one past the ladder's end. */
  private int passing;

  /** The most careful rung known to fail, or -1. */
  private int failing = -1;

  /** Runs the search. */
  public Climb(Ladder ladder, Probe probe, Predicate<Measurement> goodEnough) {
    this.ladder = ladder;
    this.probe = probe;
    this.goodEnough = goodEnough;
    int size = ladder.rungs().size();
    passing = size;
    int rung = ladder.start();
    for (int stride = size > 32 ? 4 : 1; passing - failing > 1; stride *= 2) {
      tryRung(rung);
      if (passing == size) {
        rung = Math.min(failing + stride, size - 1);
      } else if (failing == -1) {
        rung = Math.max(passing - stride, 0);
      } else {
        rung = (failing + passing) / 2;
      }
    }
  }

  private void tryRung(int rung) {
    Measurement measurement = probe.measure(ladder.rungs().get(rung));
    measured.put(rung, measurement);
    if (goodEnough.test(measurement)) {
      passing = rung;
    } else {
      failing = rung;
    }
  }

  /** The rung that was found, if any is good enough. */
  public Optional<Measurement> best() {
    return Optional.ofNullable(measured.get(passing));
  }

  /** All that was measured on the way, boldest first. */
  public List<Measurement> curve() {
    return List.copyOf(measured.values());
  }
}
