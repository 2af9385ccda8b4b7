package org.vantageknn.spark.internal.read.column;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The most frequent value of a sample. */
public final class Usual {
  private Usual() {}

  /** Of equally frequent values, the one that comes first. The sample must not be empty. */
  public static <T> T of(List<T> sample) {
    Map<T, Integer> counts = new LinkedHashMap<>();
    sample.forEach(value -> counts.merge(value, 1, Integer::sum));
    return Collections.max(counts.entrySet(), Map.Entry.comparingByValue()).getKey();
  }
}
