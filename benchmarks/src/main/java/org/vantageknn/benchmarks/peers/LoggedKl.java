package org.vantageknn.benchmarks.peers;

import com.github.jelmerk.hnswlib.core.DistanceFunction;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/** KL for hnswlib at its fastest: one SIMD dot product over logarithms taken beforehand. */
final class LoggedKl implements DistanceFunction<float[], Float> {
  private static final long serialVersionUID = 1L;

  /** Eight lanes fit the narrowest rows of interest, and graph search waits on memory anyway. */
  private static final VectorSpecies<Float> LANES =
      FloatVector.SPECIES_PREFERRED.length() >= 8
          ? FloatVector.SPECIES_256
          : FloatVector.SPECIES_PREFERRED;

  /** Lays a positive row out as Σ x ln x, then x, then ln x: one array, for one cache miss. */
  static float[] expand(float[] row) {
    float[] vector = new float[1 + 2 * row.length];
    double sum = 0;
    for (int j = 0; j < row.length; j++) {
      double log = Math.log(row[j]);
      sum += row[j] * log;
      vector[1 + j] = row[j];
      vector[1 + row.length + j] = (float) log;
    }
    vector[0] = (float) sum;
    return vector;
  }

  /** KL(row, query), as for a left query; hnswlib passes the query first. */
  @Override
  public Float distance(float[] query, float[] row) {
    int bins = row.length / 2;
    FloatVector sums = FloatVector.zero(LANES);
    int j = 0;
    for (; j < LANES.loopBound(bins); j += LANES.length()) {
      sums =
          FloatVector.fromArray(LANES, row, 1 + j)
              .fma(FloatVector.fromArray(LANES, query, 1 + bins + j), sums);
    }
    float dot = sums.reduceLanes(VectorOperators.ADD);
    for (; j < bins; j++) {
      dot += row[1 + j] * query[1 + bins + j];
    }
    return row[0] - dot;
  }
}
