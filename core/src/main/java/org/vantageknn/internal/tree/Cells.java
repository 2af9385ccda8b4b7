package org.vantageknn.internal.tree;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.vantageknn.internal.parallel.Threads;
import org.vantageknn.internal.rows.Rows;
import org.vantageknn.internal.rows.Selection;

/**
 * Sorts peaked rows so that their boxes are tight. The rows with the same highest bin form a
 * <i>cell</i>. Within a cell, each <i>group</i> of rows with the same second bin fills as many
 * buckets as it can, and the rest are sorted by the height of their highest bin.
 */
final class Cells {
  /** Rows are peaked if their highest bin has, on average, this share of their total. */
  private static final double PEAKED_SHARE = 0.15;

  /** It must also be this many times their mean bin, which matters when there are few bins. */
  private static final double PEAKED_RATIO = 6;

  /** A smaller cell shares its buckets with the next one. */
  private static final int LEAST_CELL = 24;

  /** The number of each row's highest bins that decide where it goes. */
  private static final int KEPT = 8;

  private final int[] order;
  private final int dim;
  private final int bucketSize;

  /** For each row, its highest bins from the highest down, and the root of each one's height. */
  private final int[] bins;

  private final float[] heights;
  private final double[] keys;

  /** As {@link Plan#groups}, but with each group's first row. */
  private final IntStream.Builder groups = IntStream.builder();

  private final Node root;

  /** Whether a sample of dense rows is peaked. */
  static boolean suit(Rows sample) {
    double shares = 0;
    for (int i = 0; i < sample.count(); i++) {
      double total = Double.MIN_NORMAL;
      for (float value : sample.row(i)) {
        total += Math.abs(value);
      }
      shares += Math.abs(sample.values()[sample.highest(i)]) / total;
    }
    return shares / sample.count() >= Math.max(PEAKED_SHARE, PEAKED_RATIO / sample.dim());
  }

  /** Sorts the dense rows that {@code order} lists, as far as the {@link #root} needs. */
  Cells(Rows rows, int[] order, int bucketSize, Threads threads) {
    this.order = order;
    this.bucketSize = bucketSize;
    dim = rows.dim();
    bins = new int[Rows.checkLength((long) rows.count() * KEPT)];
    heights = new float[bins.length];
    keys = new double[order.length];

    threads.runOverValues(
        rows.count(),
        dim,
        (from, to) -> {
          for (int row = from; row < to; row++) {
            findHighest(rows.values(), row);
          }
        });
    sortByBin(1);
    int[] ends = sortByBin(0);
    Cut withinGroups = new BinCut(points(rows.count()));
    List<Node> cells = new ArrayList<>();
    for (int bin = 0, from = 0; bin < dim; bin++) {
      if (ends[bin] - from >= LEAST_CELL || (bin == dim - 1 && ends[bin] > from)) {
        cells.add(cell(bin, from, ends[bin], withinGroups));
        from = ends[bin];
      }
    }
    root = Node.over(cells);
  }

  /** The top of the tree, whose leaves are still to be split. */
  Node root() {
    return root;
  }

  /** Gives the {@link Plan#groups}, once. */
  int[] groups(Splits splits) {
    int[] triples = groups.build().toArray();
    for (int at = 2; at < triples.length; at += 3) {
      triples[at] = Arrays.binarySearch(splits.starts(), triples[at]);
    }
    return triples;
  }

  private void findHighest(float[] values, int row) {
    int first = row * KEPT;
    int last = first + KEPT - 1;
    Arrays.fill(heights, first, last + 1, -1);
    float least = -1;
    for (int j = 0; j < dim; j++) {
      float height = Math.abs(values[row * dim + j]);
      if (height > least) {
        int at = last;
        for (; at > first && heights[at - 1] < height; at--) {
          heights[at] = heights[at - 1];
          bins[at] = bins[at - 1];
        }
        heights[at] = height;
        bins[at] = j;
        least = heights[last];
      }
    }
    for (int at = first; at <= last; at++) {
      heights[at] = (float) Math.sqrt(heights[at]);
    }
  }

  /** A stable sort by the rows' bin of the given rank. Returns where each bin's rows end. */
  private int[] sortByBin(int rank) {
    int[] next = new int[dim + 1];
    for (int row : order) {
      next[bins[row * KEPT + rank] + 1]++;
    }
    for (int bin = 0; bin < dim; bin++) {
      next[bin + 1] += next[bin];
    }
    for (int row : order.clone()) {
      order[next[bins[row * KEPT + rank]]++] = row;
    }
    return next;
  }

  /** The highest bins as sparse rows. They are not in the order of their bins. */
  private Rows points(int count) {
    int[] starts = new int[count + 1];
    Arrays.setAll(starts, row -> row * KEPT);
    return new Rows(heights, dim, count, starts, bins, new float[count]);
  }

  private Node cell(int lastBin, int from, int to, Cut withinGroups) {
    List<Node> parts = new ArrayList<>();
    int[] leftOver = new int[to - from];
    int left = 0;
    int placed = from;
    for (int start = from; start < to; ) {
      int end = endOfGroup(start, to);
      int size = end - start;
      // A group that nearly fills a bucket gets one. Otherwise the rows beyond its whole buckets
      // are left over, and they are those whose second peak is lowest.
      int spare = size < bucketSize && 4 * size >= 3 * bucketSize ? 0 : size % bucketSize;
      if (spare < size) {
        putLowestFirst(start, end, spare);
        groups.add(bins[order[start] * KEPT]).add(bins[order[start] * KEPT + 1]).add(placed);
        parts.add(new Node(placed, placed + size - spare, withinGroups));
      }
      System.arraycopy(order, start, leftOver, left, spare);
      System.arraycopy(order, start + spare, order, placed, size - spare);
      left += spare;
      placed += size - spare;
      start = end;
    }
    System.arraycopy(leftOver, 0, order, placed, left);
    if (left > 0) {
      groups.add(lastBin).add(Integer.MAX_VALUE).add(placed);
      parts.add(new Node(placed, to, this::measureHighest));
    }
    return Node.over(parts);
  }

  /** The end of the rows that have the same two highest bins as the one at the start. */
  private int endOfGroup(int start, int to) {
    int first = order[start] * KEPT;
    int end = start + 1;
    while (end < to
        && bins[order[end] * KEPT] == bins[first]
        && bins[order[end] * KEPT + 1] == bins[first + 1]) {
      end++;
    }
    return end;
  }

  private void putLowestFirst(int from, int to, int count) {
    for (int i = from; i < to; i++) {
      keys[i] = heights[order[i] * KEPT + 1];
    }
    Selection.select(keys, order, from, to, from + count);
  }

  /** A {@link Cut} in the middle of the order by highest bin, and then by its height. */
  private Cut.Choice measureHighest(
      int[] rows, int from, int to, double[] out, SplittableRandom unused) {
    for (int i = from; i < to; i++) {
      float height = heights[rows[i] * KEPT];
      out[i] = bins[rows[i] * KEPT] + height / (1.0 + height);
    }
    return new Cut.Choice(0.5, null);
  }
}
