package org.vantageknn.spark.sql.internal.nearest;

import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vantageknn.Side;
import org.vantageknn.VantageException;
import org.vantageknn.spark.Input;
import org.vantageknn.spark.KnnResult;
import org.vantageknn.spark.Vantage;
import org.vantageknn.spark.sql.internal.DistanceCall;
import org.vantageknn.spark.sql.internal.Refusal;

/** Runs a join through the API: indexes the right side, and searches it for each left row. */
record IndexJoin(SparkSession spark, JoinSpec spec, double recall, JoinSide left, JoinSide right) {
  private static final Logger LOG = LoggerFactory.getLogger(IndexJoin.class);
  private static final String HISTOGRAM = "histogram";

  /** The left side's wanted columns, the right side's, and the distance. */
  JavaRDD<InternalRow> run() {
    // The left rows keep their order where they have one.
    JavaRDD<InternalRow> answers = unanswered(left.hasFixedOrder() ? left : left.sorted(spark));
    try (NumberedRows data = new NumberedRows(spark, right)) {
      data.read();
      if (data.count() > 0) {
        KnnResult result = search(data, answers);
        answers = result.queriesWithNeighbors("found").queryExecution().toRdd().toJavaRDD();
        LOG.info("NEAREST BY ran on an index:\n{}", result.report());
        if (result.report().skippedRows() > 0) {
          explainSkipped(data, answers.filter(answer -> answer.isNullAt(Matches.NEIGHBORS)));
        }
        long matches = result.report().queries() * Math.min(spec.k(), data.count());
        if (matches > 0) {
          return binary(RightColumns.join(spark, answers, matches, data, shape()));
        }
      }
    }
    return withoutMatches(answers);
  }

  /** The result if no left row has a neighbour. */
  JavaRDD<InternalRow> withoutMatches() {
    return withoutMatches(unanswered(left));
  }

  private JavaRDD<InternalRow> withoutMatches(JavaRDD<InternalRow> answers) {
    Matches.Shape shape = shape();
    return binary(
        answers.mapPartitions(part -> new Matches(part, position -> InternalRow.empty(), shape)));
  }

  IndexJoin with(JoinSide newLeft, JoinSide newRight) {
    return new IndexJoin(spark, spec, recall, newLeft, newRight);
  }

  private Matches.Shape shape() {
    return new Matches.Shape(left.wanted().size(), right.wanted().size(), spec.outer());
  }

  /** The left rows in the form of answers, with no neighbours yet. */
  private static JavaRDD<InternalRow> unanswered(JoinSide queries) {
    DataType type = queries.histogram().dataType();
    return queries
        .rows()
        .map(
            row ->
                new GenericInternalRow(
                    new Object[] {row._1().get(0, type), row._2().getBytes(), null}));
  }

  private KnnResult search(NumberedRows data, JavaRDD<InternalRow> queries) {
    StructType queryColumns = schema(left).add("wanted", DataTypes.BinaryType);
    try {
      return Vantage.on(spark)
          .index(input(data.histograms(), schema(right)), spec.space().distance())
          .side(spec.side())
          .floor(spec.space().floor())
          .pseudocount(spec.space().pseudocount())
          // Skipping keeps the rows whose histogram is NULL, which an outer join returns.
          .join(input(queries, queryColumns).skipBadRows(true))
          .k(spec.k())
          .recall(recall)
          .run();
    } catch (VantageException e) {
      measure(data, data.histograms(), right);
      measure(data, queries, left);
      throw new Refusal("NEAREST BY: " + e.getMessage());
    }
  }

  private static StructType schema(JoinSide side) {
    return new StructType().add(HISTOGRAM, side.histogram().dataType());
  }

  /** With no id column, a row's id is its position. */
  private Input input(JavaRDD<InternalRow> rows, StructType schema) {
    Dataset<Row> table = spark.internalCreateDataFrame(rows.rdd(), schema, false);
    return Input.of(table).idColumn("none").vectorColumn(HISTOGRAM);
  }

  private void explainSkipped(NumberedRows data, JavaRDD<InternalRow> skipped) {
    if (measure(data, skipped, left) > 0) {
      throw new Refusal("NEAREST BY: the index cannot take some of " + left.histogram().sql());
    }
  }

  /**
   * Gives each histogram of one side to the function, beside the first of the data, so that a bad
   * one is refused as it would be in Spark's own join. Returns how many were not NULL.
   */
  private long measure(NumberedRows data, JavaRDD<InternalRow> rows, JoinSide side) {
    DataType dataType = right.histogram().dataType();
    DataType type = side.histogram().dataType();
    byte[] first = data.histograms().map(row -> ((UnsafeRow) row).getBytes()).first();
    boolean dataFirst = spec.side() == Side.LEFT;
    DistanceCall call =
        dataFirst
            ? new DistanceCall(right.histogram(), side.histogram(), spec.space())
            : new DistanceCall(side.histogram(), right.histogram(), spec.space());
    return rows.filter(row -> !row.isNullAt(Matches.HISTOGRAM))
        .filter(
            row -> {
              Object known = RowPack.wrap(first, 1).get(0, dataType);
              Object own = row.get(Matches.HISTOGRAM, type);
              return (dataFirst ? call.between(known, own) : call.between(own, known)) != null;
            })
        .count();
  }

  /** Spark expects the rows of a physical plan in its binary form. */
  private JavaRDD<InternalRow> binary(JavaRDD<InternalRow> rows) {
    DataType[] types =
        Stream.concat(
                Stream.of(left, right)
                    .flatMap(side -> Seqs.list(side.wanted()).stream())
                    .map(Attribute::dataType),
                Stream.of(DataTypes.DoubleType))
            .toArray(DataType[]::new);
    return rows.mapPartitions(
        part -> {
          UnsafeProjection toBinary = UnsafeProjection.create(types);
          return JoinSide.stream(part).<InternalRow>map(toBinary::apply).iterator();
        });
  }
}
