package org.vantageknn.internal.distance;

import org.vantageknn.Side;

/**
 * ln(Σ x^α y^(1−α)) / (α − 1) (Rényi, 1961). The key is the α-divergence, whose terms are (x^α
 * y^(1−α) − αx − (1−α)y) / (α − 1), and the distance is ln(1 + (α−1)·key) / (α − 1).
 */
final class Renyi extends BinwiseDistance {
  /** Where the sum under the logarithm is below this, 1 + (α−1)·key has lost too many digits. */
  private static final double SMALL_SUM = 0.5;

  private final double order;

  /** The logarithm's divisor: α − 1, or −1 for the Bhattacharyya distance. */
  private final double logDivisor;

  Renyi(double order) {
    this(name("renyi", order), order, order - 1);
    if (!(order > 0 && order <= 16 && order != 1)) {
      throw new IllegalArgumentException(
          "ALPHA must be above 0, at most 16 and not 1 (which is kl)");
    }
  }

  private Renyi(String name, double order, double logDivisor) {
    super(name, Domain.POSITIVE_SIMPLEX, 1);
    this.order = order;
    this.logDivisor = logDivisor;
  }

  /** −ln Σ √(xy) (Bhattacharyya, 1943), which is half the divergence of order ½. */
  static Renyi bhattacharyya() {
    return new Renyi("bhattacharyya", 0.5, -1);
  }

  double order() {
    return order;
  }

  @Override
  public boolean isSymmetric() {
    return order == 0.5;
  }

  @Override
  public double term(double x, double y) {
    double ratio = x / y;
    return y * ((Powers.of(ratio, order) - 1) - order * (ratio - 1)) / (order - 1);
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
    boolean wellConditioned = key < Double.MAX_VALUE / 16 && 1 + (order - 1) * key >= SMALL_SUM;
    return wellConditioned ? fromKey(key) : direct(x, y, count, repeats);
  }

  private double direct(float[] x, float[] y, int count, int repeats) {
    // Dividing by the largest ratio keeps the powers of a high order finite.
    double largest = 1;
    for (int j = 0; j < count && order > 1; j++) {
      largest = Math.max(largest, (double) x[j] / y[j]);
    }
    double sum = 0;
    double ratio = 0;
    double power = 0;
    for (int j = 0; j < count; j++) {
      double next = (double) x[j] / y[j] / largest;
      if (next != ratio) {
        ratio = next;
        power = Powers.of(ratio, order);
      }
      sum += y[j] * power * (j < count - 1 ? 1 : repeats);
    }
    return (Math.log(sum) + order * Math.log(largest)) / logDivisor;
  }

  @Override
  public double fromKey(double key) {
    return Math.log1p(Math.max(-1, (order - 1) * key)) / logDivisor;
  }

  @Override
  public double toKey(double distance) {
    double change = Math.expm1(logDivisor * distance);
    // The direct sum differs from the key's by as much as float32 rows differ from summing to 1.
    double slack = 1 + change < SMALL_SUM + 1e-6 ? 0x1p-22 : 0;
    return (change - slack) / (order - 1);
  }

  @Override
  public boolean isFDivergence() {
    return true;
  }

  @Override
  public Form.Product form(Side side) {
    // The term is (x^e q^(1−e) − ex − (1−e)q) / (order − 1), with e the exponent on the data.
    double e = side == Side.LEFT ? order : 1 - order;
    double divisor = order - 1;
    return new Form.Product(
        x -> -e * x / divisor,
        q -> (e - 1) * q / divisor,
        x -> Math.copySign(Powers.of(x, e), e),
        q -> Math.copySign(Powers.of(q, 1 - e), e) / divisor);
  }

  @Override
  public Expansion expansion(Side side) {
    // For the order a, |x·∂t/∂x| + |q·∂t/∂q| is a·|t + x − q| + |(a − 1)·t + a·(x − q)|.
    return Expansion.exact(1, 3 * order + 2, form(side));
  }
}
