package org.vantageknn.spark.internal.read.table;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.jspecify.annotations.Nullable;
import org.vantageknn.VantageException;
import org.vantageknn.spark.internal.read.file.FileSet;
import org.vantageknn.spark.internal.read.file.HadoopFile;

/**
 * Parquet or ORC files as one table, with each row's file and offset as its last columns.
 *
 * @param names how messages show a file, by the path in its URI
 * @param conflicts why a column cannot be used, by its name
 */
record TableFiles(Dataset<Row> table, Map<String, String> names, Map<String, String> conflicts) {
  static final List<String> ORIGIN = List.of("__vantage_file", "__vantage_offset");

  private static final Pattern UNREADABLE =
      Pattern.compile(
          "FAILED_READ_FILE|CANNOT_READ_FILE_FOOTER|PARQUET_TYPE|COLUMN_ALREADY_EXISTS|UNABLE_TO_INFER_SCHEMA"
              + "|Encountered error while reading|PARSE_SYNTAX_ERROR|Could not read footer|cannot be converted in file");

  private static final List<String> DECODERS =
      List.of(
          "org.apache.orc.",
          "org.apache.parquet.",
          "org.apache.spark.sql.execution.vectorized.",
          "org.apache.spark.sql.catalyst.expressions.codegen.BufferHolder");

  static TableFiles open(FileSet files, String format) {
    Footers footers = Footers.of(files, format);
    SparkSession spark = footers.session(files.spark(), format);
    Map<String, String> names = new HashMap<>();
    List<MergedTable.Part> parts = new ArrayList<>();
    for (Footers.Group group : footers.groups()) {
      List<String> paths = new ArrayList<>();
      for (HadoopFile file : group.files()) {
        Path path = AliasFileSystem.readable(file.path(), !group.retyped().isEmpty());
        names.put(path.toUri().getPath(), file.name());
        paths.add(path.toString());
      }
      Dataset<Row> table = ForeignParquet.restore(read(spark, format, paths), group.retyped());
      parts.add(new MergedTable.Part(table, group.files().get(0).name(), group.bytes()));
    }
    MergedTable merged = MergedTable.of(parts, ORIGIN);
    return new TableFiles(merged.table(), names, merged.conflicts());
  }

  private static Dataset<Row> read(SparkSession spark, String format, List<String> paths) {
    Dataset<Row> table =
        spark
            .read()
            .format(format)
            .options(AliasFileSystem.OPTIONS)
            .option("mergeSchema", false)
            .option("ignoreCorruptFiles", false)
            .option("ignoreMissingFiles", false)
            .load(paths.toArray(String[]::new));
    Column origin = table.metadataColumn("_metadata");
    return table.select(
        functions.col("*"),
        origin.getField("file_path").as(ORIGIN.get(0)),
        origin.getField("file_block_start").as(ORIGIN.get(1)));
  }

  /** A column by its name, which may have dots and backticks. */
  static Column column(String name) {
    return functions.col("`" + name.replace("`", "``") + "`");
  }

  /** The refusal for a failure that Spark blames on a file; null for any other. */
  static @Nullable VantageException explain(String name, String format, Exception failure) {
    List<Throwable> chain = ExceptionUtils.getThrowableList(failure);
    for (Throwable cause : chain) {
      if (cause instanceof VantageException refusal) {
        return refusal;
      } else if (cause instanceof VirtualMachineError) {
        return null;
      }
    }
    Throwable blamed = null;
    for (Throwable cause : chain) {
      if (UNREADABLE.matcher(firstLine(cause)).find()
          || (blamed == null && thrownByFormat(cause))) {
        blamed = cause;
      }
    }
    if (blamed == null) {
      return null;
    }
    Throwable root = chain.get(chain.size() - 1);
    return new VantageException(
        "%s cannot be read as %s: %s%s"
            .formatted(
                name,
                format,
                firstLine(blamed),
                root.equals(blamed) ? "" : " (" + firstLine(root) + ")"),
        failure);
  }

  /** ORC's library fails on a damaged file in ways that Spark passes on unlabelled. */
  private static boolean thrownByFormat(Throwable cause) {
    return Stream.of(cause.getStackTrace())
        .map(StackTraceElement::getClassName)
        .filter(name -> !name.startsWith("java.") && !name.startsWith("jdk."))
        .limit(1)
        .anyMatch(name -> DECODERS.stream().anyMatch(name::startsWith));
  }

  private static String firstLine(Throwable cause) {
    return AliasFileSystem.withRealPaths(
        String.valueOf(cause.getMessage()).strip().lines().findFirst().orElse(""));
  }
}
