package org.vantageknn.internal.tree;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.vantageknn.internal.distance.DistanceSpec;
import org.vantageknn.internal.parallel.Threads;
import org.vantageknn.internal.rows.Copies;
import org.vantageknn.internal.rows.RowStore;
import org.vantageknn.internal.rows.Rows;
import org.vantageknn.internal.rows.RowsBuilder;
import org.vantageknn.internal.scan.NoTiles;
import org.vantageknn.internal.scan.Query;
import org.vantageknn.internal.scan.Tiles;
import org.vantageknn.internal.scan.Tiling;
import org.vantageknn.internal.sparse.InvertedLists;
import org.vantageknn.internal.sparse.PeakTiles;

/**
 * Rows in buckets, with whatever their {@link Layout} needs in order to search them. It never
 * changes, so any number of threads may search it. Equal rows are stored once, and the {@link
 * Copies} give each stored row's positions in the input.
 */
public final class VpTree {
  private final TreeSpec spec;
  private final Plan plan;
  private final Copies copies;
  private final Tiles tiles;
  private final @Nullable BoxTree boxTree;
  private final @Nullable Tiles centres;
  private final @Nullable InvertedLists lists;
  private @Nullable Tiles reversed;

  /** Derives all the rest from the distinct rows in tree order. It may keep them. */
  VpTree(TreeSpec spec, Plan plan, Copies copies, Rows rows, Threads threads) {
    this.spec = spec;
    this.plan = plan;
    this.copies = copies;
    DistanceSpec distanceSpec = spec.distanceSpec();
    Tiling tiling = Tiling.of(plan.splits().starts());
    Layout layout = plan.layout();
    tiles =
        switch (layout) {
          case PEAKS -> new PeakTiles(distanceSpec, plan.background(), rows, tiling, threads);
          case LISTS -> new NoTiles(rows, tiling);
          case SCAN, BOXES, CENTRES -> Tiles.of(distanceSpec, rows, tiling, threads);
        };
    boxTree =
        layout == Layout.BOXES || layout == Layout.PEAKS
            ? new BoxTree(distanceSpec, plan.splits(), rows, tiles, threads)
            : null;
    centres = layout == Layout.CENTRES ? centresOf(rows, threads) : null;
    lists =
        layout == Layout.LISTS ? new InvertedLists(distanceSpec, plan.background(), rows) : null;
  }

  /** Builds on at least one prepared row. The tree keeps no reference to {@code rows}. */
  public static VpTree build(TreeSpec spec, Rows rows) {
    return build(spec, rows, Threads.CALLER, null);
  }

  /**
   * The same on several threads, which give the same tree.
   *
   * @param forced for tests, the layout to use if it can serve these rows at all
   */
  public static VpTree build(TreeSpec spec, Rows rows, Threads threads, @Nullable Layout forced) {
    int[] firsts = Copies.firstEquals(rows, threads);
    int[] distinct = new int[firsts.length];
    int count = 0;
    for (int row = 0; row < firsts.length; row++) {
      distinct[count] = row;
      count += firsts[row] == row ? 1 : 0;
    }
    int[] order = Arrays.copyOf(distinct, count);
    Plan plan = new Planner(spec, rows, order, threads).plan(forced);
    return new VpTree(spec, plan, Copies.of(firsts, order), rows.select(order, threads), threads);
  }

  /** The mean of each bucket, as the rows of one large bucket. */
  private Tiles centresOf(Rows rows, Threads threads) {
    Splits splits = plan.splits();
    int dim = rows.dim();
    float[] means = Rows.allocate((long) splits.buckets() * dim);
    double[] sums = new double[dim];
    for (int bucket = 0; bucket < splits.buckets(); bucket++) {
      Arrays.fill(sums, 0);
      for (int row = splits.start(bucket); row < splits.start(bucket + 1); row++) {
        for (int j = 0; j < dim; j++) {
          sums[j] += rows.values()[row * dim + j];
        }
      }
      for (int j = 0; j < dim; j++) {
        means[bucket * dim + j] = (float) (sums[j] / splits.size(bucket));
      }
    }
    Tiling one = Tiling.of(new int[] {0, splits.buckets()});
    return Tiles.of(distanceSpec(), new Rows(means, dim, splits.buckets()), one, threads);
  }

  public TreeSpec spec() {
    return spec;
  }

  public DistanceSpec distanceSpec() {
    return spec.distanceSpec();
  }

  public Plan plan() {
    return plan;
  }

  public Splits splits() {
    return plan.splits();
  }

  public Copies copies() {
    return copies;
  }

  public Tiles tiles() {
    return tiles;
  }

  /** The distinct rows, in tree order. */
  public RowStore rows() {
    return tiles.rows();
  }

  /** Null unless the layout has boxes. */
  public @Nullable BoxTree boxTree() {
    return boxTree;
  }

  /**
   * Null unless the layout is {@link Layout#CENTRES}. Row b of these tiles is bucket b's centre.
   */
  public @Nullable Tiles centres() {
    return centres;
  }

  /** Null unless the layout is {@link Layout#LISTS}. */
  public @Nullable InvertedLists lists() {
    return lists;
  }

  public int dim() {
    return splits().pivots().dim();
  }

  public boolean isSparse() {
    return splits().pivots().isSparse();
  }

  /** The number of rows, copies included. */
  public int size() {
    return copies.total();
  }

  /** A query in the form that these tiles' scanners take, for one thread to reuse. */
  public Query newQuery(DistanceSpec direction) {
    return new Query(direction, plan.background(), tiles instanceof NoTiles ? 0 : dim());
  }

  /** A copy of a range of the distinct rows. */
  public Rows distinctRows(int from, int to) {
    RowsBuilder copy = new RowsBuilder(dim(), isSparse()).reserve(to - from, 0);
    for (int row = from; row < to; row++) {
      rows().addTo(copy, row);
    }
    return copy.build();
  }

  /** The same buckets under the other direction of the distance, built when TriGen 0 first asks. */
  public synchronized Tiles reversedTiles() {
    if (reversed == null) {
      Rows rows = distinctRows(0, copies.entries().length);
      Tiling tiling = Tiling.of(splits().starts());
      reversed = Tiles.of(distanceSpec().reversed(), rows, tiling, Threads.CALLER);
    }
    return reversed;
  }
}
