package org.vantageknn.internal.tune;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import org.vantageknn.internal.prune.Pruning;

/**
 * How a setting did on some queries.
 *
 * @param recall the mean share of the true neighbours that were found
 * @param recallFloor the 99% lower confidence bound on the recall of all queries like these
 * @param evaluations the mean cost of a query
 */
public record Measurement(Pruning pruning, double recall, double recallFloor, double evaluations)
    implements Serializable {
  private static final double Z_99 = 2.3263;

  /** From each query's own recall. */
  public static Measurement of(Pruning pruning, double[] recalls, double evaluations) {
    double sum = Arrays.stream(recalls).sum();
    double squares = Arrays.stream(recalls).map(recall -> recall * recall).sum();
    // A normal bound fails when misses are rare. As in Agresti and Coull's interval, adding z²/2
    // total misses and as many perfect answers keeps it honest there.
    double added = Z_99 * Z_99 / 2;
    double count = recalls.length + 2 * added;
    double mean = (sum + added) / count;
    double variance = Math.max(0, (squares + added) / count - mean * mean);
    double floor = mean - Z_99 * Math.sqrt(variance / count);
    return new Measurement(pruning, sum / recalls.length, floor, evaluations);
  }

  /**
   * One query's recall. A neighbour counts if it is no farther than the last true one, so either of
   * two tied rows will do.
   *
   * @param found the distances found, by rank
   */
  public static double recallOf(
      IntToDoubleFunction found, int foundCount, double lastTrue, int trueCount) {
    int hits = 0;
    while (hits < foundCount && found.applyAsDouble(hits) <= lastTrue) {
      hits++;
    }
    return trueCount == 0 ? 1 : Math.min(1, (double) hits / trueCount);
  }
}
