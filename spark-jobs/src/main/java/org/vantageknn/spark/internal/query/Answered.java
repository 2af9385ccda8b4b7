package org.vantageknn.spark.internal.query;

import java.util.Arrays;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.vantageknn.spark.internal.block.Hits;

/** A query job's answers, and their two shapes as Spark rows. */
public record Answered(JavaRDD<Hits> hits, boolean textQueries, boolean textNeighbors) {
  public static final String QUERY_ID = "query_id";

  /** One row a neighbour. */
  public JavaRDD<Row> rows() {
    return hits.flatMap(FlatRows::new);
  }

  public StructType schema() {
    return new StructType()
        .add(QUERY_ID, idType(textQueries), false)
        .add("rank", DataTypes.IntegerType, false)
        .add("neighbor_id", idType(textNeighbors), false)
        .add("distance", DataTypes.DoubleType, false);
  }

  /** One row a query: its id, and its neighbours as an array of structs. */
  public JavaRDD<Row> nestedRows() {
    return hits.flatMap(
        block ->
            IntStream.range(0, block.queries().size()).mapToObj(i -> nest(block, i)).iterator());
  }

  public static DataType nestedType(boolean textNeighbors) {
    return DataTypes.createArrayType(
        new StructType()
            .add("neighbor_id", idType(textNeighbors), false)
            .add("distance", DataTypes.DoubleType, false),
        false);
  }

  public static DataType idType(boolean text) {
    return text ? DataTypes.StringType : DataTypes.LongType;
  }

  private static Row nest(Hits hits, int query) {
    Row[] neighbors = new Row[hits.count(query)];
    Arrays.setAll(
        neighbors,
        rank ->
            RowFactory.create(
                hits.neighbors().get(hits.start(query) + rank), hits.distance(query, rank)));
    return RowFactory.create(hits.queries().get(query), neighbors);
  }

  private static final class FlatRows implements Iterator<Row> {
    private final Hits hits;
    private int query;
    private int next;

    FlatRows(Hits hits) {
      this.hits = hits;
    }

    @Override
    public boolean hasNext() {
      return next < hits.neighbors().size();
    }

    @Override
    public Row next() {
      if (!hasNext()) {
        throw new NoSuchElementException();
      }
      while (next == hits.start(query + 1)) {
        query++;
      }
      int rank = next - hits.start(query);
      return RowFactory.create(
          hits.queries().get(query),
          rank + 1,
          hits.neighbors().get(next++),
          hits.distance(query, rank));
    }
  }
}
