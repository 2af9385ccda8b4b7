package org.vantageknn;

import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Kinds of rows that are hard on a search in different ways. */
public enum Histograms {
  /** Uniform on the simplex. */
  FLAT,
  /** A floor and a few peaks, as topic models give. */
  TOPICS,
  /** The same, with floors that are only nearly equal. */
  UNEVEN_FLOORS,
  /** Small counts, mostly zero, so that rows repeat and distances tie. */
  COUNTS,
  /** A few rows, copied with a few units of noise in the last place. */
  NEAR_DUPLICATES,
  /** Bins that span many orders of magnitude. */
  SPREAD,
  /** Topics over a background whose bins differ, as a learned α gives. */
  UNEVEN_BACKGROUND;

  public float[][] draw(int count, int dim, long seed) {
    Random random = new Random(seed);
    float[][] originals = this == NEAR_DUPLICATES ? TOPICS.draw(3, dim, dim) : new float[0][];
    float[][] rows = new float[count][dim];
    for (float[] row : rows) {
      float floor = 0.1f / dim / (40 + random.nextInt(20));
      float[] original = originals.length == 0 ? row : originals[random.nextInt(originals.length)];
      for (int j = 0; j < dim; j++) {
        row[j] =
            switch (this) {
              case FLAT -> (float) random.nextExponential();
              case TOPICS -> floor;
              case UNEVEN_BACKGROUND -> floor * (1 + j * 7 % 11);
              case UNEVEN_FLOORS -> floor * (1 + 2e-4f * random.nextFloat());
              case COUNTS -> 0;
              case NEAR_DUPLICATES -> original[j] + random.nextInt(-3, 4) * Math.ulp(original[j]);
              case SPREAD -> (float) Math.exp(-25 * random.nextDouble());
            };
      }
      if (this == TOPICS || this == UNEVEN_FLOORS || this == UNEVEN_BACKGROUND || this == COUNTS) {
        for (int peaks = 1 + random.nextInt(4); peaks > 0; peaks--) {
          int bin = Math.min(random.nextInt(dim), random.nextInt(dim));
          row[bin] += this == COUNTS ? 1 + random.nextInt(3) : random.nextFloat();
        }
      }
    }
    return rows;
  }

  /** The same rows, listing only the bins that are not zero. */
  public static SparseRows sparse(float[][] rows) {
    int[] starts = new int[rows.length + 1];
    IntStream.Builder bins = IntStream.builder();
    DoubleStream.Builder values = DoubleStream.builder();
    for (int i = 0; i < rows.length; i++) {
      starts[i + 1] = starts[i];
      for (int j = 0; j < rows[i].length; j++) {
        if (rows[i][j] != 0) {
          bins.add(j);
          values.add(rows[i][j]);
          starts[i + 1]++;
        }
      }
    }
    return SparseRows.of(rows[0].length, starts, bins.build().toArray(), values.build().toArray());
  }
}
