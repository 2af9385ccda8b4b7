package org.vantageknn.internal.formats.workbook;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.time.DateTimeException;
import org.vantageknn.internal.formats.row.Limits;
import org.vantageknn.internal.formats.row.Tokens;

/** The cells of a sheet as CSV in UTF-8, made one row at a time. */
final class SheetText extends InputStream {
  private static final int MAX_ROWS = 1 << 20;

  /** Excel writes at most 17 digits. Parsing a number takes time by the square of its length. */
  private static final int MAX_NUMBER_CHARS = 1000;

  private final Workbook book;
  private final XmlPart xml;
  private InputStream line = nullInputStream();
  private int lines;
  private int width;

  SheetText(Workbook book, String title) throws IOException {
    this.book = book;
    this.xml = book.openSheet(title);
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return readNBytes(one, 0, 1) == 1 ? one[0] & 0xff : -1;
  }

  @Override
  public int read(byte[] buffer, int offset, int count) throws IOException {
    while (line.available() == 0) {
      if (!xml.next()) {
        return -1;
      }
      try {
        if (xml.name().equals("row")) {
          line = new ByteArrayInputStream(row().getBytes(UTF_8));
        }
      } catch (IllegalArgumentException | IndexOutOfBoundsException | DateTimeException e) {
        throw XmlPart.damaged(e);
      }
    }
    return line.read(buffer, offset, count);
  }

  /** A sheet leaves out empty rows and cells. A row or cell without a number follows the last. */
  private String row() throws IOException {
    int gap = Math.max(0, Math.min(number("r"), MAX_ROWS) - ++lines);
    lines += gap;
    StringBuilder text = new StringBuilder("\n".repeat(gap));
    int cells = 0;
    for (int row = xml.depth(); xml.nextWithin(row); ) {
      if (xml.name().equals("c")) {
        int column = column(requireNonNullElse(xml.attribute("r"), ""), cells);
        text.append(",".repeat(column - Math.max(1, cells))).append(cell());
        cells = column;
        if (text.length() > Limits.MAX_LINE_BYTES) {
          throw XmlPart.tooLong("a row");
        }
      }
    }
    width = Math.max(width, cells);
    return text.append(",".repeat(Math.max(0, width - Math.max(1, cells)))).append('\n').toString();
  }

  /** The column, counted from 1, of a reference such as AB12. */
  private static int column(String reference, int previous) {
    int column = 0;
    for (int i = 0; i < reference.length() && reference.charAt(i) >= 'A'; i++) {
      column = 26 * column + Character.toUpperCase(reference.charAt(i)) - 'A' + 1;
      Limits.requireFields(column);
    }
    if (column > 0 && column <= previous) {
      throw new IllegalArgumentException("cell " + reference + " is out of order");
    }
    Limits.requireFields(previous + 1);
    return column > 0 ? column : previous + 1;
  }

  private int number(String attribute) {
    return Integer.parseInt(requireNonNullElse(xml.attribute(attribute), "0"));
  }

  private String cell() throws IOException {
    String type = requireNonNullElse(xml.attribute("t"), "n");
    int style = number("s");
    boolean formula = false;
    String value = "";
    for (int cell = xml.depth(); xml.nextWithin(cell); ) {
      switch (xml.name()) {
        case "f" -> formula = true;
        case "v" -> value = book.unescape(xml.text());
        case "is" -> value = book.richText(xml);
        default -> {}
      }
    }
    // A script stores no result, or stores 0 and asks for a calculation. Text may really be empty.
    if (formula
        && (book.awaitsCalculation()
            ? value.matches("(0(\\.0)?)?")
            : value.isEmpty() && !type.equals("str"))) {
      return quoted(Sheet.UNCALCULATED);
    }
    if (value.isBlank()) {
      return "";
    }
    return switch (type) {
      case "n" -> numeric(value.strip(), style);
      case "s" -> quoted(book.sharedString(Integer.parseInt(value.strip())));
      case "b" -> quoted(Boolean.toString(value.matches("1|true")));
      default -> quoted(value);
    };
  }

  private String numeric(String value, int style) {
    if (value.length() > MAX_NUMBER_CHARS) {
      throw new NumberFormatException("a number has " + value.length() + " characters");
    }
    BigDecimal number = new BigDecimal(value);
    if (book.isDateStyle(style)) {
      return book.date(number.doubleValue());
    }
    // A whole number may be an id.
    BigDecimal least = number.stripTrailingZeros();
    return least.scale() <= 0 && least.scale() > -20
        ? least.toPlainString()
        : Double.toString(number.doubleValue());
  }

  private static String quoted(String text) {
    return '"' + Tokens.trim(text).replace("\"", "\"\"") + '"';
  }

  @Override
  public void close() throws IOException {
    xml.close();
  }
}
