package org.vantageknn.internal.scan;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import org.vantageknn.internal.distance.BinwiseDistance;
import org.vantageknn.internal.distance.DistanceSpec;
import org.vantageknn.internal.kernel.Term;
import org.vantageknn.internal.parallel.Threads;
import org.vantageknn.internal.rows.RowStore;
import org.vantageknn.internal.rows.Rows;

/**
 * Tiles for a distance whose term the kernels compute as it stands. The columns are the row's
 * coordinates, and then its <i>mass</i>: their sum, or under a power p below 1 the sum of |x|^p.
 */
final class TermTiles implements Tiles {
  final BinwiseDistance distance;
  final Term term;
  final int dim;
  final boolean isSketch;
  final TileArray array;

  /** Whether masses are sums of powers. */
  final boolean hasPowerMasses;

  /** No row's masses of bins have magnitudes that sum to more than this. */
  final double largestMass;

  private final Totals totals;
  private final RowStore rows;

  TermTiles(DistanceSpec spec, Term term, Rows rows, Tiling tiling, Threads threads) {
    this.term = term;
    distance = requireNonNull(spec.binwise());
    dim = spec.sketchWidth(rows.dim());
    isSketch = dim < rows.dim();
    hasPowerMasses = term.isPower() && term.p() < 1;
    double[] masses = new double[rows.count()];
    double[] magnitudes = new double[rows.count()];
    array = new TileArray(tiling, dim + 1, threads, () -> writer(spec, rows, masses, magnitudes));
    double magnitude = Arrays.stream(magnitudes).max().orElseThrow();
    double greatest = Arrays.stream(masses).max().orElseThrow();
    largestMass = hasPowerMasses ? greatest : magnitude;
    totals =
        hasPowerMasses
            ? new Totals(-magnitude, magnitude, magnitude)
            : new Totals(Arrays.stream(masses).min().orElseThrow(), greatest, magnitude);
    this.rows = spec.transformsRows() ? rows : array;
  }

  private TileArray.RowWriter writer(
      DistanceSpec spec, Rows source, double[] masses, double[] magnitudes) {
    float[] values = new float[source.dim()];
    double[] coordinates = new double[dim];
    return (storedRow, tile, row) -> {
      spec.coordinates(source.copy(storedRow, values), coordinates);
      double mass = 0;
      double magnitude = 0;
      for (int j = 0; j < dim; j++) {
        tile.set(row, j, (float) coordinates[j]);
        mass += mass(coordinates[j]);
        magnitude += Math.abs(coordinates[j]);
      }
      tile.set(row, dim, (float) mass);
      masses[storedRow] = mass;
      magnitudes[storedRow] = magnitude;
    };
  }

  double mass(double coordinate) {
    return hasPowerMasses ? distance.term(coordinate, 0) : coordinate;
  }

  @Override
  public RowStore rows() {
    return rows;
  }

  @Override
  public Totals totals() {
    return totals;
  }

  @Override
  public Scanner scanner(int capacity) {
    return new TermScanner(this, capacity);
  }
}
