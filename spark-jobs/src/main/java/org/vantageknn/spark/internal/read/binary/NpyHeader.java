package org.vantageknn.spark.internal.read.binary;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.vantageknn.internal.distance.RowRules;
import org.vantageknn.spark.internal.read.file.Content;
import org.vantageknn.spark.internal.read.row.Damage;
import org.vantageknn.spark.internal.read.row.Phrases;

/**
 * The header of NumPy's .npy format: six bytes of magic, two of version, the header's length (two
 * bytes in version 1, else four), and a Python dictionary of descr, fortran_order and shape.
 */
public final class NpyHeader {
  private static final int MAX_HEADER = 1 << 16;
  private static final Pattern TYPE =
      Pattern.compile("['\"]descr['\"]\\s*:\\s*(?:['\"]([<>|=]?)([^'\"]*)['\"]|\\[)");
  private static final Pattern LAYOUT =
      Pattern.compile("['\"]fortran_order['\"]\\s*:\\s*(True|False)");
  private static final Pattern SHAPE = Pattern.compile("['\"]shape['\"]\\s*:\\s*\\(([^)]*)\\)");
  private static final Pattern ONE_OR_TWO =
      Pattern.compile("\\s*(?:(\\d{1,18})L?\\s*,\\s*)??(\\d{1,18})L?\\s*(?:,\\s*)?");

  private NpyHeader() {}

  public static Matrix read(Content content, long length) throws IOException {
    byte[] lead = bytes(content, 8);
    if (!new String(lead, ISO_8859_1).startsWith("\223NUMPY")) {
      throw new Damage("this is not a .npy file");
    }
    if (lead[6] < 1 || lead[6] > 3) {
      throw new Damage(".npy version " + lead[6] + " is not one of 1, 2 and 3");
    }
    int width = lead[6] == 1 ? 2 : 4;
    int size =
        ByteBuffer.wrap(Arrays.copyOf(bytes(content, width), 4))
            .order(ByteOrder.LITTLE_ENDIAN)
            .getInt();
    if (size < 0 || size > MAX_HEADER) {
      throw new Damage(
          "the .npy header claims "
              + Integer.toUnsignedString(size)
              + " bytes; the limit is "
              + MAX_HEADER);
    }
    Matrix matrix = parse(new String(bytes(content, size), ISO_8859_1), 8L + width + size);
    long held = length - matrix.start();
    boolean overflows = matrix.rows() > Long.MAX_VALUE / 2 / matrix.rowBytes();
    if (overflows || (!content.isPacked() && held != matrix.rows() * matrix.rowBytes())) {
      throw new Damage(
          "the header promises "
              + matrix.rows()
              + " rows of "
              + matrix.rowBytes()
              + " bytes, but "
              + held
              + " bytes follow it");
    }
    return matrix;
  }

  private static Matrix parse(String header, long start) {
    Matcher type = find(TYPE, header);
    String shapeText = find(SHAPE, header).group(1);
    Element element = element(type.group(2));
    Matcher shape = ONE_OR_TWO.matcher(shapeText);
    if (!shape.matches()) {
      throw new Damage(
          "the array has shape " + Phrases.quote(shapeText) + ", and should have (rows, bins)");
    }
    // A one-dimensional array is one histogram.
    long rows = shape.group(1) == null ? 1 : Long.parseLong(shape.group(1));
    long dim = Long.parseLong(shape.group(2));
    if (dim < 1 || dim > RowRules.MAX_BINS) {
      throw new Damage("the array has " + dim + " bins; the limits are 1 and " + RowRules.MAX_BINS);
    }
    ByteOrder order = type.group(1).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
    return new Matrix(
        start,
        rows,
        (int) dim,
        element,
        order,
        find(LAYOUT, header).group(1).equals("True"),
        false);
  }

  private static Element element(@Nullable String code) {
    for (Element element : Element.values()) {
      if (element.name().toLowerCase(Locale.ROOT).equals(code)) {
        return element;
      }
    }
    String what =
        code == null
            ? "records"
            : code.startsWith("O") ? "Python objects" : "values of type " + Phrases.quote(code);
    throw new Damage(
        "the array holds "
            + what
            + "; save it as plain real numbers, for example with astype('float64')");
  }

  private static Matcher find(Pattern pattern, String header) {
    Matcher matcher = pattern.matcher(header);
    if (!matcher.find()) {
      throw new Damage("the .npy header is damaged: " + Phrases.quote(header.strip()));
    }
    return matcher;
  }

  private static byte[] bytes(Content content, int count) throws IOException {
    byte[] bytes = content.readNBytes(count);
    if (bytes.length < count) {
      throw new Damage("the file ends inside its .npy header");
    }
    return bytes;
  }
}
