package org.vantageknn;

/** Which argument of an asymmetric distance the data row takes. */
public enum Side {
  /** Rank by d(data, query). */
  LEFT,
  /** Rank by d(query, data). */
  RIGHT
}
