package org.vantageknn.internal.distance;

import org.vantageknn.Side;
import org.vantageknn.internal.kernel.Term;

/** (Σ |x − y|^p)^(1/p), which is a metric only from p = 1 up. l2sq leaves out the root. */
final class Minkowski extends BinwiseDistance {
  private final double p;
  private final double outerPower;

  Minkowski(double p) {
    this(name("lp", p), p, 1 / p);
    if (!(p >= 0.05 && p <= 16)) {
      throw new IllegalArgumentException("P must be from 0.05 to 16");
    }
  }

  Minkowski(String name, double p, double outerPower) {
    super(name, Domain.ANY, p < 1 ? 1 : 0);
    this.p = p;
    this.outerPower = outerPower;
  }

  @Override
  public boolean isSymmetric() {
    return true;
  }

  @Override
  public double term(double x, double y) {
    return Powers.of(Math.abs(x - y), p);
  }

  @Override
  public double between(float[] x, float[] y) {
    return between(key(x, y), x, y, x.length, 1);
  }

  @Override
  public double between(float[] x, float[] y, int count, int repeats) {
    return between(keyOf(x, y, count, repeats), x, y, count, repeats);
  }

  private double between(double key, float[] x, float[] y, int count, int repeats) {
    if (key > 1e-280 && key < Double.POSITIVE_INFINITY) {
      return fromKey(key);
    }
    // A high power has left the range of doubles, so measure in units of the largest difference.
    double unit = 0;
    for (int j = 0; j < count; j++) {
      unit = Math.max(unit, Math.abs((double) x[j] - y[j]));
    }
    double sum = 0;
    for (int j = 0; j < count && unit > 0; j++) {
      sum += term(((double) x[j] - y[j]) / unit, 0) * (j < count - 1 ? 1 : repeats);
    }
    return unit * fromKey(sum);
  }

  @Override
  public double fromKey(double key) {
    return Powers.of(key, outerPower);
  }

  @Override
  public double toKey(double distance) {
    return outerPower == 1 ? distance : Powers.of(distance, p);
  }

  @Override
  public Form form(Side side) {
    return p == 2 ? Form.Product.SQUARED_DIFFERENCE : new Form.Direct(Term.power(p));
  }

  @Override
  public Expansion expansion(Side side) {
    if (p == 2) {
      return Expansion.exact(2, 10, Form.Product.SQUARED_DIFFERENCE);
    }
    return p < 2 ? Expansion.byRoots(this, p, Double.POSITIVE_INFINITY) : Expansion.byTangents(p);
  }
}
