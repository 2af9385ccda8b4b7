package org.vantageknn.internal.tree;

import java.util.SplittableRandom;
import org.vantageknn.internal.rows.Rows;

/** The paper's cut: at the median distance from a pivot, which is one of the rows. */
record PivotCut(TreeSpec spec, Rows rows) implements Cut {
  private static final int SAMPLE = 64;
  private static final int CANDIDATES = 5;

  @Override
  public Choice measure(int[] order, int from, int to, double[] keys, SplittableRandom random) {
    PivotMeter meter = new PivotMeter(spec);
    Pivot pivot = choose(order, from, to, meter, random);
    for (int i = from; i < to; i++) {
      keys[i] = meter.measure(pivot, rows, order[i]);
    }
    return new Choice(0.5, pivot);
  }

  /** The authors' rule: the best of a few random rows by the spread of distances from it. */
  Pivot choose(int[] order, int from, int to, PivotMeter meter, SplittableRandom random) {
    int[] sample = Cut.sample(order, from, to, Math.min(SAMPLE, 8 + (to - from) / 8), random);
    Pivot best = Pivot.of(rows, order[from]);
    double bestSpread = -1;
    for (int candidate = 0; candidate < CANDIDATES; candidate++) {
      Pivot pivot = Pivot.of(rows, order[random.nextInt(from, to)]);
      double sum = 0;
      double squares = 0;
      for (int other : sample) {
        double distance = meter.measure(pivot, rows, other);
        sum += distance;
        squares += distance * distance;
      }
      double spread = squares - sum * sum / sample.length;
      if (spread > bestSpread) {
        bestSpread = spread;
        best = pivot;
      }
    }
    return best;
  }
}
