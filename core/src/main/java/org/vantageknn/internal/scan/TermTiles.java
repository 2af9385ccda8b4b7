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
 * coordinates, and then its <i>mass</i>: the sum of |x|^p for a power p up to 1, or else of |x|.
 */
final class TermTiles implements Tiles {
  final BinwiseDistance distance;
  final Term term;
  final int dim;
  final boolean isSketch;
  final TileArray array;

  /** The greatest mass of any row, and the greatest Σ|coordinate|. */
  final double largestMass;

  final double largestTotal;

  /** The term whose value against 0 is a bin's mass. */
  final Term massTerm;

  private final RowStore rows;

  TermTiles(DistanceSpec spec, Term term, Rows rows, Tiling tiling, Threads threads) {
    this.term = term;
    distance = requireNonNull(spec.binwise());
    dim = spec.sketchWidth(rows.dim());
    isSketch = dim < rows.dim();
    massTerm = term.isPower() && term.p() < 1 ? term : Term.ABSOLUTE;
    double[] masses = new double[rows.count()];
    double[] totals = new double[rows.count()];
    array = new TileArray(tiling, dim + 1, threads, () -> writer(spec, rows, masses, totals));
    largestMass = Arrays.stream(masses).max().orElseThrow();
    largestTotal = Arrays.stream(totals).max().orElseThrow();
    this.rows = spec.transformsRows() ? rows : array;
  }

  private TileArray.RowWriter writer(
      DistanceSpec spec, Rows source, double[] masses, double[] totals) {
    float[] values = new float[source.dim()];
    double[] coordinates = new double[dim];
    return (storedRow, tile, row) -> {
      spec.coordinates(source.copy(storedRow, values), coordinates);
      double mass = 0;
      double total = 0;
      for (int j = 0; j < dim; j++) {
        tile.set(row, j, (float) coordinates[j]);
        mass += mass(coordinates[j]);
        total += Math.abs(coordinates[j]);
      }
      tile.set(row, dim, (float) mass);
      masses[storedRow] = mass;
      totals[storedRow] = total;
    };
  }

  double mass(double coordinate) {
    return massTerm.p() < 1 ? distance.term(coordinate, 0) : Math.abs(coordinate);
  }

  @Override
  public RowStore rows() {
    return rows;
  }

  @Override
  public double largestTotal() {
    return largestTotal;
  }

  @Override
  public Scanner scanner(int capacity) {
    return new TermScanner(this, capacity);
  }
}
