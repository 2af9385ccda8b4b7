package org.vantageknn.spark.sql.internal.nearest;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.xxhash64;

import java.util.Iterator;
import java.util.List;
import java.util.Spliterators;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.apache.spark.HashPartitioner;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.rdd.DeterministicLevel;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.types.StructType;
import scala.Tuple2;
import scala.collection.immutable.Seq;

/**
 * One input of a join.
 *
 * @param rows a pair for each input row: one row with its histogram, and one with its wanted
 *     columns. Both objects are overwritten by the next pair, so copy them to keep them.
 * @param wanted the columns that the join returns
 */
record JoinSide(
    JavaRDD<Tuple2<UnsafeRow, UnsafeRow>> rows, Expression histogram, Seq<Attribute> wanted) {
  static JoinSide of(
      JavaRDD<InternalRow> rows,
      Seq<Attribute> columns,
      Expression histogram,
      Seq<Attribute> wanted) {
    Seq<Expression> first = Seqs.seq(List.of(histogram));
    Seq<Expression> second = Seqs.seq(Seqs.list(wanted));
    return new JoinSide(
        rows.mapPartitionsWithIndex(
            (partition, part) -> {
              UnsafeProjection histograms = UnsafeProjection.create(first, columns);
              UnsafeProjection others = UnsafeProjection.create(second, columns);
              histograms.initialize(partition);
              return stream(part)
                  .map(row -> new Tuple2<>(histograms.apply(row), others.apply(row)))
                  .iterator();
            },
            false),
        histogram,
        wanted);
  }

  JoinSide with(JavaRDD<Tuple2<UnsafeRow, UnsafeRow>> others) {
    return new JoinSide(others, histogram, wanted);
  }

  /**
   * The same rows, in an order that depends only on their contents. The join knows a row by its
   * position, and a shuffle that Spark reads again gives its rows in another order.
   */
  JoinSide sorted(SparkSession spark) {
    JavaRDD<InternalRow> bytes =
        rows.map(
            row -> new GenericInternalRow(new Object[] {row._1().getBytes(), row._2().getBytes()}));
    int width = wanted.size();
    return with(
        spark
            .internalCreateDataFrame(
                bytes.rdd(), StructType.fromDDL("histogram BINARY, wanted BINARY"), false)
            // The sort is fast if the first bytes of its key differ, which a row's do not.
            .sortWithinPartitions(xxhash64(col("histogram")), col("histogram"), col("wanted"))
            .queryExecution()
            .toRdd()
            .toJavaRDD()
            .map(
                row ->
                    new Tuple2<>(
                        RowPack.wrap(row.getBinary(0), 1), RowPack.wrap(row.getBinary(1), width))));
  }

  /**
   * The same rows in the same partitions, computed once and kept in shuffle files. Unlike a cache,
   * these need not be released when the join's result has been read.
   */
  JoinSide materialized() {
    int width = wanted.size();
    return with(
        rows.mapToPair(
                row ->
                    new Tuple2<>(
                        TaskContext.getPartitionId(),
                        new Tuple2<>(row._1().copy().getBytes(), row._2().copy().getBytes())))
            .partitionBy(new HashPartitioner(Math.max(1, rows.getNumPartitions())))
            .values()
            .map(row -> new Tuple2<>(RowPack.wrap(row._1(), 1), RowPack.wrap(row._2(), width))));
  }

  /** Whether Spark promises the same order each time that it computes the rows. */
  boolean hasFixedOrder() {
    return rows.rdd().outputDeterministicLevel().equals(DeterministicLevel.DETERMINATE());
  }

  /** Its iterator reads one row ahead only in {@code hasNext}, so rows may be reused. */
  static <T> Stream<T> stream(Iterator<T> rows) {
    return StreamSupport.stream(Spliterators.spliteratorUnknownSize(rows, 0), false);
  }
}
