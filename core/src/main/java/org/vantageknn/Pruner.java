package org.vantageknn;

/** The rule by which a search skips parts of the tree when the recall target is below 1. */
public enum Pruner {
  /** The cheapest way that is known to meet the target, exact search included. */
  AUTO,
  /** The triangle inequality, as if the distance were a metric. It is never tuned. */
  METRIC,
  /** The triangle inequality, stretched by a learned factor on each side of the median. */
  LINEAR,
  /** {@link #LINEAR} on the square root of the distance. */
  HYBRID,
  /** TriGen, with the search radius taken from the symmetrised distance. */
  TRIGEN0,
  /** TriGen, with the search radius taken from the distance itself. */
  TRIGEN1
}
