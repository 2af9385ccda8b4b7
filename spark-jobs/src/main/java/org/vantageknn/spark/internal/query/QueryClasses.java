package org.vantageknn.spark.internal.query;

import java.util.List;

/** What a query job passes through Spark's serializer besides the blocks. */
public final class QueryClasses {
  private QueryClasses() {}

  public static List<Class<?>> serialized() {
    return List.of(Searched.class);
  }
}
