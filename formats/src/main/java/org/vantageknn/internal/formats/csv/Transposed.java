package org.vantageknn.internal.formats.csv;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.vantageknn.VantageException;
import org.vantageknn.internal.formats.column.Column;
import org.vantageknn.internal.formats.column.ColumnNames;
import org.vantageknn.internal.formats.column.ColumnRoles;
import org.vantageknn.internal.formats.column.Shares;
import org.vantageknn.internal.formats.column.Table;
import org.vantageknn.internal.formats.file.FileInput;
import org.vantageknn.internal.formats.file.InputFile;
import org.vantageknn.internal.formats.file.Split;
import org.vantageknn.internal.formats.parser.Parser;
import org.vantageknn.internal.formats.row.DamagedFileException;
import org.vantageknn.internal.formats.row.Limits;
import org.vantageknn.internal.formats.row.MemoryBudget;
import org.vantageknn.internal.formats.row.Messages;
import org.vantageknn.internal.formats.row.RawRow;
import org.vantageknn.internal.formats.row.ReadOptions;
import org.vantageknn.internal.formats.row.ReadOptions.ColumnOption;
import org.vantageknn.internal.formats.row.RowReader;
import org.vantageknn.internal.formats.row.Schema;
import org.vantageknn.internal.rows.SparseRow;

/**
 * Reads a table with a column a histogram and a line a bin, as BIOM and spectrometers write it. One
 * task reads a whole file, and holds its values that are not zero.
 */
final class Transposed {
  /** The sums of the columns are checked in at most so many values. */
  private static final int MAX_CHECKED = 1 << 24;

  private static final int LONG_AXIS = 8;

  /** An OTU, a lineage, a sequence, or a species by its Latin endings. */
  private static final Pattern FEATURE =
      Pattern.compile(
          "(?i)(z?otu|asv|denovo)[_ .-]?\\d+|[kd](_0)?__.*|(?-i)[ACGT]{40,}"
              + "|[A-Z][a-z]+(us|a|um|is|es|on|x)[ ._][a-z]{3,}(us|a|um|is|es|ii|ae|ns)");

  private Transposed() {}

  /** Whether the user or the file says so. A table that only looks so is refused. */
  static boolean applies(CsvSample sample) {
    ReadOptions options = sample.input().options();
    Boolean stated = options.transposed();
    if (stated != null) {
      return stated;
    }
    Table table = sample.table();
    if (options.idColumn() != null
        || options.vectorColumn() != null
        || options.groupColumn() != null
        || ColumnRoles.isLong(table, options)) {
      return false;
    }
    if (table.name(0).equalsIgnoreCase("#OTU ID")) {
      return true;
    }
    String sign = sign(sample);
    if (sign != null) {
      throw new VantageException(
          "%s: %s, so each column may be a histogram; give %s if so, and %s if each row is one"
              .formatted(
                  table.input(),
                  sign,
                  Messages.option("format", options.formatWith(sample.format(), "transposed")),
                  Messages.option(
                      "format", options.formatWith(sample.format(), "not-transposed"))));
    }
    return false;
  }

  private static @Nullable String sign(CsvSample sample) {
    Table table = sample.table();
    ColumnRoles roles = roles(sample);
    List<Column> columns = roles.bins().stream().map(table::column).toList();
    double[] rowSums =
        IntStream.range(0, sample.body().size())
            .mapToDouble(
                row ->
                    columns.stream()
                        .mapToDouble(column -> column.sample()[row])
                        .filter(Double::isFinite)
                        .sum())
            .toArray();
    if (columns.isEmpty() || (columns.size() > 1 && Shares.areWhole(rowSums))) {
      return null;
    }
    if (roles.id() < 0) {
      return sharesSign(sample, roles, columns);
    }
    Column first = table.column(roles.id());
    double[] places = first.numbers();
    if (ColumnNames.isAxis(first.name())
        || (ColumnNames.isScale(first.name()) && places.length > 3 && Axis.direction(places) != 0)
        || 2 * first.cells().stream().filter(FEATURE.asMatchPredicate()).count() > rowSums.length) {
      return "column " + table.quoted(roles.id()) + " names bins";
    }
    if (places.length >= LONG_AXIS
        && Axis.isEven(places)
        && Math.abs(places[0]) > 100
        // Serial numbers run evenly too, beside counts or under a name.
        && (!first.isWhole()
            || (!columns.get(0).isWhole() && (!table.named() || places[1] != places[0] + 1)))) {
      return "column " + table.quoted(roles.id()) + " runs evenly, as wavelengths do";
    }
    return namesSamples(first, columns)
        ? "the columns are named like samples"
        : sharesSign(sample, roles, columns);
  }

  /**
   * Codes such as F3D0 are taken for samples only beside taxa, or the hashes that QIIME gives them.
   */
  private static boolean namesSamples(Column labels, List<Column> columns) {
    String label = labels.cells().get(0);
    boolean taxa =
        labels.name().matches("(?i)species|genus|family|phylum")
            || (labels.name().isEmpty() && label.matches("[0-9a-f]{32}"));
    long samples =
        columns.stream()
            .map(Column::name)
            .filter(
                name ->
                    ColumnNames.isSample(name)
                        || (taxa && name.matches("(?![VXT]\\d+$)[A-Z][A-Z_.-]*\\d.*")))
            .count();
    return samples > 1
        && 2 * samples > columns.size()
        && labels.kind() == Column.Kind.TEXT
        && !ColumnNames.namesRows(labels.name())
        && !ColumnNames.isSample(label);
  }

  private static @Nullable String sharesSign(
      CsvSample sample, ColumnRoles roles, List<Column> columns) {
    boolean small =
        columns.stream().allMatch(column -> Arrays.stream(column.numbers()).sum() < 102);
    if (!small || columns.size() < 2 || sample.body().size() < 3) {
      return null;
    }
    double[] sums = new double[roles.bins().size()];
    boolean whole =
        eachLine(
            sample,
            roles,
            (line, reader) -> {
              Arrays.setAll(
                  sums, j -> sums[j] + (Double.isFinite(line.values()[j]) ? line.values()[j] : 0));
              return reader.consumed() * sums.length < MAX_CHECKED
                  && Arrays.stream(sums).allMatch(sum -> sum < 102);
            });
    // Few columns may come near by chance, so they must come nearer.
    double spread =
        Arrays.stream(sums).max().orElseThrow() / Arrays.stream(sums).min().orElseThrow();
    return whole && Shares.areWhole(sums) && (sums.length > 3 || spread < 1.002)
        ? "the columns sum to 1 or 100 and the rows do not"
        : null;
  }

  /** The column that labels the bins has the id's role, and the histograms have that of bins. */
  private static ColumnRoles roles(CsvSample sample) {
    Table table = sample.table();
    ReadOptions options = sample.input().options();
    // pandas saves its row index before the wavelengths.
    int at =
        table.columns().size() > 2
                && table.name(0).isEmpty()
                && ColumnNames.isScale(table.name(1))
                && table.is(0, Column.Kind.NUMBER)
                && table.is(1, Column.Kind.NUMBER)
            ? 1
            : 0;
    Column first = table.column(at);
    String stated = options.noId() ? null : options.idColumn();
    stated = options.columns().getOrDefault(ColumnOption.BIN, stated);
    boolean labels =
        table.is(0, Column.Kind.TEXT)
            || (table.named()
                && (ColumnNames.isScale(first.name())
                    || ColumnNames.isRowIndex(first.name())
                    || ColumnNames.namesBins(first.name())))
            || (table.columns().size() > 1
                && (first.numbers().length >= LONG_AXIS
                    ? Axis.direction(first.numbers()) > 0 || Axis.isEven(first.numbers())
                    : first.numbers().length > 3 && Axis.isEven(first.numbers())));
    int label = stated != null ? table.selector().one(ColumnOption.BIN, stated) : labels ? at : -1;
    String chosen = options.vectorColumn();
    List<Integer> columns =
        chosen != null
            ? table.selector().many(chosen)
            : table.where(
                i ->
                    i >= at
                        && table.is(i, Column.Kind.NUMBER)
                        && !ColumnNames.describesBins(table.name(i)));
    return new ColumnRoles(
        label, null, columns.stream().filter(i -> i != label).toList(), options.blankIsZero());
  }

  static Parser open(CsvSample sample, String stated) {
    FileInput input = sample.input();
    ColumnRoles roles = roles(sample);
    List<String> labels = labels(sample);
    Map<String, CsvReader.Plan> plans = new HashMap<>();
    for (InputFile file : input.files()) {
      CsvSample own =
          file.equals(input.sampled())
              ? sample
              : CsvSample.of(new FileInput(file.name(), List.of(file), input.options()), stated);
      if (!file.equals(input.sampled()) && !labels(own).equals(labels)) {
        throw new VantageException(
            file.name() + " does not have the same lines of bins as " + input.sampled().name());
      }
      plans.put(file.name(), plan(own, roles(own)));
    }
    Table table = sample.table();
    List<String> leftOut = table.leftOut(roles.bins(), roles.id());
    List<String> notes = new ArrayList<>(sample.structure().notes());
    notes.add(
        "each column is a histogram"
            + (roles.id() < 0
                ? ""
                : ", apart from " + table.quoted(roles.id()) + ", which labels the bins")
            + (leftOut.isEmpty() ? "" : "; left out: " + Messages.list(leftOut)));
    Schema schema =
        new Schema(
            input.name(),
            sample.format(),
            new Schema.Bins(labels.size(), false, 0, roles.id() < 0 ? List.of() : labels, true),
            table.named() && !input.options().noId() ? "the header" : null,
            Set.of(ColumnOption.ID, ColumnOption.VECTOR, ColumnOption.BIN),
            notes,
            leftOut,
            Schema.Shape.ROWS);
    return new Parser(
            schema, split -> new Reader(split, requireNonNull(plans.get(split.file().name()))))
        .within(file -> file);
  }

  private static CsvReader.Plan plan(CsvSample sample, ColumnRoles roles) {
    return sample.plan(roles, Schema.Bins.dense(roles.bins().size()));
  }

  /** A label for each bin. A line that is amiss in every histogram is refused. */
  private static List<String> labels(CsvSample sample) {
    List<String> labels = new ArrayList<>();
    MemoryBudget memory = new MemoryBudget("the labels of the bins");
    eachLine(
        sample,
        roles(sample),
        (line, reader) -> {
          String fault = line.fault();
          if (fault != null && !fault.startsWith("bin ")) {
            throw new VantageException(reader.file() + ", line " + reader.place() + ": " + fault);
          }
          labels.add(
              memory.hold(
                  line.hasId()
                      ? requireNonNullElse(line.textId(), Long.toString(line.integerId()))
                      : ""));
          Limits.requireBins(reader.file(), Schema.Bins.sparse(labels.size(), 0));
          return true;
        });
    return labels;
  }

  /** Returns whether the visitor went on to the end. */
  private static boolean eachLine(
      CsvSample sample, ColumnRoles roles, BiPredicate<RawRow, RowReader> visitor) {
    InputFile file = sample.input().sampled();
    return FileInput.inspect(file, () -> eachLine(new Split(file), plan(sample, roles), visitor));
  }

  private static boolean eachLine(
      Split split, CsvReader.Plan plan, BiPredicate<RawRow, RowReader> visitor) throws IOException {
    RawRow line = new RawRow(plan.bins().count(), 0);
    RowReader reader = new CsvReader(split, plan);
    try (reader) {
      for (; reader.next(line); line.clear()) {
        if (!Totals.FAULT.equals(line.fault()) && !visitor.test(line, reader)) {
          return false;
        }
      }
      return true;
    } catch (DamagedFileException e) {
      throw e.at(reader.file() + ", line " + reader.place());
    }
  }

  private static final class Reader extends RowReader {
    private final Split split;
    private final CsvReader.Plan plan;
    private final List<SparseRow> columns = new ArrayList<>();
    private final MemoryBudget memory = new MemoryBudget("the values of a transposed table");

    /** For each column the first line where it has no number, or 0. */
    private final long[] gaps;

    private int bins;
    private int next;

    Reader(Split split, CsvReader.Plan plan) {
      super(split.file().name(), 0);
      this.split = split;
      this.plan = plan;
      this.gaps = new long[plan.roles().bins().size()];
    }

    @Override
    public boolean next(RawRow row) throws IOException {
      if (next == gaps.length) {
        return false;
      }
      if (next == 0) {
        Stream.generate(SparseRow::new).limit(gaps.length).forEach(columns::add);
        eachLine(split, plan, this::take);
      }
      if (!plan.header().isEmpty()) {
        row.id(plan.header().get(plan.roles().bins().get(next)));
      }
      if (gaps[next] > 0) {
        row.reject("the value is missing, or is not a number");
      }
      SparseRow column = columns.set(next++, new SparseRow());
      row.startSparse(bins);
      for (int i = 0; i < column.size(); i++) {
        row.set(column.bins()[i], column.values()[i]);
      }
      return true;
    }

    private boolean take(RawRow line, RowReader reader) {
      for (int j = 0; j < gaps.length; j++) {
        double value = line.values()[j];
        if (Double.isNaN(value) && gaps[j] == 0) {
          gaps[j] = reader.place();
        } else if (value != 0) {
          memory.hold(Integer.BYTES + Double.BYTES);
          columns.get(j).add(bins, value);
        }
      }
      bins++;
      return true;
    }

    @Override
    public long consumed() {
      return next;
    }

    @Override
    public long place() {
      return next > 0 && gaps[next - 1] > 0 ? gaps[next - 1] : plan.firstLine() - 1;
    }
  }
}
