package org.vantageknn.internal.walk;

import java.util.function.IntToDoubleFunction;
import org.vantageknn.VantageException;
import org.vantageknn.internal.collect.Acceptance;
import org.vantageknn.internal.prune.PrunerSetting;
import org.vantageknn.internal.rows.Rows;
import org.vantageknn.internal.spi.Answers;
import org.vantageknn.internal.tree.VpTree;

/**
 * Searches one tree with one pruner setting and one k. It is for one thread at a time, and
 * allocates nothing once its buffers have grown. A query's answer never depends on the rest of its
 * batch.
 */
public interface Walk {
  int MAX_K = 100_000;

  /**
   * The answers must have room for min(k, rows) neighbours a query, as {@link #newAnswers} gives.
   */
  static Walk of(VpTree tree, PrunerSetting setting, int k) {
    int wanted = Math.min(k, tree.size());
    if (!setting.usesBoxes()) {
      return new PivotWalk(tree, setting, wanted);
    }
    return tree.lists() != null && setting.stretch() > 0
        ? new ListWalk(tree, tree.lists(), setting, wanted)
        : new BatchWalk(tree, setting, wanted);
  }

  static Answers newAnswers(VpTree tree, int queries, int k) {
    return new Answers(queries, Math.min(k, tree.size()));
  }

  /** How many queries to pass at once: enough to share tiles, few enough to bound the memory. */
  static int batchSize(int dim, int k) {
    return Math.max(1, Math.min(4096, (1 << 21) / Math.max(dim, 2 * k)));
  }

  static int checkK(int k) {
    if (k < 1 || k > MAX_K) {
      throw new VantageException("k must be from 1 to " + MAX_K + ", not " + k);
    }
    return k;
  }

  static double checkMaxDistance(double maxDistance) {
    if (!(maxDistance >= 0)) {
      throw new VantageException("`maxDistance` must be 0 or more, not " + maxDistance);
    }
    return maxDistance;
  }

  /**
   * Answers each of the prepared queries.
   *
   * @param maxDistances gives each query the distance beyond which neighbours are left out
   */
  void search(
      Rows queries, IntToDoubleFunction maxDistances, Acceptance acceptance, Answers answers);

  default void search(Rows queries, IntToDoubleFunction maxDistances, Answers answers) {
    search(queries, maxDistances, Acceptance.ALL, answers);
  }
}
