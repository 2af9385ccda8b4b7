package org.vantageknn.spark.internal.indexing;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.vantageknn.internal.folder.IdTable;
import org.vantageknn.internal.folder.Ids;
import org.vantageknn.spark.internal.block.RepeatedIds;

/**
 * Some ids, sent to every executor, so that the far more numerous ids of an index need not move.
 * They are cut by hash into slices, of which the driver handles one at a time.
 */
final class IdSet implements Serializable, AutoCloseable {
  private static final long serialVersionUID = 1L;
  private static final int SLICE_BYTES = 1 << 24;

  private final ArrayList<Broadcast<IdTable>> slices = new ArrayList<>();
  private long size;

  /** The ids are all text or all integers, as stated. They may repeat, and are read twice. */
  IdSet(JavaSparkContext spark, JavaRDD<Ids> ids, boolean text) {
    this(spark, ids, text, SLICE_BYTES);
  }

  IdSet(JavaSparkContext spark, JavaRDD<Ids> ids, boolean text, int sliceBytes) {
    long bytes =
        ids.map(column -> (long) Long.BYTES * column.size() + column.bytes().length)
            .fold(0L, Long::sum);
    int count = Math.toIntExact(1 + bytes / sliceBytes);
    JavaRDD<Ids> sliced = count == 1 ? ids : RepeatedIds.byHash(ids, count);
    for (int slice = 0; slice < count; slice++) {
      IdTable table = new IdTable(new Ids(text));
      for (Ids column :
          count == 1 ? sliced.collect() : sliced.collectPartitions(new int[] {slice})[0]) {
        IntStream.range(0, column.size()).forEach(i -> table.add(column, i));
      }
      table.ids().trim();
      size += table.size();
      slices.add(spark.broadcast(table));
    }
  }

  /** The number of distinct ids. */
  long size() {
    return size;
  }

  /** Which of a column's ids are among these. */
  BitSet among(Ids column) {
    int[] owners = new int[column.size()];
    if (slices.size() > 1) {
      Arrays.setAll(owners, i -> RepeatedIds.owner(column, i, slices.size()));
    }
    BitSet found = new BitSet();
    for (int slice = 0; slice < slices.size(); slice++) {
      IdTable table = slices.get(slice).value();
      for (int i = 0; i < owners.length; i++) {
        if (owners[i] == slice && table.find(column, i) >= 0) {
          found.set(i);
        }
      }
    }
    return found;
  }

  /** Those of the ids that are among these, or those that are not. */
  JavaRDD<Ids> filter(JavaRDD<Ids> ids, boolean among) {
    return ids.map(
        column -> {
          BitSet found = among(column);
          return column.select(
              IntStream.range(0, column.size()).filter(i -> found.get(i) == among).toArray());
        });
  }

  @Override
  public void close() {
    slices.forEach(slice -> slice.unpersist(false));
  }
}
