package org.vantageknn.internal.tree;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.vantageknn.internal.bound.Box;
import org.vantageknn.internal.distance.DistanceSpec;
import org.vantageknn.internal.distance.Expansion;
import org.vantageknn.internal.distance.RowDistance;
import org.vantageknn.internal.kernel.Tile;
import org.vantageknn.internal.parallel.Threads;
import org.vantageknn.internal.rows.Background;
import org.vantageknn.internal.rows.RowStore;
import org.vantageknn.internal.rows.Rows;
import org.vantageknn.internal.rows.Selection;
import org.vantageknn.internal.scan.Query;

/**
 * Looks at the rows and the distance, chooses a {@link Layout}, and sorts the rows into buckets.
 */
final class Planner {
  /** Up to this many rows, a scan of them all is as fast as any index. */
  static final int FEW_ROWS = 512;

  /** Tiles of peaks and ranked centres take memory for each bucket, so they need large buckets. */
  static final int LEAST_BUCKET_SIZE = 32;

  /** From this many bins, lists are faster than tiles of peaks. */
  static final int LEAST_LIST_BINS = 200;

  /** Tiles of peaks and lists pay if at most these shares of the bins are peaks. */
  private static final double MOST_PEAKS_FOR_TILES = 1.0 / 3;

  private static final double MOST_PEAKS_FOR_LISTS = 1.0 / 16;

  /** Boxes pay if a query must scan at most this share of the buckets. */
  private static final double MOST_SCANNED = 0.4;

  private static final int SAMPLE = 128;
  private static final int TRIAL_QUERIES = 12;
  private static final int TRIAL_BUCKETS = 48;

  private final TreeSpec spec;
  private final DistanceSpec distanceSpec;
  private final Rows rows;
  private final int[] order;
  private final Threads threads;

  /** Plans for the distinct rows that {@code order} lists, and leaves them there in tree order. */
  Planner(TreeSpec spec, Rows rows, int[] order, Threads threads) {
    this.spec = spec;
    this.rows = rows;
    this.order = order;
    this.threads = threads;
    distanceSpec = spec.distanceSpec();
  }

  /** The plan for a tree about data pivots, whose splits are the paper's whatever the layout. */
  static Plan aboutPivots(DistanceSpec spec, Rows rows, Splits splits) {
    Layout layout = rows.isSparse() ? Layout.LISTS : Layout.BOXES;
    boolean serves = layout.serves(spec, rows, Background.LEVEL);
    return new Plan(serves ? layout : Layout.SCAN, Background.LEVEL, splits, new int[0]);
  }

  /** A forced layout is used if it can serve the rows at all. */
  Plan plan(@Nullable Layout forced) {
    if (spec.pivots() != PivotKind.CORNER) {
      return aboutPivots(distanceSpec, rows, split(all(new PivotCut(spec, rows))));
    }
    boolean wide = !rows.isSparse() && rows.dim() > Query.NARROW && !distanceSpec.needsEveryBin();
    boolean few = !rows.isSparse() && order.length <= FEW_ROWS && spec.bucketSize() == 0;
    if (forced == Layout.SCAN || (forced == null && few)) {
      return unsplit(Layout.SCAN, Background.LEVEL);
    }
    Rows sample = rows.spaced(order, SAMPLE);
    boolean peaked = wide && Cells.suit(sample);
    boolean learns = peaked || (forced != null && forced.needsBackground() && !rows.isSparse());
    Background background = learns ? Background.learn(sample) : Background.LEVEL;
    Layout layout =
        forced != null && forced.serves(distanceSpec, rows, background)
            ? forced
            : choose(background, sample);
    if (layout == Layout.SCAN || layout == Layout.LISTS) {
      System.arraycopy(rows.byHighestBin(order), 0, order, 0, order.length);
      return unsplit(layout, background);
    }
    Cells cells = peaked ? new Cells(rows, order, spec.rowsPerBucket(), threads) : null;
    Splits splits = split(cells != null ? cells.root() : all(cutOfDenseRows(wide)));
    if (layout == Layout.BOXES
        && forced == null
        && wide
        && hasLargeBuckets()
        && cells == null
        && !boxesPay(splits)) {
      layout = Layout.CENTRES;
    }
    return new Plan(layout, background, splits, cells == null ? new int[0] : cells.groups(splits));
  }

  /**
   * It may give BOXES, which {@link #plan} changes to CENTRES if the finished boxes prune too
   * little.
   */
  private Layout choose(Background background, Rows sample) {
    if (rows.isSparse()) {
      return Layout.LISTS.serves(distanceSpec, rows, background) ? Layout.LISTS : Layout.SCAN;
    }
    double peakShare = background.isLevel() ? 1 : background.peakShare(sample);
    boolean tiles =
        peakShare <= MOST_PEAKS_FOR_TILES
            && hasLargeBuckets()
            && Layout.PEAKS.serves(distanceSpec, rows, background);
    Expansion expansion = distanceSpec.expansion();
    // Under most powers the background counts for so much that the lists' bound rules nothing out.
    boolean tight = expansion != null && (expansion.isExact() || expansion.degree() == 1);
    if (peakShare <= MOST_PEAKS_FOR_LISTS
        && tight
        && rows.dim() >= LEAST_LIST_BINS
        && spec.bucketSize() == 0
        && Layout.LISTS.serves(distanceSpec, rows, background)) {
      return Layout.LISTS;
    }
    return tiles ? Layout.PEAKS : Layout.BOXES;
  }

  private boolean hasLargeBuckets() {
    return spec.rowsPerBucket() >= LEAST_BUCKET_SIZE;
  }

  private Cut cutOfDenseRows(boolean wide) {
    Rows points = BinCut.points(distanceSpec, rows, distanceSpec.sketchWidth(rows.dim()), threads);
    return wide ? new MeansCut(points) : new BinCut(points);
  }

  private Node all(Cut cut) {
    return new Node(0, order.length, cut);
  }

  private Splits split(Node root) {
    return new Splitter(spec, rows, order).split(root, threads);
  }

  private Plan unsplit(Layout layout, Background background) {
    Splits one =
        new Splits(new int[] {0, order.length}, new int[0], new double[0], rows.slice(0, 0));
    return new Plan(layout, background, one, new int[0]);
  }

  /**
   * Tries a few rows as queries against a sample of the boxes. A query's radius is taken to be the
   * distance of its fifth neighbour within its own bucket, where about half of its neighbours are.
   */
  private boolean boxesPay(Splits splits) {
    RowStore sorted = (row, out) -> rows.copy(order[row], out);
    Box[] boxes = new Box[Math.min(TRIAL_BUCKETS, splits.buckets())];
    for (int i = 0; i < boxes.length; i++) {
      int bucket = (int) ((long) i * splits.buckets() / boxes.length);
      boxes[i] =
          Box.around(
              distanceSpec,
              sorted,
              rows.dim(),
              rows.dim(),
              splits.start(bucket),
              splits.start(bucket + 1));
    }
    RowDistance distance = new RowDistance(distanceSpec);
    double[] coordinates = new double[rows.dim()];
    int scanned = 0;
    for (int i = 0; i < TRIAL_QUERIES; i++) {
      int bucket = (int) ((2L * i + 1) * splits.buckets() / (2 * TRIAL_QUERIES));
      int query = order[splits.start(bucket)];
      double[] distances = new double[Math.min(splits.size(bucket), Tile.ROWS)];
      Arrays.setAll(
          distances, row -> distance.between(sorted, splits.start(bucket) + row, rows, query));
      double radius = Selection.valueAt(distances, Math.min(5, distances.length - 1));
      distanceSpec.coordinates(rows.row(query), coordinates);
      for (Box box : boxes) {
        scanned += box.key(distanceSpec, coordinates) <= distanceSpec.maxKey(radius) ? 1 : 0;
      }
    }
    return scanned <= MOST_SCANNED * TRIAL_QUERIES * boxes.length;
  }
}
