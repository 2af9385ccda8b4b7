package org.vantageknn.spark.internal.read;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.SparkSession;
import org.vantageknn.VantageException;
import org.vantageknn.internal.formats.Formats;
import org.vantageknn.internal.formats.csv.Xlsx;
import org.vantageknn.internal.formats.file.FileInput;
import org.vantageknn.internal.formats.file.InputFile;
import org.vantageknn.internal.formats.file.Lines;
import org.vantageknn.internal.formats.file.Split;
import org.vantageknn.internal.formats.parser.Format;
import org.vantageknn.internal.formats.parser.Parser;
import org.vantageknn.internal.formats.row.DamagedFileException;
import org.vantageknn.internal.formats.row.Messages;
import org.vantageknn.internal.formats.row.ReadOptions;
import org.vantageknn.internal.formats.row.Schema;
import org.vantageknn.internal.formats.workbook.Sheet;
import org.vantageknn.spark.internal.read.file.FileSet;
import org.vantageknn.spark.internal.read.scan.Source;
import org.vantageknn.spark.internal.read.table.TableSource;

/**
 * Recognises an input that has no rows, as on a night when nothing happened. Readers learn an
 * input's form from its rows, so they refuse such an input for all sorts of reasons.
 */
final class EmptyInput {
  /**
   * A blank line, empty cells, an empty JSON array, a comment or Excel's sep= line. An id may begin
   * with # too.
   */
  private static final Pattern NO_ROW = Pattern.compile("[\\s\\[\\],;|]*|# [^,;\t|]*|#\\D*|sep=.");

  private final SparkSession spark;
  private final InputSpec spec;

  /** The lone lines that were found. They are headers only if they {@link #fits fit} the bins. */
  private final Set<String> headers = new LinkedHashSet<>();

  EmptyInput(SparkSession spark, InputSpec spec) {
    this.spark = spark;
    this.spec = spec;
  }

  /** Throws the refusal again, unless the input holds at most what may be headers. */
  void require(VantageException refusal) {
    boolean empty;
    try {
      Dataset<?> dataset = spec.dataset();
      empty = dataset != null ? dataset.isEmpty() : hasNoLines() || statesNoRows();
    } catch (Exception e) {
      // What cannot be read at all is best explained by the refusal.
      refusal.addSuppressed(e);
      empty = false;
    }
    if (!empty) {
      throw refusal;
    }
  }

  /** Whether each lone line that was found is a header for rows with these bins. */
  boolean fits(Layout expected) {
    return headers.stream().allMatch(line -> LoneLine.of(line).fits(expected, spec.options()));
  }

  Source source() {
    JavaSparkContext context = JavaSparkContext.fromSparkContext(spark.sparkContext());
    Schema schema =
        new Schema(
            requireNonNullElse(spec.path(), "the dataset"),
            InputSummary.EMPTY,
            Schema.Bins.dense(0));
    if (!headers.isEmpty()) {
      String first = Messages.quote(headers.iterator().next());
      schema = schema.withNote("the line " + first + " was taken for a header with no rows below");
    }
    return new Source(schema, Source.Unit.NONE, wholeFiles -> context.emptyRDD());
  }

  /**
   * Whether an input that is not plain text is empty: a Parquet or ORC table with no rows, a matrix
   * that declares 0 rows, or workbooks whose sheets have at most a header.
   */
  private boolean statesNoRows() throws IOException {
    headers.clear();
    FileSet files = FileSet.list(spark, Objects.requireNonNull(spec.path()));
    FileInput input = new FileInput(files.name(), files.files(), spec.options());
    Format format = Formats.of(input);
    if (format.opener() == null) {
      return TableSource.isEmpty(files, format.name());
    }
    if (!format.equals(Xlsx.FORMAT)) {
      Parser.EntryTotals matrix = Formats.open(format, input).entries();
      return matrix != null && matrix.rows() == 0;
    }
    String stated = spec.options().sheet();
    for (InputFile workbook : files.files()) {
      for (String title : stated == null ? Sheet.titles(workbook) : List.of(stated)) {
        if (!hasNoLines(new Sheet(workbook, title))) {
          return false;
        }
      }
    }
    return true;
  }

  /** Whether the input is files that hold at most comments and a header each. */
  boolean hasNoLines() {
    return spec.path() != null
        && FileSet.list(spark, spec.path()).files().stream().allMatch(this::hasNoLines);
  }

  private boolean hasNoLines(InputFile file) {
    ReadOptions options = spec.options();
    boolean mayBeHeader = !Objects.equals(options.header(), false);
    try (Lines lines = new Lines(new Split(file), options.charset())) {
      for (String line = lines.next(); line != null; line = lines.next()) {
        if (!NO_ROW.matcher(line).matches()) {
          if (!mayBeHeader || !LoneLine.of(line).looksLikeHeader()) {
            return false;
          }
          headers.add(line);
          mayBeHeader = false;
        }
      }
      return true;
    } catch (IOException | DamagedFileException e) {
      // It is no text.
      return false;
    }
  }
}
