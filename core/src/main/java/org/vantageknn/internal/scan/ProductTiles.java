package org.vantageknn.internal.scan;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.vantageknn.internal.distance.DistanceSpec;
import org.vantageknn.internal.distance.Form;
import org.vantageknn.internal.kernel.Tile;
import org.vantageknn.internal.parallel.Threads;
import org.vantageknn.internal.rows.RowStore;
import org.vantageknn.internal.rows.Rows;

/**
 * Tiles for a distance whose key is Σ α(x) + β(q) + u(x)·v(q).
 *
 * <p>The bins are cut into <i>stages</i>. The sum of one stage's terms is never negative, so a scan
 * can give up on a tile after any stage, and rounding errors do not grow with the number of bins. A
 * tile's columns are u(x) for each bin, Σα for each stage and, if there are several stages, Σα and
 * Σu over the whole row. If there is one stage, the last column is what rounding took from Σα.
 */
final class ProductTiles implements Tiles {
  final Form.Product form;
  final int dim;
  final int stages;
  final TileArray array;

  /** The greatest Σ|α| and Σ|u| of any row. */
  final double largestAlpha;

  final double largestU;

  /** 1 if no u is negative, −1 if none is positive, and otherwise 0. */
  final int signOfU;

  /** Whether the columns of u are the rows' own bins, and few enough to gather a row from. */
  final boolean holdsRows;

  private final RowStore rows;

  ProductTiles(DistanceSpec spec, Form.Product form, Rows rows, Tiling tiling, Threads threads) {
    this.form = form;
    dim = rows.dim();
    // A stage of a tile fits in the L1 cache. Few bins get short stages, to give up sooner.
    int stageBins = Math.min(Math.max(dim / 8, 32), 96);
    stages = (dim + stageBins - 1) / stageBins;
    Queue<Writer> writers = new ConcurrentLinkedQueue<>();
    array =
        new TileArray(
            tiling,
            dim + stages + (stages > 1 ? 2 : 1),
            threads,
            () -> {
              Writer writer = new Writer(spec, rows);
              writers.add(writer);
              return writer;
            });
    double alphas = 0;
    double us = 0;
    boolean negative = false;
    boolean positive = false;
    for (Writer writer : writers) {
      alphas = Math.max(alphas, writer.mostAlpha);
      us = Math.max(us, writer.mostU);
      negative |= writer.negative;
      positive |= writer.positive;
    }
    largestAlpha = alphas;
    largestU = us;
    signOfU = !negative ? 1 : !positive ? -1 : 0;
    holdsRows = form.u() == Form.Product.IDENTITY && !spec.transformsRows() && dim <= Query.NARROW;
    this.rows = holdsRows ? array : rows;
  }

  /** The first bin of a stage, or the number of bins if it is one past the last. */
  int firstBin(int stage) {
    return (int) ((long) stage * dim / stages);
  }

  int alphaColumn(int stage) {
    return dim + stage;
  }

  int totalAlphaColumn() {
    return dim + stages;
  }

  int residualColumn() {
    return dim + 1;
  }

  int totalUColumn() {
    return dim + stages + 1;
  }

  @Override
  public RowStore rows() {
    return rows;
  }

  @Override
  public Scanner scanner(int capacity) {
    return new ProductScanner(this, capacity);
  }

  private final class Writer implements TileArray.RowWriter {
    private final DistanceSpec spec;
    private final Rows source;
    private final float[] values = new float[dim];
    private final double[] coordinates = new double[dim];
    private double mostAlpha;
    private double mostU;
    private boolean negative;
    private boolean positive;

    Writer(DistanceSpec spec, Rows source) {
      this.spec = spec;
      this.source = source;
    }

    @Override
    public void write(int storedRow, Tile tile, int row) {
      spec.coordinates(source.copy(storedRow, values), coordinates);
      double totalAlpha = 0;
      double totalU = 0;
      double sizeOfAlphas = 0;
      double sizeOfUs = 0;
      double u = 0;
      double alpha = 0;
      for (int stage = 0; stage < stages; stage++) {
        double stageAlpha = 0;
        for (int j = firstBin(stage), end = firstBin(stage + 1); j < end; j++) {
          if (j == 0 || coordinates[j] != coordinates[j - 1]) {
            u = form.u().applyAsDouble(coordinates[j]);
            alpha = form.alpha().applyAsDouble(coordinates[j]);
            negative |= u < 0;
            positive |= u > 0;
          }
          tile.set(row, j, (float) u);
          stageAlpha += alpha;
          totalU += u;
          sizeOfAlphas += Math.abs(alpha);
          sizeOfUs += Math.abs(u);
        }
        tile.set(row, alphaColumn(stage), (float) stageAlpha);
        totalAlpha += stageAlpha;
      }
      if (stages > 1) {
        tile.set(row, totalAlphaColumn(), (float) totalAlpha);
        tile.set(row, totalUColumn(), (float) totalU);
      } else {
        tile.set(row, residualColumn(), (float) (totalAlpha - (float) totalAlpha));
      }
      mostAlpha = Math.max(mostAlpha, sizeOfAlphas);
      mostU = Math.max(mostU, sizeOfUs);
    }
  }
}
