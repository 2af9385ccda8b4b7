package org.vantageknn.internal.distance;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;
import org.vantageknn.VantageException;
import org.vantageknn.internal.parallel.Threads;
import org.vantageknn.internal.rows.Rows;
import org.vantageknn.internal.rows.RowsBuilder;
import org.vantageknn.internal.rows.SparseRow;
import org.vantageknn.internal.spi.Engine;
import org.vantageknn.internal.spi.RawRows;

/** Checks a raw row and brings it into a distance's domain. All data and queries pass here. */
public record RowRules(Domain domain, double floor, double pseudocount) implements Serializable {
  public static final double DEFAULT_FLOOR = Engine.DEFAULT_FLOOR;
  public static final int MAX_BINS = 65_536;
  public static final int MAX_SPARSE_BINS = 1 << 24;

  /** Set in the result of {@link #prepare} when the row's sum was not 1. */
  public static final int RESCALED = 1;

  /** Set in the result of {@link #prepare} when a bin was raised to the floor. */
  public static final int FLOORED = 2;

  /** Set in the result of {@link #prepare} when a negligible negative bin was taken as 0. */
  public static final int ZEROED = 4;

  /** The share of a row's sum that rounding may leave below zero, as 1 - Σx does in float32. */
  private static final double NEGLIGIBLE = 1e-6;

  /** A floored bin must still be a normal float32 after the second division. */
  static final double MIN_FLOOR = 1e-30;

  /** Sums this close to 1 come from printing with few digits, and are not worth a mention. */
  private static final double SUM_TOLERANCE = 1e-4;

  public RowRules {
    if (!(floor >= MIN_FLOOR && floor < 1)) {
      throw new VantageException("`floor` must be at least 1e-30 and below 1, not " + floor);
    }
    if (!(pseudocount >= 0 && pseudocount <= 1e30)) {
      throw new VantageException("`pseudocount` must be from 0 to 1e30, not " + pseudocount);
    }
  }

  /** With no pseudocount. */
  public RowRules(Domain domain, double floor) {
    this(domain, floor, 0);
  }

  /** Why the row is bad, as a phrase such as "bin 3 is NaN", or null if it is good. */
  public @Nullable String fault(double[] row) {
    return fault(row, row.length, row.length, j -> j);
  }

  /** The same for a sparse row of so many bins. */
  public @Nullable String fault(SparseRow row, int dim) {
    int[] bins = row.bins();
    for (int i = 0; i < row.size(); i++) {
      if (bins[i] < 0 || bins[i] >= dim) {
        return "bin " + bins[i] + " is outside the range from 0 to " + (dim - 1);
      }
      if (i > 0 && bins[i] == bins[i - 1]) {
        return "bin " + bins[i] + " is listed twice";
      }
    }
    return fault(row.values(), row.size(), dim, i -> bins[i]);
  }

  private @Nullable String fault(double[] values, int listed, int dim, IntUnaryOperator bins) {
    boolean allZero = listed == dim || isZero(0);
    double lowest = 0;
    for (int i = 0; i < listed; i++) {
      double value = values[i];
      if (!allZero && value >= 0 && value <= 1e30) {
        continue;
      }
      if (!Double.isFinite(value)) {
        return "bin " + bins.applyAsInt(i) + " is " + value;
      }
      if (!domain.allowsNegatives() && value < lowest) {
        lowest = lowestNegligible(values, listed);
        if (value < lowest) {
          return "bin " + bins.applyAsInt(i) + " is negative (" + value + ")";
        }
      }
      if (!domain.isSimplex() && Float.isInfinite((float) (value + pseudocount))) {
        return "bin " + bins.applyAsInt(i) + " is too large for float32 (" + value + ")";
      }
      allZero = allZero && isZero(value);
    }
    return allZero && domain != Domain.ANY ? "all bins are zero" : null;
  }

  private static double lowestNegligible(double[] values, int listed) {
    return -Arrays.stream(values, 0, listed).filter(x -> x > 0).map(x -> NEGLIGIBLE * x).sum();
  }

  private boolean isZero(double value) {
    return domain.isSimplex() ? value + pseudocount == 0 : (float) (value + pseudocount) == 0;
  }

  /**
   * Writes a row that has no {@link #fault} to {@code out} as float32.
   *
   * @return {@link #RESCALED}, {@link #FLOORED} and {@link #ZEROED}, as they apply
   */
  public int prepare(double[] row, float[] out, int offset) {
    return prepare(row, row.length, out, offset);
  }

  /** The same for a sparse row, which gets the very values of its dense twin. */
  public int prepare(SparseRow row, RowsBuilder out) {
    // One more zero becomes the fill.
    double[] values = Arrays.copyOf(row.values(), row.size() + 1);
    values[row.size()] = 0;
    float[] prepared = new float[values.length];
    int changes = prepare(values, out.dim(), prepared, 0);
    out.addSparse(prepared[row.size()], row.bins(), prepared, 0, row.size());
    return changes;
  }

  private int prepare(double[] values, int dim, float[] out, int offset) {
    for (int j = 0; j < values.length && !domain.allowsNegatives(); j++) {
      if (values[j] < 0) {
        // A spare bin's value may be further below zero, to cancel the pseudocount.
        double lowest = lowestNegligible(values, values.length);
        double[] zeroed =
            Arrays.stream(values)
                .map(x -> x < 0 && (x >= lowest || x + pseudocount < 0) ? 0 : x)
                .toArray();
        return rescale(zeroed, dim, out, offset) | (Arrays.equals(values, zeroed) ? 0 : ZEROED);
      }
    }
    return rescale(values, dim, out, offset);
  }

  /** Empty bins enter each sum by their count, so it makes no difference which are listed. */
  private int rescale(double[] values, int dim, float[] out, int offset) {
    if (!domain.isSimplex()) {
      for (int j = 0; j < values.length; j++) {
        // Adding zero turns -0 into 0, so that equal rows have equal bits.
        out[offset + j] = (float) (values[j] + pseudocount) + 0f;
      }
      return 0;
    }
    double scale = 1;
    double sum = sum(values, dim, scale);
    if (Double.isInfinite(sum)) {
      scale = 0x1p-32;
      sum = sum(values, dim, scale);
    }
    int changes = Math.abs(sum - 1) > SUM_TOLERANCE ? RESCALED : 0;
    double least = domain == Domain.POSITIVE_SIMPLEX ? floor : 0;
    double raised = 0;
    int empty = dim - values.length;
    for (double value : values) {
      if ((value + pseudocount) * scale >= least * sum) {
        continue;
      }
      if (value == 0) {
        empty++;
      } else {
        raised += least - (value + pseudocount) * scale / sum;
        changes |= FLOORED;
      }
    }
    if (empty > 0 && pseudocount * scale < least * sum) {
      raised += empty * (least - pseudocount * scale / sum);
      changes |= FLOORED;
    }
    for (int j = 0; j < values.length; j++) {
      double share = (values[j] + pseudocount) * scale / sum;
      out[offset + j] = (float) (raised > 0 ? Math.max(share, least) / (1 + raised) : share) + 0f;
    }
    return changes;
  }

  /** Checks and prepares a caller's rows, which errors call {@code what}. */
  public Rows prepareAll(float[][] raw, int dim, String what) {
    return prepareAll(new RawRows.Dense(raw), dim, what, Threads.CALLER);
  }

  public Rows prepareAll(RawRows.Dense raw, int dim, String what, Threads threads) {
    Rows rows = new Rows(Rows.allocate((long) raw.count() * dim), dim, raw.count());
    threads.runOverValues(raw.count(), dim, (from, to) -> prepareRange(raw, from, to, what, rows));
    return rows;
  }

  private void prepareRange(RawRows.Dense raw, int from, int to, String what, Rows out) {
    int dim = out.dim();
    double[] spare = new double[dim];
    for (int i = from; i < to; i++) {
      double[] row = raw.reader().read(i, spare);
      if (row.length != dim) {
        throw new VantageException(what + " " + i + " has " + row.length + " bins, not " + dim);
      }
      String fault = fault(row);
      if (fault != null) {
        throw new VantageException(what + " " + i + ": " + fault);
      }
      prepare(row, out.values(), i * dim);
    }
  }

  /** The same for rows in the compressed sparse row form, which are added to a builder. */
  public Rows prepareAll(
      int[] starts, int[] bins, IntToDoubleFunction values, RowsBuilder out, String what) {
    out.reserve(starts.length - 1, starts[starts.length - 1] - starts[0]);
    SparseRow row = new SparseRow();
    for (int i = 0; i < starts.length - 1; i++) {
      row.clear();
      for (int at = starts[i]; at < starts[i + 1]; at++) {
        row.add(bins[at], values.applyAsDouble(at));
      }
      String fault = fault(row, out.dim());
      if (fault != null) {
        throw new VantageException(what + " " + i + ": " + fault);
      }
      prepare(row, out);
    }
    return out.view();
  }

  private double sum(double[] values, int dim, double scale) {
    double sum = 0;
    for (double value : values) {
      sum += value * scale;
    }
    return sum + dim * (pseudocount * scale);
  }
}
