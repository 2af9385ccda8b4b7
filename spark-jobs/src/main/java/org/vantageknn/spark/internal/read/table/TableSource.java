package org.vantageknn.spark.internal.read.table;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.vantageknn.VantageException;
import org.vantageknn.internal.formats.Formats;
import org.vantageknn.internal.formats.column.Column;
import org.vantageknn.internal.formats.column.ColumnRoles;
import org.vantageknn.internal.formats.column.Table;
import org.vantageknn.internal.formats.row.Messages;
import org.vantageknn.internal.formats.row.RawRow;
import org.vantageknn.internal.formats.row.ReadOptions;
import org.vantageknn.internal.formats.row.RowReader;
import org.vantageknn.internal.formats.row.Schema;
import org.vantageknn.internal.formats.row.Tokens;
import org.vantageknn.spark.internal.block.IdType;
import org.vantageknn.spark.internal.read.file.FileSet;
import org.vantageknn.spark.internal.read.scan.Source;

/** Opens a Dataset, or Parquet or ORC files through Spark's own readers. */
public final class TableSource {
  private static final int SAMPLE_ROWS = 100;
  private static final int SAMPLE_CHARS = 100;
  private static final int SAMPLE_VALUES = 1 << 18;

  private final String name;
  private final String format;
  private final StructField[] fields;

  /** The table with its columns called c0, c1 and so on, since their own names may be anything. */
  private final Dataset<Row> table;

  private final Map<String, String> fileNames;
  private final Map<String, String> conflicts;

  private TableSource(String name, String format, TableFiles files) {
    Dataset<Row> table = files.table();
    this.name = name;
    this.format = format;
    this.fields = table.schema().fields();
    this.fileNames = files.names();
    this.conflicts = files.conflicts();
    this.table =
        table.toDF(IntStream.range(0, fields.length).mapToObj(i -> "c" + i).toArray(String[]::new));
  }

  /**
   * Opens a Dataset.
   *
   * @param carry whether each row is also kept whole
   * @param mayBeEmpty whether the Dataset need not have a single vector
   */
  public static Source of(
      Dataset<Row> dataset, ReadOptions options, boolean carry, boolean mayBeEmpty) {
    if (dataset.isStreaming()) {
      throw new VantageException(
          "a streaming Dataset cannot be an input; pass each batch from foreachBatch");
    }
    return new TableSource(
            "the dataset", Source.DATASET, new TableFiles(dataset, Map.of(), Map.of()))
        .source(options, carry, mayBeEmpty);
  }

  public static Source open(FileSet files, String format, ReadOptions options) {
    try {
      return new TableSource(files.name(), format, TableFiles.open(files, format))
          .source(options, false, false);
    } catch (Exception e) {
      VantageException refusal = TableFiles.explain(files.name(), format, e);
      if (refusal != null) {
        throw refusal;
      }
      throw e;
    }
  }

  public static boolean isEmpty(FileSet files, String format) {
    return TableFiles.open(files, format).table().isEmpty();
  }

  private Source source(ReadOptions options, boolean mayCarry, boolean mayBeEmpty) {
    Formats.requireNotTransposed(name, format, options);
    ColumnRoles roles = ColumnRoles.assign(new Table(name, columns(), true), options);
    boolean carry = mayCarry && roles.binOfLine() < 0;
    Schema schema = roles.schema(name, format, List.of(), this::vectorBins);
    if (schema.bins().count() == 0
        && !schema.bins().isNamedByRows()
        && !mayBeEmpty
        && !options.idsOnly()) {
      throw new VantageException(
          name
              + " has no rows with a vector in "
              + Messages.quote(fields[roles.bins().get(0)].name()));
    }
    Set<Integer> bins = Set.copyOf(roles.bins());
    List<Integer> wanted =
        IntStream.range(0, fields.length)
            .filter(
                i ->
                    carry
                        || bins.contains(i)
                        || i == roles.id()
                        || i == roles.group()
                        || i == roles.binOfLine()
                        || i >= ownColumns())
            .boxed()
            .toList();
    for (int column : wanted) {
      String conflict = conflicts.get(fields[column].name());
      if (conflict != null) {
        throw new VantageException(conflict);
      }
    }
    List<FieldReaders.Reader> readers = new ArrayList<>();
    for (int bin : roles.bins()) {
      DataType type = fields[bin].dataType();
      int at = Collections.binarySearch(wanted, bin);
      if (roles.binOfLine() >= 0) {
        readers.add(
            FieldReaders.entry(
                fields[roles.binOfLine()].dataType(),
                wanted.indexOf(roles.binOfLine()),
                type,
                at,
                roles.blankIsZero()));
      } else {
        readers.add(
            roles.vector()
                ? FieldReaders.vector(type, at)
                : FieldReaders.bin(type, at, roles.blankIsZero()));
      }
    }
    if (roles.id() >= 0) {
      readers.add(FieldReaders.id(fields[roles.id()].dataType(), wanted.indexOf(roles.id())));
    }
    if (roles.group() >= 0) {
      readers.add(groupReader(fields[roles.group()], wanted.indexOf(roles.group())));
    }
    TableSegments.Plan plan =
        new TableSegments.Plan(
            name,
            readers,
            wanted.indexOf(ownColumns()),
            fileNames,
            carry ? new StructType(fields) : null);
    Source.Reading reading =
        new Source.Reading() {
          @Override
          public JavaRDD<RowReader> readers(boolean wholeFiles) {
            return segments(rows(wanted), plan);
          }

          @Override
          public IdType idType() {
            return roles.id() < 0 ? IdType.LONG : IdType.of(fields[roles.id()].dataType());
          }

          @Override
          public @Nullable VantageException explain(Exception failure) {
            return format.equals(Source.DATASET) ? null : TableFiles.explain(name, format, failure);
          }
        };
    return new Source(schema, Source.Unit.ROW, reading);
  }

  private FieldReaders.Reader groupReader(StructField field, int at) {
    FieldReaders.Reader reader = FieldReaders.group(field.dataType(), at);
    if (reader == null) {
      throw new VantageException(
          "%s: column %s cannot be the group, which must be an integer or text"
              .formatted(name, Messages.quote(field.name())));
    }
    return reader;
  }

  private static JavaRDD<RowReader> segments(JavaRDD<InternalRow> rows, TableSegments.Plan plan) {
    return rows.mapPartitionsWithIndex(
        (partition, part) -> new TableSegments(part, plan, partition), false);
  }

  private int ownColumns() {
    return fields.length - (fileNames.isEmpty() ? 0 : TableFiles.ORIGIN.size());
  }

  /** Values are sampled only where each bin is a column, and so could be mistaken for another. */
  private List<Column> columns() {
    List<Column.Kind> kinds =
        Stream.of(fields)
            .limit(ownColumns())
            .map(field -> FieldReaders.kind(field.dataType()))
            .toList();
    List<Column.Kind> scalars = List.of(Column.Kind.NUMBER, Column.Kind.TEXT, Column.Kind.TIME);
    List<Integer> sampled =
        IntStream.range(0, kinds.size())
            .filter(i -> scalars.contains(kinds.get(i)))
            .boxed()
            .toList();
    List<String[]> sample =
        kinds.contains(Column.Kind.VECTOR) || !kinds.contains(Column.Kind.NUMBER)
            ? List.of()
            : sample(sampled);
    List<Column> columns = new ArrayList<>();
    for (int i = 0; i < kinds.size(); i++) {
      int at = Collections.binarySearch(sampled, i);
      List<String> cells = sample.stream().map(row -> at < 0 ? "" : row[at]).toList();
      columns.add(
          new Column(
              fields[i].name(),
              kinds.get(i),
              cells.stream().mapToDouble(cell -> Tokens.parse(cell, false)).toArray(),
              cells));
    }
    return columns;
  }

  /** A long text, such as a document, comes as its hash. */
  private List<String[]> sample(List<Integer> columns) {
    List<FieldReaders.Text> texts =
        columns.stream().map(i -> FieldReaders.text(fields[i].dataType())).toList();
    return rows(columns)
        .map(
            row ->
                IntStream.range(0, texts.size())
                    .mapToObj(at -> row.isNullAt(at) ? "" : texts.get(at).get(row, at))
                    .map(cell -> cell.length() > SAMPLE_CHARS ? "#" + cell.hashCode() : cell)
                    .toArray(String[]::new))
        .take(Math.max(1, Math.min(SAMPLE_ROWS, SAMPLE_VALUES / columns.size())));
  }

  /**
   * The usual length of the first vectors, so that an odd first row is itself the bad one; 0 if
   * there are none.
   */
  private Schema.Bins vectorBins(int column) {
    if (fields[column].dataType() instanceof MapType) {
      return Schema.Bins.NAMED_BY_ROWS;
    }
    FieldReaders.Reader reader = FieldReaders.vector(fields[column].dataType(), 0);
    List<int[]> sample =
        rows(List.of(column))
            .map(
                from -> {
                  RawRow row = new RawRow(0, 0);
                  reader.read(from, row);
                  return new int[] {(int) row.count(), row.isSparse() ? 1 : 0};
                })
            .filter(found -> found[0] > 0)
            .take(SAMPLE_ROWS);
    List<Integer> lengths = sample.stream().map(found -> found[0]).toList();
    return Schema.Bins.vectors(
        lengths.isEmpty() ? 0 : Column.mostFrequent(lengths),
        sample.stream().anyMatch(found -> found[1] == 1));
  }

  /** Internal rows are not converted to objects, and show an ML vector as its struct. */
  private JavaRDD<InternalRow> rows(List<Integer> columns) {
    return table
        .select(
            columns.stream()
                .map(i -> functions.col("c" + i))
                .toArray(org.apache.spark.sql.Column[]::new))
        .queryExecution()
        .toRdd()
        .toJavaRDD();
  }
}
