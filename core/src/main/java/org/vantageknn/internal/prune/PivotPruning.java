package org.vantageknn.internal.prune;

/** The paper's pruners: the triangle inequality about a pivot, on a transformed distance. */
public sealed interface PivotPruning extends Pruning permits LinearPruning, TriGenPruning {
  /** The monotone transform f. It is applied at pivots and to the radius, never to bucket rows. */
  double transform(double distance);

  /** Whether the side that the query is not on is skipped. All three values are transformed. */
  boolean skipsFarSide(double toPivot, double median, double radius);

  /** Whether the radius is the k-th best symmetrised distance. */
  default boolean hasSymmetrisedRadius() {
    return false;
  }
}
