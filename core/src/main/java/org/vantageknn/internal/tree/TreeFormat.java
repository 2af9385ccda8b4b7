package org.vantageknn.internal.tree;

import java.io.IOException;
import java.util.stream.IntStream;
import org.vantageknn.internal.distance.RowRules;
import org.vantageknn.internal.io.Decoder;
import org.vantageknn.internal.io.Encoder;
import org.vantageknn.internal.parallel.Threads;
import org.vantageknn.internal.rows.Background;
import org.vantageknn.internal.rows.Copies;
import org.vantageknn.internal.rows.Rows;

/**
 * A tree as bytes. It holds the {@link Plan}, which is costly to derive, and the prepared rows.
 * Boxes and tiles take one pass over the rows, so they are derived on loading, and kernels can
 * change without a new format.
 *
 * <pre>
 * i32        dim, or its complement if the rows are sparse
 * string     the layout                                                       (from version 3)
 * f64        the background's tolerance; i32 n, n × f32 its shape             (from version 3)
 * i32 n, n × i32   the groups of rows with the same top bins                    (from version 3)
 * i32 n, n × i32   where each bucket starts, and where the last ends
 * i32 n, n × i32   inner and outer child of each node: a node, or ~bucket
 * i32 n, n × f64   median of each node (none for corner pivots)
 * n rows           pivot of each such node
 * i32 n, n × i32   for each distinct row its position, or ~list of positions
 * i32 n, n × i32   where each list starts, and where the last ends
 * i32 n, n × i32   the lists' positions
 * rows             the distinct rows, in tree order
 *
 * n dense rows:    n × dim × f32
 * n sparse rows:   i32 n + 1, (n + 1) × i32 where each starts, and where the last ends
 *                  i32 m, m × i32 the bins; m × f32 their values; n × f32 the fills
 * </pre>
 */
public final class TreeFormat {
  /** Rows are written in pieces of this many, so that saving needs little memory. */
  private static final int ROWS_AT_ONCE = 256;

  private TreeFormat() {}

  public static void write(VpTree tree, Encoder out) throws IOException {
    Splits splits = tree.splits();
    out.writeInt(tree.isSparse() ? ~tree.dim() : tree.dim());
    Plan plan = tree.plan();
    out.writeString(plan.layout().name());
    out.writeDouble(plan.background().tolerance());
    out.writeInt(plan.background().shape().length);
    out.writeFloatRun(plan.background().shape());
    out.writeInts(plan.groups());
    out.writeInts(splits.starts());
    out.writeInts(splits.children());
    out.writeDoubles(splits.medians());
    writeRows(splits.pivots(), out);
    out.writeInts(tree.copies().entries());
    out.writeInts(tree.copies().listStarts());
    out.writeInts(tree.copies().members());
    if (tree.rows() instanceof Rows whole) {
      writeRows(whole, out);
      return;
    }
    int count = tree.copies().entries().length;
    for (int from = 0; from < count; from += ROWS_AT_ONCE) {
      writeRows(tree.distinctRows(from, Math.min(count, from + ROWS_AT_ONCE)), out);
    }
  }

  /** The rows must have no room to spare. */
  public static void writeRows(Rows rows, Encoder out) throws IOException {
    if (rows.isSparse()) {
      out.writeInts(rows.starts());
      out.writeInts(rows.bins());
    }
    out.writeFloatRun(rows.values());
    out.writeFloatRun(rows.fills());
  }

  /** Reads a tree, which must be the last thing in its file, and checks the file's checksum. */
  public static VpTree read(TreeSpec spec, Decoder in, Threads threads) throws IOException {
    int width = in.readInt();
    boolean sparse = width < 0;
    int dim = sparse ? ~width : width;
    int limit = sparse ? RowRules.MAX_SPARSE_BINS : RowRules.MAX_BINS;
    in.check(dim >= 1 && dim <= limit, "it claims " + dim + " bins");
    boolean planned = in.version() >= 3;
    String layout = planned ? in.readString() : "";
    double tolerance = planned ? in.readDouble() : 0;
    float[] shape = in.readFloatRun(planned ? in.readInt() : 0);
    int[] groups = planned ? in.readInts() : new int[0];
    int[] starts = in.readInts();
    int[] children = in.readInts();
    double[] medians = in.readDoubles();
    Rows pivots = readRows(in, sparse, dim, medians.length);
    Copies copies = new Copies(in.readInts(), in.readInts(), in.readInts());
    Rows rows = readRows(in, sparse, dim, copies.entries().length);
    in.finish();
    in.check(
        starts.length >= 2
            && children.length == 2 * (starts.length - 2)
            && starts[starts.length - 1] == rows.count(),
        "its buckets do not match its rows");
    Splits splits = new Splits(starts, children, medians, pivots);
    if (!planned) {
      return migrate(spec, splits, copies, rows, threads);
    }
    Plan plan = new Plan(Layout.valueOf(layout), new Background(shape, tolerance), splits, groups);
    return new VpTree(spec, plan, copies, rows, threads);
  }

  /**
   * Formats 1 and 2 have no plan. A tree about data pivots keeps its splits, for which its pruner
   * was tuned. Any other is planned anew.
   */
  private static VpTree migrate(
      TreeSpec spec, Splits splits, Copies copies, Rows rows, Threads threads) {
    if (spec.pivots() != PivotKind.CORNER) {
      Plan plan = Planner.aboutPivots(spec.distanceSpec(), rows, splits);
      return new VpTree(spec, plan, copies, rows, threads);
    }
    int[] order = IntStream.range(0, rows.count()).toArray();
    Plan plan = new Planner(spec, rows, order, threads).plan(null);
    return new VpTree(spec, plan, copies.reordered(order), rows.select(order, threads), threads);
  }

  public static Rows readRows(Decoder in, boolean sparse, int dim, int count) throws IOException {
    if (!sparse) {
      return new Rows(in.readFloatRun((long) count * dim), dim, count);
    }
    int[] starts = in.readInts();
    int[] bins = in.readInts();
    in.check(
        starts.length == count + 1 && starts[count] == bins.length,
        "its rows do not match their bins");
    return new Rows(in.readFloatRun(bins.length), dim, count, starts, bins, in.readFloatRun(count));
  }
}
