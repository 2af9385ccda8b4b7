package org.vantageknn.internal.walk;

import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.vantageknn.internal.collect.Acceptance;
import org.vantageknn.internal.collect.Collector;
import org.vantageknn.internal.distance.RowDistance;
import org.vantageknn.internal.prune.PrunerSetting;
import org.vantageknn.internal.rows.Rows;
import org.vantageknn.internal.rows.RowsBuilder;
import org.vantageknn.internal.sparse.InvertedLists;
import org.vantageknn.internal.sparse.ListScorer;
import org.vantageknn.internal.spi.Answers;
import org.vantageknn.internal.tree.VpTree;

/**
 * Search by inverted lists. Exact search reads the query's lists to their ends. With a stretch, it
 * reads only the parts in the cells of the query's peaks that are at least 1 − 1/stretch times as
 * high as its highest.
 */
final class ListWalk implements Walk {
  private final PrunerSetting setting;
  private final RowsBuilder held;
  private final int rows;
  private final Collector collector;
  private final ListScorer scorer;

  ListWalk(VpTree tree, InvertedLists lists, PrunerSetting setting, int k) {
    this.setting = setting;
    held = new RowsBuilder(tree.dim(), tree.isSparse());
    rows = tree.copies().entries().length;
    collector = new Collector(tree.rows(), tree.copies(), k, new RowDistance(tree.distanceSpec()));
    scorer = new ListScorer(lists, tree.distanceSpec(), collector, k);
  }

  @Override
  public void search(
      Rows queries, IntToDoubleFunction maxDistances, Acceptance acceptance, Answers answers) {
    // Queries with the same highest bin read the same lists and rows, so they go one after another.
    for (int i : queries.byHighestBin(IntStream.range(0, queries.count()).toArray())) {
      double maxDistance = maxDistances.applyAsDouble(i);
      Rows query = held.clear().add(queries, i).view();
      collector.start(query, 0, i, maxDistance, acceptance);
      if (!scorer.setQuery(query)) {
        collector.count(rows);
        for (int row = 0; row < rows; row++) {
          collector.rescore(row);
        }
      } else if (setting.isExact()) {
        scanAll();
      } else if (!scanCells()) {
        // Every query gets a full answer.
        collector.start(query, 0, i, maxDistance, acceptance);
        scorer.setQuery(query);
        scanAll();
      }
      collector.finish(answers);
    }
  }

  /** The likeliest cell comes first, so that the rest is read with a small radius. */
  private void scanAll() {
    int highest = scorer.findsCellsAtOnce() ? highestPeak() : -1;
    if (highest >= 0) {
      scorer.scanCell(highest);
    }
    scorer.scanAllBut(highest);
    scorer.flush();
  }

  /** Returns false if the cells are too many to be worth it, or have too few rows. */
  private boolean scanCells() {
    int highest = highestPeak();
    if (highest < 0) {
      return false;
    }
    double least = scorer.height(highest) * (1 - 1 / setting.stretch());
    int cells = 0;
    for (int peak = 0; peak < scorer.peaks(); peak++) {
      cells += scorer.height(peak) >= least ? 1 : 0;
    }
    if (!scorer.isWorthSeeking(cells)) {
      return false;
    }
    scorer.scanCell(highest);
    for (int peak = 0; peak < scorer.peaks(); peak++) {
      if (peak != highest && scorer.height(peak) >= least) {
        scorer.scanCell(peak);
      }
    }
    scorer.flush();
    return collector.maxKey() < Double.POSITIVE_INFINITY;
  }

  /** The highest peak whose cell has rows, or -1. */
  private int highestPeak() {
    int highest = -1;
    double top = 0;
    for (int peak = 0; peak < scorer.peaks(); peak++) {
      if (scorer.height(peak) > top) {
        top = scorer.height(peak);
        highest = peak;
      }
    }
    return highest;
  }
}
