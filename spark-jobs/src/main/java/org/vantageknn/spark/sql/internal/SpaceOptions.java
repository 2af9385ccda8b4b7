package org.vantageknn.spark.sql.internal;

import java.io.Serializable;
import org.vantageknn.Distance;
import org.vantageknn.Space;

/**
 * The constant arguments of {@code vantage_distance}, as values by which plans can be compared.
 *
 * @param lenient whether this is {@code try_vantage_distance}, which is NULL for a bad row
 */
public record SpaceOptions(String distance, double floor, double pseudocount, boolean lenient)
    implements Serializable {
  static final Space DEFAULTS = new Space(Distance.named("kl"));

  public Space space() {
    return new Space(Distance.named(distance), floor, pseudocount);
  }

  String function() {
    return DistanceFunction.name(lenient);
  }

  /** The call on two histograms, in SQL. */
  public String call(String x, String y) {
    return "%s('%s', %s, %s%s%s)"
        .formatted(
            function(),
            distance,
            x,
            y,
            floor == DEFAULTS.floor() ? "" : ", floor => " + floor,
            pseudocount == 0 ? "" : ", pseudocount => " + pseudocount);
  }
}
