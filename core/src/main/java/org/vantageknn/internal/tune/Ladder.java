package org.vantageknn.internal.tune;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.vantageknn.internal.prune.BoxPruning;
import org.vantageknn.internal.prune.LinearPruning;
import org.vantageknn.internal.prune.Pruning;

/**
 * A pruner's settings from the boldest to the most careful, so that recall and cost both rise.
 *
 * @param start the rung to try first
 */
public record Ladder(List<Pruning> rungs, int start) implements Serializable {
  /** One rung changes recall by about a point. */
  private static final int RUNGS_PER_DOUBLING = 8;

  /** Distances such as Itakura-Saito span so many magnitudes that α must go this low. */
  private static final int DOUBLINGS_DOWN = 40;

  private static final int DOUBLINGS_UP = 10;

  /** Stretches from 1 + 2^12 down to 1 + 2^-6. */
  public static Ladder ofBoxes() {
    List<Pruning> rungs = new ArrayList<>();
    for (int step = 12 * RUNGS_PER_DOUBLING; step >= -6 * RUNGS_PER_DOUBLING; step--) {
      rungs.add(new BoxPruning(1 + StrictMath.pow(2, (double) step / RUNGS_PER_DOUBLING)));
    }
    return new Ladder(rungs, rungs.indexOf(new BoxPruning(3)));
  }

  /** Both αs scaled together, starting from the given ones. */
  public static Ladder around(LinearPruning centre) {
    List<Pruning> rungs = new ArrayList<>();
    int top = DOUBLINGS_UP * RUNGS_PER_DOUBLING;
    for (int step = top; step >= -DOUBLINGS_DOWN * RUNGS_PER_DOUBLING; step--) {
      double scale = StrictMath.pow(2, (double) step / RUNGS_PER_DOUBLING);
      rungs.add(
          new LinearPruning(
              centre.pruner(), centre.alphaLeft() * scale, centre.alphaRight() * scale));
    }
    return new Ladder(rungs, top);
  }
}
