package org.vantageknn.spark.internal.block;

import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import scala.Tuple2;

/** Sorts the contents of one block into smaller ones, by the partition that each is bound for. */
public final class Outbox<T> {
  private final Supplier<T> empty;
  private final Map<Integer, T> parcels = new HashMap<>();

  public Outbox(Supplier<T> empty) {
    this.empty = empty;
  }

  /** Moves each parcel to its partition; an integer key is its own hash. */
  public static <T> JavaRDD<T> deliver(JavaPairRDD<Integer, T> parcels, int partitions) {
    return parcels.partitionBy(new HashPartitioner(partitions)).values();
  }

  public T to(int partition) {
    return parcels.computeIfAbsent(partition, unused -> empty.get());
  }

  /** The parcels under their partitions, each passed through {@code trim}. */
  public Iterator<Tuple2<Integer, T>> seal(UnaryOperator<T> trim) {
    return parcels.entrySet().stream()
        .map(parcel -> new Tuple2<>(parcel.getKey(), trim.apply(parcel.getValue())))
        .iterator();
  }
}
