package org.vantageknn.internal.formats;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** Writes a matrix in each file format, from the formats' own descriptions. */
public final class Writers {
  private Writers() {}

  /** Rows that sum to 1 exactly, in 1024ths, with some zeros but none in the first row. */
  public static double[][] histograms(int count, int dim, long seed) {
    Random random = new Random(seed);
    double[][] rows = new double[count][dim];
    for (int i = 0; i < count; i++) {
      int left = 1024;
      for (int j = 0; j < dim - 1; j++) {
        int share = i > 0 && random.nextInt(5) == 0 ? 0 : 1 + random.nextInt(1024 / dim);
        rows[i][j] = share / 1024.0;
        left -= share;
      }
      rows[i][dim - 1] = left / 1024.0;
    }
    return rows;
  }

  /** The same rows in every format that has a parser of ours, by file name. */
  public static Map<String, byte[]> all(double[][] rows) {
    Map<String, String> texts = new LinkedHashMap<>();
    String header =
        IntStream.range(0, rows[0].length).mapToObj(j -> "t" + j).collect(Collectors.joining(","));
    texts.put(
        "csv",
        "id," + header + "\r\n" + lines(rows, i -> "\"" + i + "\"," + dense(rows[i], ",") + "\r"));
    texts.put("semicolons", lines(rows, i -> dense(rows[i], ";").replace('.', ',')));
    texts.put("lists", "id,v\n" + lines(rows, i -> i + ",\"[" + dense(rows[i], ", ") + "]\""));
    texts.put("tsv", lines(rows, i -> dense(rows[i], "\t")));
    texts.put("final.gamma", lines(rows, i -> dense(rows[i], " ")));
    texts.put("nmslib", lines(rows, i -> "label:" + i % 3 + " " + dense(rows[i], " ")));
    texts.put("libsvm", lines(rows, i -> i % 2 + " " + sparse(rows[i], j -> (j + 1) + ":", " ")));
    texts.put(
        "libsvm0",
        lines(rows, i -> "1 qid:4 " + sparse(rows[i], j -> j + ":", " ") + " # a comment"));
    texts.put("dense", lines(rows, i -> i + "\t" + i + "\t" + dense(rows[i], "\t")));
    texts.put(
        "pairs",
        lines(rows, i -> i + "\t" + i + "\t" + sparse(rows[i], j -> j + "\t", "\t") + "\t"));
    texts.put(
        "old-pairs",
        "#doc source topic proportion ...\n"
            + lines(rows, i -> i + " null-source " + sparse(rows[i], j -> j + " ", " ")));
    texts.put(
        "objects", lines(rows, i -> "{\"id\": " + i + ", \"v\": [" + dense(rows[i], ", ") + "]}"));
    texts.put("arrays", lines(rows, i -> "[" + dense(rows[i], ",") + "]"));
    String entries = lines(rows, i -> sparse(rows[i], j -> (i + 1) + " " + (j + 1) + " ", "\n"));
    String banner =
        "%%MatrixMarket matrix coordinate real general\n%\n"
            + rows.length
            + " "
            + rows[0].length
            + " "
            + entries.lines().count()
            + "    \n";
    texts.put("market", banner + entries);
    texts.put(
        "market-by-column",
        banner
            + entries
                .lines()
                .sorted(Comparator.comparing(line -> line.split(" ")[1]))
                .collect(Collectors.joining("\n")));
    Map<String, byte[]> files = new LinkedHashMap<>();
    texts.forEach((name, text) -> files.put(name, text.getBytes(UTF_8)));
    files.put("utf16", texts.get("csv").getBytes(StandardCharsets.UTF_16));
    files.put("npy", npy(rows, "<f4", false, 1));
    files.put("fortran", npy(rows, ">f8", true, 2));
    files.put("rows.fvecs", fvecs(rows));
    for (String name : List.of("csv", "npy", "fortran", "rows.fvecs", "market")) {
      files.put(name + ".gz", gzip(files.get(name)));
    }
    return files;
  }

  public static String lines(double[][] rows, IntFunction<String> line) {
    return IntStream.range(0, rows.length)
        .mapToObj(line)
        .collect(Collectors.joining("\n", "", "\n"));
  }

  public static String dense(double[] row, String separator) {
    return Arrays.stream(row).mapToObj(Double::toString).collect(Collectors.joining(separator));
  }

  private static String sparse(double[] row, IntFunction<String> key, String separator) {
    return IntStream.range(0, row.length)
        .filter(j -> row[j] != 0)
        .mapToObj(j -> key.apply(j) + row[j])
        .collect(Collectors.joining(separator));
  }

  public static byte[] npy(double[][] rows, String type, boolean fortran, int version) {
    int dim = rows[0].length;
    ByteBuffer data =
        ByteBuffer.allocate(rows.length * dim * (type.charAt(2) - '0'))
            .order(type.startsWith(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
    for (int at = 0; at < rows.length * dim; at++) {
      double value = fortran ? rows[at % rows.length][at / rows.length] : rows[at / dim][at % dim];
      switch (type.substring(1)) {
        case "f4" -> data.putFloat((float) value);
        case "f8" -> data.putDouble(value);
        case "i8", "u8" -> data.putLong((long) value);
        case "i4", "u4" -> data.putInt((int) (long) value);
        case "i2", "u2" -> data.putShort((short) (long) value);
        default -> data.put((byte) (long) value);
      }
    }
    return npy(
        "{'descr': '"
            + type
            + "', 'fortran_order': "
            + (fortran ? "True" : "False")
            + ", 'shape': ("
            + rows.length
            + ", "
            + dim
            + "), }\n",
        version,
        data.array());
  }

  public static byte[] npy(String header, int version, byte[] data) {
    ByteBuffer file =
        ByteBuffer.allocate((version == 1 ? 10 : 12) + header.length() + data.length)
            .order(ByteOrder.LITTLE_ENDIAN);
    file.put("\223NUMPY".getBytes(ISO_8859_1))
        .putShort((short) version)
        .putShort((short) header.length());
    return file.put(new byte[version == 1 ? 0 : 2]).put(header.getBytes(UTF_8)).put(data).array();
  }

  public static byte[] fvecs(double[][] rows) {
    ByteBuffer file =
        ByteBuffer.allocate(rows.length * (rows[0].length + 1) * 4).order(ByteOrder.LITTLE_ENDIAN);
    for (double[] row : rows) {
      file.putInt(row.length);
      Arrays.stream(row).forEach(value -> file.putFloat((float) value));
    }
    return file.array();
  }

  /** A zip archive, compressed lightly to save time. */
  public static byte[] zip(Map<String, byte[]> members) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      zip.setLevel(1);
      for (Map.Entry<String, byte[]> member : members.entrySet()) {
        zip.putNextEntry(new ZipEntry(member.getKey()));
        zip.write(member.getValue());
      }
    }
    return bytes.toByteArray();
  }

  /** A workbook of one sheet, from the XML of its rows and of its shared strings. */
  public static byte[] xlsx(String rows, String strings) throws IOException {
    String types = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    String excel = "application/vnd.openxmlformats-officedocument.spreadsheetml";
    Map<String, byte[]> parts = new LinkedHashMap<>();
    Map.of(
            "[Content_Types].xml",
            """
            <Types><Override PartName="/xl/workbook.xml" ContentType="%1$s.sheet.main+xml"/>
            <Override PartName="/xl/strings.xml" ContentType="%1$s.sharedStrings+xml"/></Types>
            """
                .formatted(excel),
            "xl/workbook.xml",
            """
            <workbook xmlns:r="%s"><sheets><sheet name="a" sheetId="1" r:id="a"/></sheets></workbook>
            """
                .formatted(types),
            "xl/_rels/workbook.xml.rels",
            """
            <Relationships><Relationship Id="a" Type="%1$s/worksheet" Target="a.xml"/>
            <Relationship Id="b" Type="%1$s/sharedStrings" Target="strings.xml"/></Relationships>
            """
                .formatted(types),
            "xl/a.xml",
            "<worksheet><sheetData>" + rows + "</sheetData></worksheet>",
            "xl/strings.xml",
            "<sst>" + strings + "</sst>")
        .forEach((name, xml) -> parts.put(name, xml.getBytes(UTF_8)));
    return zip(parts);
  }

  public static byte[] gzip(byte[] bytes) {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (GZIPOutputStream out = new GZIPOutputStream(packed)) {
      out.write(bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return packed.toByteArray();
  }
}
