package org.vantageknn.spark.internal.read.file;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.vantageknn.VantageException;
import org.vantageknn.spark.internal.read.row.Format;

/** Tells a format by a file's first bytes or by its name. */
public final class Signatures {
  private static final Map<String, String> UNREADABLE =
      Map.of(
          "PK\003\004",
              "a zip archive, such as .xlsx or .npz; save the table as CSV, or the array with numpy.save",
          "\320\317\021\340", "an Excel workbook; save the table as CSV",
          "\211HDF", "an HDF5 file; save the array with numpy.save",
          "\3757zXZ", "compressed with xz; unpack it, or use gzip",
          "(\265/\375", "compressed with zstd; unpack it, or use gzip",
          "ARROW1", "an Arrow or Feather file; save the table as Parquet");

  private Signatures() {}

  /** The format of a file that states it in its first bytes, or null. */
  public static @Nullable Format byContent(FileSet files) {
    String head =
        files.inspect(files.sample(), content -> new String(content.readNBytes(16), ISO_8859_1));
    UNREADABLE.forEach(
        (magic, what) -> {
          if (head.startsWith(magic)) {
            throw new VantageException(files.sample().name() + " is " + what);
          }
        });
    if (head.startsWith("\223NUMPY")) {
      return Format.NPY;
    }
    // A header row may begin with the same letters, as in ORCID.
    boolean binary = head.chars().anyMatch(c -> c < '\t' || (c > '\r' && c < ' '));
    if (binary && head.startsWith("PAR1")) {
      return Format.PARQUET;
    }
    return binary && head.startsWith("ORC") ? Format.ORC : null;
  }

  /** The format that the extensions name, or null. Files that name two are refused. */
  public static @Nullable Format byName(FileSet files) {
    Map<Format, InputFile> named = new LinkedHashMap<>();
    for (InputFile file : files.files()) {
      String extension = file.extension();
      Stream.of(Format.values())
          .filter(format -> format.hasExtension(extension))
          .forEach(format -> named.putIfAbsent(format, file));
    }
    if (named.size() > 1) {
      throw new VantageException(
          files.name()
              + " holds files of several formats ("
              + named.values().stream().map(InputFile::name).collect(Collectors.joining(", "))
              + "); choose some with a glob such as *.csv");
    }
    return named.keySet().stream().findFirst().orElse(null);
  }
}
