package org.vantageknn.internal.rows;

/**
 * The shape β that smoothed rows share. Each row is a multiple s·β but for a few peaks, so it is
 * modelled by a sparse row whose fill is s. Any bin that is off by more than the tolerance is
 * listed as a peak, so a row that fits badly is only slower.
 *
 * @param shape β, which is at least 1 in each bin. It is empty if the background is level.
 * @param tolerance an unlisted bin is within this share of its model
 */
public record Background(float[] shape, double tolerance) {
  /** The background of rows that are sparse already, or that have no peaks. */
  public static final Background LEVEL = new Background(new float[0], 0);

  private static final int PROBES = 7;

  /** From the rounding of float32 up to that of text with four or five digits. */
  private static final double[] TOLERANCES = {0x1p-21, 0x1p-18, 0x1p-15, 0x1p-12};

  /** Learns from some dense rows. It takes the least tolerance that fits about as well as any. */
  public static Background learn(Rows sample) {
    float[] shape = shapeOf(sample);
    Background best = new Background(shape, TOLERANCES[TOLERANCES.length - 1]);
    double fewest = best.peakShare(sample);
    for (double tolerance : TOLERANCES) {
      Background tighter = new Background(shape, tolerance);
      if (tighter.peakShare(sample) <= 1.1 * fewest) {
        return tighter;
      }
    }
    return best;
  }

  /**
   * For each bin, its ratio to its row's smallest bin. A low quantile over the rows is taken, so
   * that the rows with a peak there are ignored.
   */
  private static float[] shapeOf(Rows sample) {
    double[][] ratios = new double[sample.dim()][sample.count()];
    for (int i = 0; i < sample.count(); i++) {
      float[] row = sample.row(i);
      float least = Float.POSITIVE_INFINITY;
      for (float value : row) {
        least = value < least ? value : least;
      }
      for (int j = 0; j < row.length; j++) {
        ratios[j][i] = least > 0 ? Math.min(row[j] / least, 1e9f) : 1;
      }
    }
    float[] shape = new float[sample.dim()];
    for (int j = 0; j < shape.length; j++) {
      shape[j] = (float) Selection.valueAt(ratios[j], sample.count() / 3);
    }
    return shape;
  }

  /** The share of the bins of some dense rows that are peaks. */
  public double peakShare(Rows sample) {
    return (double) fit(sample).bins().length / sample.count() / sample.dim();
  }

  /** The models of dense rows. */
  public Rows fit(Rows rows) {
    RowsBuilder models = new RowsBuilder(rows.dim(), true);
    Fitter fitter = new Fitter();
    for (int row = 0; row < rows.count(); row++) {
      fitter.fit(rows.values(), rows.start(row), models);
    }
    return models.build();
  }

  public boolean isLevel() {
    return shape.length == 0;
  }

  public double at(int bin) {
    return isLevel() ? 1 : shape[bin];
  }

  /** Makes the models of dense rows. It is for one thread. */
  public final class Fitter {
    private final int[] bins = new int[shape.length];
    private final float[] values = new float[shape.length];

    /** Adds the model of the row that begins at an offset. */
    public void fit(float[] rows, int offset, RowsBuilder models) {
      // Peaks stand out from the background, so the lowest of a few probes is the multiple.
      float fill = Float.POSITIVE_INFINITY;
      for (int i = 0; i < PROBES; i++) {
        int bin = i * shape.length / PROBES;
        float probe = rows[offset + bin] / shape[bin];
        fill = Math.abs(probe) < Math.abs(fill) ? probe : fill;
      }
      int count = 0;
      for (int j = 0; j < shape.length; j++) {
        double model = (double) fill * shape[j];
        if (Math.abs(rows[offset + j] - model) > tolerance * Math.abs(model)) {
          bins[count] = j;
          values[count++] = rows[offset + j];
        }
      }
      models.addListed(fill, bins, values, count);
    }
  }
}
