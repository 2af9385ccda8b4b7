package org.vantageknn.internal.sparse;

import java.util.Arrays;
import org.vantageknn.Side;
import org.vantageknn.internal.distance.Expansion;
import org.vantageknn.internal.rows.Rows;

/** Sums the true terms of one row's model, for less than its exact distance would cost. */
final class Refiner {
  private static final int FILTER_BITS = 15;

  private final InvertedLists index;
  private final Model query;
  private final double alone;

  /** A bit for the hash of each of the query's bins, which turns most other bins away at once. */
  private final long[] filter = new long[(1 << FILTER_BITS) / Long.SIZE];

  Refiner(InvertedLists index, Model query) {
    this.index = index;
    this.query = query;
    alone = index.distance.term(1, 0);
  }

  /** Whether a base is the true sum over the bins that only one of the two has a peak in. */
  boolean hasZeroFills() {
    return index.zeroFills && query.fill == 0;
  }

  /** To be called once the query has changed. */
  void prepare() {
    if (hasZeroFills()) {
      Arrays.fill(filter, 0);
      for (int i = 0; i < query.size; i++) {
        filter[hash(query.bins[i]) >>> 6] |= 1L << hash(query.bins[i]);
      }
    }
  }

  private static int hash(int bin) {
    return (bin * 0x9E3779B1) >>> (Integer.SIZE - FILTER_BITS);
  }

  /** The true gain of a row, if it {@link #hasZeroFills}. */
  double gain(int row) {
    int[] bins = index.peaks.bins();
    double degree = index.expansion.degree();
    double gain = 0;
    for (int at = index.peaks.start(row), end = index.peaks.start(row + 1); at < end; at++) {
      int hash = hash(bins[at]);
      if ((filter[hash >>> 6] & 1L << hash) != 0) {
        int i = Arrays.binarySearch(query.bins, 0, query.size, bins[at]);
        if (i >= 0) {
          double y = index.peaks.values()[at] / index.background.at(bins[at]);
          double z = query.coordinates[i];
          double apart = alone * (Expansion.power(y, degree) + Expansion.power(z, degree));
          gain += query.weights[i] * (apart - term(y, z));
        }
      }
    }
    return gain;
  }

  /** The sum of the terms of a row. */
  double sum(int row) {
    Rows peaks = index.peaks;
    double fill = peaks.fills()[row];
    double rest = query.restWeight;
    double sum = 0;
    int i = 0;
    for (int at = peaks.start(row), end = peaks.start(row + 1); at < end; at++) {
      int bin = peaks.bins()[at];
      for (; i < query.size && query.bins[i] < bin; i++) {
        sum += query.weights[i] * term(fill, query.coordinates[i]);
      }
      boolean shared = i < query.size && query.bins[i] == bin;
      double y = peaks.values()[at] / index.background.at(bin);
      sum += query.weight(bin) * term(y, shared ? query.coordinates[i++] : query.fill);
      rest -= shared ? 0 : query.weight(bin);
    }
    for (; i < query.size; i++) {
      sum += query.weights[i] * term(fill, query.coordinates[i]);
    }
    return sum + rest * term(fill, query.fill);
  }

  private double term(double y, double z) {
    return index.side == Side.LEFT ? index.distance.term(y, z) : index.distance.term(z, y);
  }
}
