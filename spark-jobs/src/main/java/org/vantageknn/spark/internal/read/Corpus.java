package org.vantageknn.spark.internal.read;

import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.vantageknn.VantageException;
import org.vantageknn.internal.distance.DistanceSpec;
import org.vantageknn.internal.distance.RowRules;
import org.vantageknn.internal.distance.SpareBin;
import org.vantageknn.internal.formats.row.Schema;
import org.vantageknn.internal.rows.Rows;
import org.vantageknn.spark.internal.block.CarriedRows;
import org.vantageknn.spark.internal.block.IdType;
import org.vantageknn.spark.internal.block.RowBlock;
import org.vantageknn.spark.internal.read.scan.NameMatcher;
import org.vantageknn.spark.internal.read.scan.Scan;
import org.vantageknn.spark.internal.read.scan.Scan.Preparation;
import org.vantageknn.spark.internal.read.scan.Source;

/** The checked and prepared rows of one input, held by the executors until it is closed. */
public final class Corpus implements AutoCloseable {
  private final InputSpec spec;
  private final int binColumns;
  private final boolean carriesRows;
  private final Scan scan;
  private final InputSummary summary;
  private final @Nullable String fingerprint;
  private JavaRDD<RowBlock> blocks;
  private Layout layout;

  /** The two inputs of a join. */
  public record Pair(Corpus data, Corpus queries) {}

  /** Whole rows and their schema. */
  public record Carried(JavaRDD<CarriedRows> rows, StructType schema) {}

  private Corpus(
      Source source,
      BinMapping mapping,
      InputSpec spec,
      RowRules rules,
      long firstPosition,
      boolean mayBeEmpty) {
    Schema schema = source.schema();
    this.spec = spec;
    this.binColumns = schema.bins().names().size();
    this.carriesRows = spec.carriesRows() && schema.shape() != Schema.Shape.LONG;
    this.layout = mapping.layout();
    this.fingerprint = mapping.fingerprint();
    NameMatcher.Plan names = mapping.names();
    Preparation preparation =
        new Preparation(
            rules,
            layout.dim(),
            mapping.firstIndex(),
            mapping.order(),
            names,
            schema.idColumn() == null,
            spec.skipBadRows(),
            spec.hasGroups(),
            carriesRows,
            source.reading().idType());
    this.scan = Scan.run(source, preparation, firstPosition, mayBeEmpty, spec.isLenient());
    // This follows the scan, since bad rows may be why there are no other bins.
    if (layout.dim() == 1 && rules.domain().isSimplex() && spec.role() != InputSpec.Role.QUERIES) {
      scan.close();
      throw new VantageException(
          schema.input()
              + " has only one bin, which this distance rescales to 1 in every row; give each row's"
              + " whole histogram");
    }
    this.blocks = scan.blocks();
    long rows = scan.sum(stats -> stats.rows);
    long positions = scan.sum(stats -> stats.positions);
    this.summary =
        new InputSummary(
            schema.input(),
            schema.format(),
            rows,
            positions,
            names == null ? layout.dim() : names.vocabulary().value().size(),
            schema.idColumn(),
            scan.sum(stats -> stats.rescaled),
            scan.sum(stats -> stats.floored),
            scan.sum(stats -> stats.zeroed),
            scan.skipped(),
            Stream.of(schema.notes(), mapping.notes(), scan.notes()).flatMap(List::stream).toList(),
            schema.leftOut());
  }

  /**
   * Reads, checks and prepares all rows.
   *
   * @param expected what the rows must agree with, if anything. Only then may there be none.
   * @param firstPosition the id of the first row, where the input has no ids
   * @throws VantageException if the input is refused
   */
  public static Corpus load(
      SparkSession spark,
      InputSpec spec,
      DistanceSpec distance,
      @Nullable Layout expected,
      long firstPosition) {
    if (expected == null) {
      return read(spark, spec, distance, null, firstPosition);
    }
    EmptyInput none = new EmptyInput(spark, spec);
    try {
      Corpus rows = read(spark, spec, distance, expected, firstPosition);
      if (!rows.isOnlyAHeader(none, expected)) {
        return rows;
      }
      rows.close();
    } catch (VantageException e) {
      none.require(e);
      if (!none.fits(expected)) {
        throw e;
      }
    }
    return empty(none, spec, distance, expected);
  }

  /** A header of numbers with nothing below it is read as one row. */
  private boolean isOnlyAHeader(EmptyInput input, Layout expected) {
    return summary.positions() == 1 && input.hasNoLines() && input.fits(expected);
  }

  private static Corpus empty(
      EmptyInput input, InputSpec spec, DistanceSpec distance, Layout layout) {
    BinMapping none = new BinMapping(layout, 0, new int[0], List.of());
    return new Corpus(input.source(), none, spec, distance.rules(), 0, true);
  }

  private static Corpus read(
      SparkSession spark,
      InputSpec spec,
      DistanceSpec distance,
      @Nullable Layout expected,
      long firstPosition) {
    Source source = Sources.open(spark, spec, expected);
    BinMapping mapping =
        expected != null
                && spec.role() == InputSpec.Role.QUERIES
                && NameMapping.applies(source, expected)
            ? new NameMapping(spark, source, distance).ofQueries(expected, spec.dim(), "the index")
            : mapData(spark, source, spec, distance, expected);
    return new Corpus(source, mapping, spec, distance.rules(), firstPosition, expected != null);
  }

  private static BinMapping mapData(
      SparkSession spark,
      Source source,
      InputSpec spec,
      DistanceSpec distance,
      @Nullable Layout expected) {
    return NameMapping.applies(source, expected)
        ? new NameMapping(spark, source, distance).ofData(expected, spec.dim())
        : BinMapping.of(source, spec.dim(), expected);
  }

  /** Reads both inputs of a join, so that they agree on the number and the order of the bins. */
  public static Pair loadPair(
      SparkSession spark, InputSpec data, InputSpec queries, DistanceSpec distance) {
    EmptyInput none = new EmptyInput(spark, queries);
    VantageException refusal = null;
    try {
      Pair pair = readPair(spark, data, queries, distance);
      if (!pair.queries.isOnlyAHeader(none, pair.data.layout)) {
        return pair;
      }
      pair.data.close();
      pair.queries.close();
    } catch (VantageException e) {
      none.require(e);
      refusal = e;
    }
    Corpus rows = read(spark, data, distance, null, 0);
    if (refusal != null && !none.fits(rows.layout)) {
      rows.close();
      throw refusal;
    }
    return new Pair(rows, empty(none, queries, distance, rows.layout));
  }

  private static Pair readPair(
      SparkSession spark, InputSpec data, InputSpec queries, DistanceSpec distance) {
    RowRules rules = distance.rules();
    List<Source> sources = Sources.openPair(spark, data, queries);
    List<BinMapping> mappings;
    if (sources.stream().anyMatch(source -> NameMapping.applies(source, null))) {
      BinMapping own = mapData(spark, sources.get(0), data, distance, null);
      mappings =
          List.of(
              own,
              new NameMapping(spark, sources.get(1), distance)
                  .ofQueries(own.layout(), queries.dim(), "the data"));
    } else {
      mappings = BinMapping.ofPair(sources.get(0), data.dim(), sources.get(1), queries.dim());
    }
    Corpus first = new Corpus(sources.get(0), mappings.get(0), data, rules, 0, false);
    try {
      if (mappings.get(1).layout().dim() > first.layout.dim()) {
        first.addSpareBin(new SpareBin(distance));
      }
      return new Pair(first, new Corpus(sources.get(1), mappings.get(1), queries, rules, 0, true));
    } catch (Exception e) {
      first.close();
      throw e;
    }
  }

  private void addSpareBin(SpareBin spare) {
    blocks = blocks.map(block -> block.withRows(spare.addTo(block.rows())));
    layout = layout.withSpareBin();
  }

  /**
   * Trimmed blocks, each in the layout that suited it. This is a cheap view of an RDD that is
   * persisted in memory and on disk; lost partitions are read again with the same ids.
   */
  public JavaRDD<RowBlock> blocks() {
    return blocks;
  }

  /** The same rows, all in one layout. */
  public JavaRDD<RowBlock> blocks(boolean sparse) {
    return blocks.flatMap(block -> block.as(sparse));
  }

  /** Whether the rows are best held sparse. That depends on their values, not on their format. */
  public boolean holdsSparse(DistanceSpec distanceSpec) {
    return distanceSpec.holdsSparse(
        layout.dim(), summary.rows(), scan.sum(stats -> stats.nonZeros));
  }

  /** The {@link Rows#width} of the rows in a layout. */
  public int width(boolean sparse) {
    long nonZeros = scan.sum(stats -> stats.nonZeros);
    return sparse ? (int) (2 + 2 * nonZeros / Math.max(1, summary.rows())) : layout.dim();
  }

  public Layout layout() {
    return layout;
  }

  /** A digest of the raw rows if their values went to bins by name, and otherwise null. */
  public @Nullable String fingerprintByName() {
    return fingerprint;
  }

  /** How many named columns the bins came from, if each had one. */
  public int binColumns() {
    return binColumns;
  }

  /** The column that the rows' groups came from, or null if they have none. */
  public @Nullable String groupColumn() {
    return spec.hasGroups() ? spec.groupColumn() : null;
  }

  public boolean textIds() {
    return scan.textIds();
  }

  public IdType idType() {
    return scan.idType();
  }

  /** The refusal for an id that a Dataset of queries repeats. Its rows are then numbered. */
  public @Nullable String repeatedId() {
    return scan.repeatedId();
  }

  /** The rows of a Dataset of queries with all their columns, or null for any other input. */
  public @Nullable Carried carried() {
    return carriesRows
        ? new Carried(scan.carried(), Objects.requireNonNull(spec.dataset()).schema())
        : null;
  }

  public InputSummary summary() {
    return summary;
  }

  @Override
  public void close() {
    scan.close();
  }
}
