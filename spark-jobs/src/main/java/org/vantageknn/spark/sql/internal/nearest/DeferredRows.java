package org.vantageknn.spark.sql.internal.nearest;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.spark.Dependency;
import org.apache.spark.NarrowDependency;
import org.apache.spark.Partition;
import org.apache.spark.SparkContext;
import org.apache.spark.TaskContext;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.jspecify.annotations.Nullable;
import scala.collection.Iterator;
import scala.collection.immutable.Seq;
import scala.reflect.ClassTag;

/**
 * The join's rows, whose search runs when a job first needs them. A plan keeps a failure of its
 * {@code doExecute} for good, so one cancelled search would spoil a cached query. An RDD keeps its
 * dependencies only once they are known, and Spark asks for them in the thread that submits a job.
 *
 * <p>A parent plan may count the partitions in its own {@code doExecute}. So their number is fixed
 * beforehand, and each is a range of the search's.
 */
final class DeferredRows extends RDD<InternalRow> {
  private static final long serialVersionUID = 1L;

  private final int count;
  private final transient Supplier<RDD<InternalRow>> search;

  /**
   * The partitions of the search's result, or null before the search. Spark does not serialise an
   * RDD's own list of partitions, so tasks need this copy.
   */
  private Partition @Nullable [] found;

  private record Slot(int index) implements Partition {}

  DeferredRows(SparkContext spark, int count, Supplier<RDD<InternalRow>> search) {
    super(spark, Seqs.seq(List.of()), ClassTag.apply(InternalRow.class));
    this.count = count;
    this.search = search;
  }

  @Override
  public Partition[] getPartitions() {
    return IntStream.range(0, count).mapToObj(Slot::new).toArray(Partition[]::new);
  }

  @Override
  public Seq<Dependency<?>> getDependencies() {
    RDD<InternalRow> rows = search.get();
    found = rows.partitions();
    return Seqs.seq(
        List.of(
            new NarrowDependency<>(rows) {
              @Override
              public Seq<Object> getParents(int slot) {
                return Seqs.seq(range(slot));
              }
            }));
  }

  @Override
  public Iterator<InternalRow> compute(Partition slot, TaskContext task) {
    RDD<InternalRow> rows = firstParent(elementClassTag());
    return Seqs.seq(range(slot.index()))
        .iterator()
        .flatMap(part -> rows.iterator(requireNonNull(found)[part], task));
  }

  private List<Integer> range(int slot) {
    long parts = requireNonNull(found).length;
    return IntStream.range((int) (parts * slot / count), (int) (parts * (slot + 1) / count))
        .boxed()
        .toList();
  }
}
