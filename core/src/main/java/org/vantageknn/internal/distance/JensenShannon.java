package org.vantageknn.internal.distance;

import org.vantageknn.Side;
import org.vantageknn.internal.kernel.Kernel;
import org.vantageknn.internal.kernel.Kernels;
import org.vantageknn.internal.kernel.KlTerm;
import org.vantageknn.internal.kernel.Term;

/** (KL(x, m) + KL(y, m)) / 2 with m = (x + y) / 2 (Lin, 1991), or its root, which is a metric. */
final class JensenShannon extends BinwiseDistance {
  private static final double LN_2 = Math.log(2);

  private final boolean root;

  JensenShannon(boolean root) {
    super(root ? "js-distance" : "js", Domain.SIMPLEX, 1);
    this.root = root;
  }

  @Override
  public boolean isSymmetric() {
    return true;
  }

  @Override
  public double term(double x, double y) {
    double mean = (x + y) / 2;
    if (x == 0 || y == 0) {
      return mean * LN_2;
    }
    if (!(x > 0 && y > 0 && mean > Float.MIN_NORMAL && mean < Float.MAX_VALUE)) {
      return (half(x, mean) + half(y, mean)) / 2;
    }
    float centre = (float) mean;
    return aboutMean(KlTerm.of(x, centre), KlTerm.of(y, centre), mean, centre);
  }

  /**
   * KL's kernel takes floats, so the two terms are taken to the mean rounded to one. That adds the
   * term from the mean to its rounding, which is this square to within 1e-22 of the mean.
   */
  private static double aboutMean(double fromX, double fromY, double mean, double centre) {
    return (fromX + fromY - (mean - centre) * (mean - centre) / centre) / 2;
  }

  @Override
  double betweenPrepared(float[] x, float[] y, RowDistance.Scratch scratch) {
    scratch.widen(x, y);
    double[] centres = scratch.mean();
    for (int j = 0; j < x.length; j++) {
      centres[j] = (float) (((double) x[j] + y[j]) / 2);
    }
    Kernels kernels = Kernel.KL_TERMS.get(2L * x.length);
    kernels.klTerms(scratch.x(), centres, scratch.terms());
    kernels.klTerms(scratch.y(), centres, scratch.otherTerms());
    double key = 0;
    for (int j = 0; j < x.length; j++) {
      double mean = ((double) x[j] + y[j]) / 2;
      key +=
          x[j] > Float.MIN_NORMAL && y[j] > Float.MIN_NORMAL
              ? aboutMean(scratch.terms()[j], scratch.otherTerms()[j], mean, centres[j])
              : term(x[j], y[j]);
    }
    return distance(Math.max(0, key), x, y, x.length);
  }

  private static double half(double x, double mean) {
    return x * Math.log(x / mean);
  }

  @Override
  public double fromKey(double key) {
    return root ? Math.sqrt(key) : key;
  }

  @Override
  public double toKey(double distance) {
    return root ? distance * distance : distance;
  }

  @Override
  public boolean isFDivergence() {
    return true;
  }

  @Override
  public double disjointKey() {
    return LN_2;
  }

  @Override
  public Form form(Side side) {
    return new Form.Direct(Term.JENSEN_SHANNON);
  }

  @Override
  public Expansion expansion(Side side) {
    // The term is from ½·ln 2 times (√x − √y)², where one bin is 0, to ½ times it between near
    // bins.
    return Expansion.byRoots(this, 1, 1 / LN_2);
  }
}
