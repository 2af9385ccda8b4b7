package org.vantageknn.internal.distance;

import java.util.Arrays;
import org.vantageknn.Side;
import org.vantageknn.internal.kernel.Term;

/**
 * Σ |x − y| / Σ (x + y), from 0 to 1 (Bray and Curtis, 1957). The key is the distance itself, and a
 * row's constant is its sum.
 */
final class BrayCurtis extends BinwiseDistance {
  BrayCurtis() {
    super("bray-curtis", Domain.NON_NEGATIVE, 0);
  }

  @Override
  public boolean isSymmetric() {
    return true;
  }

  @Override
  public boolean hasRowConstant() {
    return true;
  }

  @Override
  public double rowTerm(double x) {
    return x;
  }

  @Override
  public double term(double x, double y) {
    return Math.abs(x - y);
  }

  @Override
  public double key(double sum, double constantX, double constantY) {
    return sum == 0 ? 0 : Math.min(1, sum / (constantX + constantY));
  }

  /** A row's sum exceeds the query's by no more than Σ |x − q|. */
  @Override
  public double leastKey(double sum, double[] query) {
    double total = Arrays.stream(query).sum();
    return key(sum, total + sum, total);
  }

  @Override
  public double mostSum(double key, double queryTotal, double largestTotal) {
    double byLargest = key * (queryTotal + largestTotal);
    return key < 0.999 ? Math.min(byLargest, 2 * key * queryTotal / (1 - key)) : byLargest;
  }

  @Override
  public double disjointKey() {
    return 1;
  }

  @Override
  public Form form(Side side) {
    return new Form.Direct(Term.ABSOLUTE);
  }

  @Override
  public Expansion expansion(Side side) {
    return Expansion.byRoots(this, 1, Double.POSITIVE_INFINITY);
  }
}
