package org.vantageknn.internal.scan;

/**
 * What is known of the sums of rows' coordinates.
 *
 * @param least no row's sum is below this
 * @param greatest no row's sum is above this
 * @param magnitude no row's sum of magnitudes is above this
 */
public record Totals(double least, double greatest, double magnitude) {
  public static final Totals UNKNOWN =
      new Totals(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY);
}
