package org.vantageknn.internal.sparse;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.vantageknn.Side;
import org.vantageknn.internal.distance.BinwiseDistance;
import org.vantageknn.internal.distance.DistanceSpec;
import org.vantageknn.internal.distance.Expansion;
import org.vantageknn.internal.distance.Form;
import org.vantageknn.internal.kernel.Tile;
import org.vantageknn.internal.rows.Background;
import org.vantageknn.internal.rows.Rows;

/**
 * For each bin, the rows that have a peak in it. Where a {@link Model}'s term is α(y) + β(z) +
 * u(y)·v(z), a row has the fill s and a query the fill r, the sum of the terms is
 *
 * <pre>
 * Σ w·α(y) + Σ w·β(z) + v(r)·Σ w·u(y) + u(s)·Σ w·(v(z) − v(r))     the base
 *   − Σ over shared peaks of w·(u(y) − u(s))·(v(r) − v(z))         the gain
 * </pre>
 *
 * <p>So a row needs three {@link Column}s and a posting for each peak. Rows are ranked here by
 * their <i>cell</i>, the bin of their highest peak, as that is where near rows are most likely.
 */
public final class InvertedLists {
  /**
   * Gains are summed for so many rows at a time. They fit the second-level cache, and leave each
   * list a long run.
   */
  static final int WINDOW = 1 << 17;

  final BinwiseDistance distance;
  final Side side;
  final Expansion expansion;
  final Background background;
  final Rows peaks;
  final BinNumbers numbers = new BinNumbers();

  /** The stored row at each rank. */
  final int[] rows;

  /** By a bin's number, the first rank of its cell and its first posting. */
  final int[] cellStarts;

  final int[] listStarts;

  /** Where each cell begins in each list, cell by cell; empty if that would outweigh the lists. */
  final int[] cellPostings;

  /**
   * For each product, ⌈w·|u(y) − u(s)| / step⌉ in the upper bits and the rank in the lower, by
   * ascending rank in each list.
   */
  final int[][] postings;

  final int rankBits;

  /** For each product and list, the step. It is negated if any peak there is below its fill. */
  final double[][] steps;

  /** Σ w·α(y); Σ w·u(y) and u(s) for each product; and the row's constant if the key needs it. */
  final Column[] columns;

  /** The values of all the columns by rank, with {@link #stride} from each column to the next. */
  final float[] columnValues;

  final int stride;

  /** The greatest {@link Model#mass} of a row, if models differ from their rows. */
  final double mostMass;

  final int longestRow;
  final boolean zeroFills;

  /** The stored rows are sparse, or else dense over the given background. */
  public InvertedLists(DistanceSpec spec, Background background, Rows stored) {
    distance = requireNonNull(spec.binwise());
    side = spec.side();
    expansion = requireNonNull(spec.expansion());
    this.background = background;
    peaks = stored.isSparse() ? stored : background.fit(stored);
    int count = peaks.count();
    int[] lists = new int[peaks.start(count)];
    Arrays.setAll(lists, at -> numbers.add(peaks.bins()[at]));
    listStarts = starts(lists, numbers.count());
    int[] cells = new int[count];
    Arrays.setAll(
        cells, row -> peaks.highest(row) < 0 ? numbers.count() : lists[peaks.highest(row)]);
    cellStarts = starts(cells, numbers.count() + 1);
    rows = new int[count];
    int[] next = cellStarts.clone();
    for (int row = 0; row < count; row++) {
      rows[next[cells[row]]++] = row;
    }
    rankBits = Math.max(16, Integer.SIZE - Integer.numberOfLeadingZeros(count));
    long pairs = (numbers.count() + 1L) * numbers.count();
    cellPostings = new int[pairs <= lists.length / 2 ? (int) pairs : 0];
    postings = new int[expansion.products().size()][lists.length];
    steps = new double[postings.length][numbers.count()];
    for (int product = 0; product < postings.length; product++) {
      post(product, lists);
    }
    stride = count + Tile.ROWS;
    int width = 1 + 2 * postings.length + (isRatio() ? 1 : 0);
    columnValues = Rows.allocate((long) width * stride);
    columns = columns(width);
    Model model = newModel();
    double mass = 0;
    for (int row = 0; row < count && !background.isLevel(); row++) {
      model.set(peaks, row);
      mass = Math.max(mass, model.mass());
    }
    mostMass = mass;
    longestRow =
        IntStream.range(0, count).map(i -> peaks.start(i + 1) - peaks.start(i)).max().orElseThrow();
    zeroFills = IntStream.range(0, count).allMatch(row -> peaks.fills()[row] == 0);
  }

  /** How many values a posting's weight can take. */
  int codes() {
    return 1 << (Integer.SIZE - rankBits);
  }

  Model newModel() {
    return new Model(distance, background, expansion.degree(), peaks.dim());
  }

  /** Whether the key is the sum of terms over the sum of the two rows' constants. */
  boolean isRatio() {
    return distance.hasRowConstant() && !distance.transformsRows();
  }

  /** Where each value would begin if they were sorted, and where the last would end. */
  private static int[] starts(int[] values, int bound) {
    int[] starts = new int[bound + 1];
    for (int value : values) {
      starts[value + 1]++;
    }
    for (int i = 0; i < bound; i++) {
      starts[i + 1] += starts[i];
    }
    return starts;
  }

  private void post(int product, int[] lists) {
    DoubleUnaryOperator u = expansion.products().get(product).u();
    Model model = newModel();
    double[] step = steps[product];
    boolean[] signed = new boolean[step.length];
    // One step is spare, so that rounding a quotient up cannot overflow.
    double most = Math.max(0.5, codes() - 2);
    for (int row = 0; row < rows.length; row++) {
      model.set(peaks, row);
      double ofFill = u.applyAsDouble(model.fill);
      for (int i = 0, at = peaks.start(row); i < model.size; i++, at++) {
        double weight = model.weights[i] * (u.applyAsDouble(model.coordinates[i]) - ofFill);
        step[lists[at]] = Math.max(step[lists[at]], Math.abs(weight) / most + Double.MIN_NORMAL);
        signed[lists[at]] |= weight < 0;
      }
    }
    int[] next = listStarts.clone();
    int cell = 0;
    for (int rank = 0; rank < rows.length; rank++) {
      for (; cell * step.length < cellPostings.length && cellStarts[cell] <= rank; cell++) {
        System.arraycopy(next, 0, cellPostings, cell * step.length, step.length);
      }
      model.set(peaks, rows[rank]);
      double ofFill = u.applyAsDouble(model.fill);
      for (int i = 0, at = peaks.start(rows[rank]); i < model.size; i++, at++) {
        double weight = model.weights[i] * (u.applyAsDouble(model.coordinates[i]) - ofFill);
        int units = (int) Math.ceil(Math.abs(weight) / step[lists[at]]);
        postings[product][next[lists[at]]++] = units << rankBits | rank;
      }
    }
    for (; cell * step.length < cellPostings.length; cell++) {
      System.arraycopy(next, 0, cellPostings, cell * step.length, step.length);
    }
    Arrays.setAll(step, list -> signed[list] ? -step[list] : step[list]);
  }

  float value(int column, int rank) {
    return columnValues[column * stride + rank];
  }

  private Column[] columns(int width) {
    List<Form.Product> products = expansion.products();
    double[][] table = new double[width][rows.length];
    double[] magnitudes = new double[table.length];
    Model model = newModel();
    for (int rank = 0; rank < rows.length; rank++) {
      model.set(peaks, rows[rank]);
      int c = 1;
      for (Form.Product product : products) {
        table[0][rank] += model.sum(product.alpha());
        magnitudes[0] = Math.max(magnitudes[0], model.magnitude);
        table[c][rank] = model.sum(product.u());
        magnitudes[c] = Math.max(magnitudes[c++], model.magnitude);
        table[c][rank] = product.u().applyAsDouble(model.fill);
        magnitudes[c] = Math.max(magnitudes[c], Math.abs(table[c++][rank]));
      }
      if (isRatio()) {
        table[c][rank] = model.constant;
      }
    }
    return IntStream.range(0, table.length)
        .mapToObj(c -> new Column(table[c], magnitudes[c], columnValues, c * stride))
        .toArray(Column[]::new);
  }
}
