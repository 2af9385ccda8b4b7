package org.vantageknn.spark.sql.internal.nearest;

import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.Function;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.catalyst.util.GenericArrayData;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.vantageknn.Distance;
import org.vantageknn.spark.sql.internal.DistanceCall;
import org.vantageknn.spark.sql.internal.SqlHistograms;
import scala.Tuple2;

/**
 * Runs a join that ranks by {@code try_vantage_distance}. Two rows have a distance if both are
 * valid and have the same number of bins, so this is one ordinary join for each number that both
 * sides have.
 */
final class LenientJoin {
  private static final int BAD_ROW = -1;

  private LenientJoin() {}

  static JavaRDD<InternalRow> run(IndexJoin given) {
    // The left side is read several times, and must give the same rows each time.
    IndexJoin join = given.with(given.left().materialized(), given.right());
    Function<Tuple2<UnsafeRow, UnsafeRow>, Integer> leftBins = bins(join, join.left());
    Set<Integer> shared = new TreeSet<>(binCounts(join, join.right()));
    shared.retainAll(binCounts(join, join.left()));
    shared.remove(BAD_ROW);

    JoinSide others =
        join.left().with(join.left().rows().filter(row -> !shared.contains(leftBins.call(row))));
    JavaRDD<InternalRow> all = join.with(others, join.right()).withoutMatches();
    for (int bins : shared) {
      all =
          join.with(only(join, join.left(), bins), only(join, join.right(), bins)).run().union(all);
    }
    return all;
  }

  private static Function<Tuple2<UnsafeRow, UnsafeRow>, Integer> bins(
      IndexJoin join, JoinSide side) {
    DataType type = side.histogram().dataType();
    DistanceCall call = new DistanceCall(side.histogram(), side.histogram(), join.spec().space());
    return row -> {
      Object histogram = row._1().isNullAt(0) ? null : row._1().get(0, type);
      return histogram == null || call.between(histogram, histogram) == null
          ? BAD_ROW
          : SqlHistograms.bins(histogram);
    };
  }

  private static List<Integer> binCounts(IndexJoin join, JoinSide side) {
    return side.rows()
        .map(bins(join, side))
        .mapPartitions(part -> JoinSide.stream(part).distinct().iterator())
        .collect();
  }

  private static JoinSide only(IndexJoin join, JoinSide side, int bins) {
    Function<Tuple2<UnsafeRow, UnsafeRow>, Integer> own = bins(join, side);
    JavaRDD<Tuple2<UnsafeRow, UnsafeRow>> rows = side.rows().filter(row -> own.call(row) == bins);
    if (bins != 1 || !Distance.named(join.spec().space().distance()).isOverProbabilities()) {
      return side.with(rows);
    }
    // Rows of one bin are all equal once they are rescaled. An index takes equal rows of two.
    Expression equal =
        new Literal(
            new GenericArrayData(new int[] {1, 1}),
            DataTypes.createArrayType(DataTypes.IntegerType));
    byte[] bytes = UnsafeProjection.create(equal).apply(InternalRow.empty()).getBytes();
    return new JoinSide(
        rows.map(row -> new Tuple2<>(RowPack.wrap(bytes, 1), row._2())), equal, side.wanted());
  }
}
