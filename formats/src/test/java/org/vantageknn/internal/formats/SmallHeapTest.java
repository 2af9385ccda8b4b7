package org.vantageknn.internal.formats;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.vantageknn.internal.formats.LocalFiles.write;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.vantageknn.VantageException;

/** Small files that hold far more than their size suggests are refused before the heap is full. */
class SmallHeapTest {
  private static final int MILLION = 1_000_000;

  @TempDir Path folder;

  /** Reads each file, and prints a line that says what happened. */
  public static void main(String[] files) {
    for (String file : files) {
      try {
        LocalFiles.load(Path.of(file), file.endsWith(".csv.gz") ? "format=csv:transposed" : "skip");
        System.out.println(file + " was read");
      } catch (VantageException | OutOfMemoryError e) {
        System.out.println(e.getMessage());
      }
    }
  }

  @Test
  void eachIsRefusedByNameWithALimit() throws Exception {
    String row = "<row><c><v>1</v></c><c t='s'><v>%s</v></c></row>";
    Map<String, byte[]> files = new LinkedHashMap<>();
    files.put("long-row.npz", oneRow(5 * MILLION));
    files.put("longer-row.npz", oneRow(17 * MILLION));
    files.put("cells.xlsx", Writers.xlsx("<row>" + "<c/>".repeat(5 * MILLION) + "</row>", ""));
    files.put("far-cell.xlsx", Writers.xlsx("<row><c r='ZZZZZZ1'><v>1</v></c></row>", ""));
    files.put(
        "strings.xlsx",
        Writers.xlsx(row.formatted(3 * MILLION - 1), "<si><t>a</t></si>".repeat(3 * MILLION)));
    files.put(
        "long-string.xlsx",
        Writers.xlsx(row.formatted(0), "<si><t>" + "a".repeat(50 * MILLION) + "</t></si>"));
    files.put(
        "one-string-often.xlsx",
        Writers.xlsx(
            "<row>" + "<c t='s'><v>0</v></c>".repeat(16_000) + "</row>",
            "<si><t>" + "a".repeat(30_000) + "</t></si>"));
    files.put("columns.csv.gz", gzip(("1" + ",1".repeat(99) + "\n").repeat(100_000)));
    files.put("labels.csv.gz", gzip("bin,a,b\n" + ("x".repeat(4000) + ",1,2\n").repeat(30_000)));
    String lists = "[" + ("[" + "1,".repeat(1999) + "1],").repeat(2000) + "[1]]";
    files.put("lists.txt.gz", gzip(lists));
    files.put("lists.jsonl.gz", gzip("{\"v\":[1,2],\"other\":" + lists + "}"));
    files.put("dictionary.csv.xz", xzWithADictionaryOf192Mb());

    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx128m",
                "-cp",
                System.getProperty("java.class.path"),
                getClass().getName()));
    files.forEach((name, bytes) -> command.add(write(folder, name, bytes).toString()));
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    List<String> lines = process.inputReader(UTF_8).lines().toList();
    assertThat(lines)
        .zipSatisfy(files.keySet(), (line, name) -> assertThat(line).contains(name, "limit"));
  }

  private static byte[] gzip(String text) {
    return Writers.gzip(text.getBytes(UTF_8));
  }

  /** A CSR matrix whose entries all lie in its first bin. */
  private static byte[] oneRow(int entries) throws IOException {
    Map<String, byte[]> arrays = new LinkedHashMap<>();
    arrays.put("format.npy", array("|S3", "", "csr".getBytes(UTF_8)));
    arrays.put("shape.npy", array("|u1", "2,", new byte[] {1, 5}));
    arrays.put("indptr.npy", array(">i4", "2,", ByteBuffer.allocate(8).putInt(4, entries).array()));
    arrays.put("indices.npy", array("|u1", entries + ",", new byte[entries]));
    arrays.put("data.npy", arrays.get("indices.npy"));
    return Writers.zip(arrays);
  }

  private static byte[] array(String type, String shape, byte[] data) {
    return Writers.npy(
        "{'descr': '%s', 'fortran_order': False, 'shape': (%s)}".formatted(type, shape), 1, data);
  }

  /** The header of a stream, and that of its first block. Each ends with a checksum. */
  private static byte[] xzWithADictionaryOf192Mb() {
    ByteBuffer file = ByteBuffer.allocate(64).order(ByteOrder.LITTLE_ENDIAN);
    file.put(new byte[] {(byte) 0xfd, '7', 'z', 'X', 'Z', 0});
    for (byte[] header : new byte[][] {{0, 1}, {2, 0, 0x21, 1, 31, 0, 0, 0}}) {
      CRC32 checksum = new CRC32();
      checksum.update(header);
      file.put(header).putInt((int) checksum.getValue());
    }
    return file.array();
  }
}
