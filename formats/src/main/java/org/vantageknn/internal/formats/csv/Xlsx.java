package org.vantageknn.internal.formats.csv;

import java.util.List;
import org.vantageknn.VantageException;
import org.vantageknn.internal.formats.file.FileInput;
import org.vantageknn.internal.formats.file.ZipMember;
import org.vantageknn.internal.formats.parser.Format;
import org.vantageknn.internal.formats.parser.Parser;
import org.vantageknn.internal.formats.row.Limits;
import org.vantageknn.internal.formats.row.Messages;
import org.vantageknn.internal.formats.workbook.Sheet;

/** Opens one {@link Sheet} of each Excel workbook, under the rules for CSV. */
public final class Xlsx {
  public static final Format FORMAT =
      new Format("xlsx", List.of("xlsx", "xlsm"), false, Xlsx::detect, Xlsx::open);

  private Xlsx() {}

  private static boolean detect(FileInput input) {
    return input.firstBytes().startsWith(ZipMember.MAGIC)
        && FileInput.inspect(input.sampled(), () -> ZipMember.list(input.sampled())).stream()
            .anyMatch(part -> part.entry().matches(Sheet.MAIN_PART));
  }

  private static Parser open(FileInput input) {
    String stated = input.options().sheet();
    if (stated != null) {
      return open(input, stated);
    }
    List<String> titles = FileInput.inspect(input.sampled(), () -> Sheet.titles(input.sampled()));
    // A cover or a page of notes has few numbers.
    List<String> tables =
        titles.size() == 1
            ? titles
            : titles.stream().filter(title -> hasNumbers(sheets(input, title))).toList();
    if (tables.isEmpty()) {
      throw Limits.noRows(input.name());
    }
    if (tables.size() > 1) {
      throw new VantageException(
          "%s has several sheets of numbers (%s); choose one, as in %s"
              .formatted(
                  input.sampled().name(),
                  Messages.list(tables),
                  Messages.option(
                      "format", input.options().formatWith("xlsx", "sheet=" + tables.get(0)))));
    }
    Parser parser = open(input, tables.get(0));
    return titles.size() == 1
        ? parser
        : parser.withNote(
            "sheet "
                + Messages.quote(tables.get(0))
                + " is read; no other holds a table of numbers");
  }

  private static Parser open(FileInput input, String title) {
    FileInput sheets = sheets(input, title);
    if (input.options().vectorColumn() == null) {
      requireCalculated(sheets);
    }
    try {
      return Csv.open(sheets, FORMAT.name()).within(file -> new Sheet(file, title));
    } catch (VantageException e) {
      // Such a formula is the likely cause of a refusal, as when its column was named as a bin.
      requireCalculated(sheets);
      throw e;
    }
  }

  /**
   * A column of formulas without results would be taken for text, and left out of the bins. Those
   * in one last row, such as totals, only make that row bad.
   */
  private static void requireCalculated(FileInput sheet) {
    List<CsvRecord> records = CsvRecord.of(sheet.firstLines(), ',');
    for (CsvRecord record : records.subList(0, records.size() - (records.size() > 3 ? 1 : 0))) {
      int column = record.cells().indexOf(Sheet.UNCALCULATED);
      if (column >= 0) {
        throw new VantageException(
            "%s, line %s, column %s: %s"
                .formatted(
                    sheet.sampled().name(), record.line(), column + 1, CsvReader.UNCALCULATED));
      }
    }
  }

  private static FileInput sheets(FileInput input, String title) {
    return input.within(file -> new Sheet(file, title));
  }

  private static long numbersIn(String cell) {
    return cell.equals(Sheet.UNCALCULATED) ? 1 : Dialect.numbersIn(cell);
  }

  private static boolean hasNumbers(FileInput sheet) {
    List<Long> numbers =
        CsvRecord.of(sheet.firstLines(), ',').stream()
            .map(record -> record.cells().stream().mapToLong(Xlsx::numbersIn).sum())
            .toList();
    return numbers.stream().anyMatch(count -> count > 1)
        || numbers.stream().filter(count -> count > 0).count() > 3;
  }
}
