package org.vantageknn.spark.sql;

import org.apache.spark.sql.SparkSessionExtensions;
import org.vantageknn.spark.sql.internal.DistanceFunction;
import org.vantageknn.spark.sql.internal.nearest.NearestJoinRules;
import scala.Function1;
import scala.runtime.BoxedUnit;

/**
 * Adds the functions {@code vantage_distance} and {@code try_vantage_distance} to a session, and
 * runs {@code NEAREST BY} joins that rank by either on an index. Name this class in {@code
 * spark.sql.extensions}.
 */
public final class VantageExtensions implements Function1<SparkSessionExtensions, BoxedUnit> {
  private static final String NEAREST_BY =
      "org.apache.spark.sql.catalyst.plans.logical.NearestByJoin";

  /** Called by Spark. */
  public VantageExtensions() {}

  @Override
  public BoxedUnit apply(SparkSessionExtensions extensions) {
    DistanceFunction.inject(extensions);
    if (hasNearestBy()) {
      NearestJoinRules.inject(extensions);
    }
    return BoxedUnit.UNIT;
  }

  private static boolean hasNearestBy() {
    try {
      Class.forName(NEAREST_BY, false, SparkSessionExtensions.class.getClassLoader());
      return true;
    } catch (ClassNotFoundException e) {
      return false;
    }
  }
}
