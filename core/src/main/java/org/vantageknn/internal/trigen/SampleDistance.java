package org.vantageknn.internal.trigen;

/** The distances within a sample of rows. */
@FunctionalInterface
public interface SampleDistance {
  /** The distance between rows i and j of the sample, in that order. */
  double between(int i, int j);
}
