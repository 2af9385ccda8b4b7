package org.vantageknn.spark.internal.read.row;

import java.util.Iterator;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Lets a task hand Spark its output a bounded batch at a time. */
public final class Batches {
  private Batches() {}

  /** The elements of the batches up to the first empty one. Each is made when it is needed. */
  public static <T> Iterator<T> flatten(Supplier<List<T>> batches) {
    return Stream.generate(batches)
        .takeWhile(batch -> !batch.isEmpty())
        .flatMap(List::stream)
        .iterator();
  }
}
