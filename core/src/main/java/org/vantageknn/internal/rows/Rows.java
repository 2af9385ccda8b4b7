package org.vantageknn.internal.rows;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.vantageknn.VantageException;
import org.vantageknn.internal.parallel.Threads;

/**
 * Prepared rows, dense or sparse, in arrays that may have room to spare.
 *
 * <p>Dense rows lie one after another in {@code values}, and the other arrays are empty. Sparse row
 * i lists the entries from {@code starts[i]} up to {@code starts[i + 1]} of {@code bins} and {@code
 * values}, by ascending bin. Every other bin of it has {@code fills[i]}.
 */
public record Rows(float[] values, int dim, int count, int[] starts, int[] bins, float[] fills)
    implements RowStore, Serializable {
  private static final long MAX_VALUES = Integer.MAX_VALUE - 1024;
  private static final int[] NO_INTS = {};
  private static final float[] NO_FLOATS = {};

  public static final Rows NONE = new Rows(NO_FLOATS, 0, 0);

  /** Dense rows. */
  public Rows(float[] values, int dim, int count) {
    this(values, dim, count, NO_INTS, NO_INTS, NO_FLOATS);
  }

  /** A new array, or a refusal if one tree cannot hold that much. */
  public static float[] allocate(long length) {
    return new float[checkLength(length)];
  }

  public static int checkLength(long length) {
    if (length > MAX_VALUES) {
      throw new VantageException(
          "one tree holds at most 2^31 values, and this needs " + length + "; use more shards");
    }
    return (int) length;
  }

  public boolean isSparse() {
    return starts.length > 0;
  }

  /** Where a row begins in {@code values}, which is where the one before it ends. */
  public int start(int row) {
    return isSparse() ? starts[row] : row * dim;
  }

  /** The mean size of a row in 4-byte words, by which to size batches and samples. */
  public int width() {
    return isSparse() ? (int) (2 + 2L * starts[count] / Math.max(1, count)) : dim;
  }

  /** Writes every bin, so it is not for sparse rows that may be very wide. */
  @Override
  public float[] copy(int row, float[] out) {
    if (!isSparse()) {
      System.arraycopy(values, row * dim, out, 0, dim);
      return out;
    }
    Arrays.fill(out, 0, dim, fills[row]);
    for (int at = starts[row]; at < starts[row + 1]; at++) {
      out[bins[at]] = values[at];
    }
    return out;
  }

  public float[] row(int row) {
    return copy(row, new float[dim]);
  }

  @Override
  public void addTo(RowsBuilder out, int row) {
    out.add(this, row);
  }

  public Rows slice(int from, int to) {
    return select(IntStream.range(from, to).toArray());
  }

  /** The given rows, in that order. */
  public Rows select(int[] rows) {
    long size = Arrays.stream(rows).mapToLong(row -> start(row + 1) - start(row)).sum();
    RowsBuilder selected = new RowsBuilder(dim, isSparse()).reserve(rows.length, size);
    for (int row : rows) {
      selected.add(this, row);
    }
    return selected.build();
  }

  /** The same, with dense rows copied on several threads. */
  public Rows select(int[] rows, Threads threads) {
    if (isSparse()) {
      return select(rows);
    }
    float[] selected = allocate((long) rows.length * dim);
    threads.runOverValues(
        rows.length,
        dim,
        (from, to) -> {
          for (int i = from; i < to; i++) {
            System.arraycopy(values, rows[i] * dim, selected, i * dim, dim);
          }
        });
    return new Rows(selected, dim, rows.length);
  }

  /** At most so many of the listed rows, evenly spaced. */
  public Rows spaced(int[] rows, int most) {
    int[] chosen = new int[Math.min(most, rows.length)];
    Arrays.setAll(chosen, i -> rows[(int) ((long) i * rows.length / chosen.length)]);
    return select(chosen);
  }

  /** The same values in the given layout. */
  public Rows as(boolean sparse) {
    return sparse == isSparse() ? this : new RowsBuilder(dim, sparse).addAll(this).build();
  }

  /** Where in {@code values} a row has its first value of greatest magnitude, or -1 if none. */
  public int highest(int row) {
    int best = -1;
    float top = -1;
    for (int at = start(row), end = start(row + 1); at < end; at++) {
      if (Math.abs(values[at]) > top) {
        top = Math.abs(values[at]);
        best = at;
      }
    }
    return best;
  }

  /** The bin in which a row is {@link #highest}, or -1 if it lists none. */
  public int highestBin(int row) {
    int at = highest(row);
    return at < 0 ? -1 : isSparse() ? bins[at] : at - start(row);
  }

  /** The listed rows in the order of their highest bin. */
  public int[] byHighestBin(int[] rows) {
    long[] keys = new long[rows.length];
    Arrays.setAll(keys, i -> (long) highestBin(rows[i]) << 32 | rows[i]);
    Arrays.sort(keys);
    return Arrays.stream(keys).mapToInt(key -> (int) key).toArray();
  }

  /** Equal rows of one layout have equal hashes. */
  public long hash(int row, long seed) {
    long hash = isSparse() ? mix(seed, Float.floatToRawIntBits(fills[row])) : seed;
    for (int at = start(row), end = start(row + 1); at < end; at++) {
      long bin = isSparse() ? (long) bins[at] << 32 : 0;
      hash = mix(hash, bin + Float.floatToRawIntBits(values[at]));
    }
    return hash;
  }

  private static long mix(long hash, long word) {
    return (Long.rotateLeft(hash, 29) + word) * 0x9E3779B97F4A7C15L;
  }

  /** Whether two of the rows are held alike, bit for bit. */
  boolean same(int a, int b) {
    return Arrays.equals(values, start(a), start(a + 1), values, start(b), start(b + 1))
        && (!isSparse()
            || (fills[a] == fills[b]
                && Arrays.equals(bins, starts[a], starts[a + 1], bins, starts[b], starts[b + 1])));
  }
}
