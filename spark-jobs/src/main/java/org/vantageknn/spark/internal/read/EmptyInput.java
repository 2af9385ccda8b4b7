package org.vantageknn.spark.internal.read;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.SparkSession;
import org.vantageknn.VantageException;
import org.vantageknn.internal.formats.Formats;
import org.vantageknn.internal.formats.column.ColumnNames;
import org.vantageknn.internal.formats.csv.Xlsx;
import org.vantageknn.internal.formats.file.FileInput;
import org.vantageknn.internal.formats.file.InputFile;
import org.vantageknn.internal.formats.file.Lines;
import org.vantageknn.internal.formats.file.Split;
import org.vantageknn.internal.formats.parser.Format;
import org.vantageknn.internal.formats.parser.Parser;
import org.vantageknn.internal.formats.row.DamagedFileException;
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
  /** These characters are in JSON, HTML and pairs of a bin and a value, but not in a header. */
  private static final Pattern NOT_A_HEADER = Pattern.compile("[\\[{<:=\\x00-\\x08]");

  /**
   * A blank line, empty cells, an empty JSON array, a comment or Excel's sep= line. An id may begin
   * with # too.
   */
  private static final Pattern NO_ROW = Pattern.compile("[\\s\\[\\],;|]*|# [^,;\t|]*|#\\D*|sep=.");

  private EmptyInput() {}

  /** Throws the refusal again, unless the input is empty. */
  static void require(SparkSession spark, InputSpec spec, VantageException refusal) {
    boolean empty;
    try {
      Dataset<?> dataset = spec.dataset();
      empty =
          dataset != null
              ? dataset.isEmpty()
              : hasNoLines(spark, spec) || statesNoRows(spark, spec);
    } catch (Exception e) {
      // What cannot be read at all is best explained by the refusal.
      refusal.addSuppressed(e);
      empty = false;
    }
    if (!empty) {
      throw refusal;
    }
  }

  static Source source(SparkSession spark, InputSpec spec) {
    JavaSparkContext context = JavaSparkContext.fromSparkContext(spark.sparkContext());
    Schema schema =
        new Schema(
            requireNonNullElse(spec.path(), "the dataset"),
            InputSummary.EMPTY,
            Schema.Bins.dense(0));
    return new Source(schema, Source.Unit.NONE, wholeFiles -> context.emptyRDD());
  }

  /** Whether the input is in a format that tells by other means than its lines. */
  private static boolean statesNoRows(SparkSession spark, InputSpec spec) throws IOException {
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
        if (!hasNoLines(new Sheet(workbook, title), spec.options())) {
          return false;
        }
      }
    }
    return true;
  }

  /** Whether the input is files that hold at most comments and a header each. */
  static boolean hasNoLines(SparkSession spark, InputSpec spec) {
    return spec.path() != null
        && FileSet.list(spark, spec.path()).files().stream()
            .allMatch(file -> hasNoLines(file, spec.options()));
  }

  private static boolean hasNoLines(InputFile file, ReadOptions options) {
    boolean mayBeHeader = !Objects.equals(options.header(), false);
    try (Lines lines = new Lines(new Split(file), options.charset())) {
      for (String line = lines.next(); line != null; line = lines.next()) {
        if (!NO_ROW.matcher(line).matches()) {
          if (!mayBeHeader || !isHeader(line)) {
            return false;
          }
          mayBeHeader = false;
        }
      }
      return true;
    } catch (IOException | DamagedFileException e) {
      // It is no text.
      return false;
    }
  }

  /**
   * A lone line may also be a bad row or an error message, which must not pass for a quiet night. A
   * header has distinct words, or the name of an id and then words or consecutive numbers.
   */
  private static boolean isHeader(String line) {
    boolean delimited = line.matches(".*[,;\t|].*");
    List<String> cells =
        Pattern.compile(delimited ? "[,;\t|]" : " +")
            .splitAsStream(line)
            .map(cell -> cell.replace("\"", "").strip())
            .toList();
    List<String> bins = cells.subList(1, cells.size());
    boolean beginsWithId = cells.get(0).isEmpty() || ColumnNames.isIdLike(cells.get(0));
    if (NOT_A_HEADER.matcher(line).find() || Set.copyOf(cells).size() < cells.size()) {
      return false;
    }
    if (bins.stream().allMatch(cell -> cell.matches("\\d{1,9}"))) {
      return beginsWithId
          && IntStream.range(1, bins.size())
              .allMatch(j -> Integer.parseInt(bins.get(j)) == Integer.parseInt(bins.get(0)) + j);
    }
    return (beginsWithId || (delimited && isWord(cells.get(0))))
        && bins.stream().allMatch(EmptyInput::isWord);
  }

  private static boolean isWord(String cell) {
    return cell.matches("[\\p{L}_].*");
  }
}
