package org.vantageknn.spark.internal.read.table;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.orc.ColumnStatistics;
import org.apache.orc.OrcFile;
import org.apache.orc.Reader;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.internal.SQLConf;
import org.vantageknn.internal.formats.file.Split;
import org.vantageknn.internal.formats.row.DamagedFileException;
import org.vantageknn.internal.formats.row.MemoryBudget;
import org.vantageknn.spark.internal.read.file.FileSet;
import org.vantageknn.spark.internal.read.file.HadoopFile;
import org.vantageknn.spark.internal.read.table.ParquetFooter.Meaning;
import org.vantageknn.spark.internal.store.Locations;

/**
 * What the footers of Parquet or ORC files say about how Spark must read them.
 *
 * @param groups the files by their schemas, in the order of their names
 * @param needsRowReader whether the vectorized reader of Spark before 4.3 fails on a file
 * @param valuesPerRow the mean in the file or row group that has most
 */
record Footers(List<Group> groups, boolean needsRowReader, long valuesPerRow) {
  /** Spark reads 4,096 rows at once, however long they are. This bounds the values of a batch. */
  private static final long BATCH_VALUES = 1 << 20;

  /** A value in Spark's column vectors with its nesting levels, and its copies in a row. */
  private static final int VALUE_BYTES = 40;

  /** The schema of an ORC file to which Hive wrote no row. */
  private static final String NO_COLUMNS = "struct<>";

  /**
   * Files of one schema.
   *
   * @param retyped the columns that Spark is shown as bare numbers or bytes, and what those mean
   */
  record Group(List<HadoopFile> files, Map<String, Meaning> retyped) {
    long bytes() {
      return files.stream().mapToLong(HadoopFile::length).sum();
    }
  }

  static Footers of(FileSet files, String format) {
    List<String[]> footers = files.splits(true).map(split -> describe(split, format)).collect();
    Map<String, Group> groups = new LinkedHashMap<>();
    boolean needsRowReader = false;
    long valuesPerRow = 1;
    for (int i = 0; i < footers.size(); i++) {
      String[] footer = footers.get(i);
      Group group =
          groups.computeIfAbsent(footer[0], key -> new Group(new ArrayList<>(), new HashMap<>()));
      group.files().add(files.files().get(i));
      needsRowReader |= Boolean.parseBoolean(footer[1]);
      valuesPerRow = Math.max(valuesPerRow, Long.parseLong(footer[2]));
      for (int at = 3; at < footer.length; at += 2) {
        group.retyped().put(footer[at], Meaning.valueOf(footer[at + 1]));
      }
    }
    if (groups.size() > 1) {
      groups.remove(DigestUtils.sha256Hex(NO_COLUMNS));
    }
    return new Footers(List.copyOf(groups.values()), needsRowReader, valuesPerRow);
  }

  /**
   * One file's footer as strings, which any serializer takes: a digest of the schema, the two
   * fields of this record, and then the name and meaning of each retyped column. A damaged file
   * gets an empty schema, and Spark's reader reports it.
   */
  private static String[] describe(Split split, String format) throws IOException {
    HadoopFile file = (HadoopFile) split.file();
    try {
      return format.equals("orc") ? describeOrc(file) : describeParquet(file);
    } catch (DamagedFileException e) {
      throw e.at(file.name());
    }
  }

  private static String[] describeParquet(HadoopFile file) throws IOException {
    try (FSDataInputStream in = file.openSeekable()) {
      ParquetFooter footer = ParquetFooter.read(in, file.length());
      return footer == null
          ? facts("", false, 0, Map.of())
          : facts(
              footer.schema(), footer.needsRowReader(), footer.valuesPerRow(), footer.retyped());
    }
  }

  private static String[] describeOrc(HadoopFile file) throws IOException {
    Configuration conf = file.conf().value().value();
    OrcFile.ReaderOptions options =
        OrcFile.readerOptions(conf).filesystem(Locations.plainFileSystem(file.path(), conf));
    String schema;
    long valuesPerRow;
    try (Reader orc = OrcFile.createReader(file.path(), options)) {
      schema = orc.getSchema().toString();
      valuesPerRow =
          Stream.of(orc.getStatistics()).mapToLong(ColumnStatistics::getNumberOfValues).sum()
              / Math.max(1, orc.getNumberOfRows());
    } catch (IOException | RuntimeException e) {
      return facts("", false, 0, Map.of());
    }
    return facts(schema, false, valuesPerRow, Map.of());
  }

  private static String[] facts(
      String schema, boolean needsRowReader, long valuesPerRow, Map<String, Meaning> retyped) {
    new MemoryBudget("a row of " + valuesPerRow + " values").hold(valuesPerRow * VALUE_BYTES);
    List<String> facts =
        new ArrayList<>(
            List.of(DigestUtils.sha256Hex(schema), "" + needsRowReader, "" + valuesPerRow));
    retyped.forEach((name, meaning) -> facts.addAll(List.of(name, meaning.name())));
    return facts.toArray(String[]::new);
  }

  /** The session to read in. Only a session can choose Spark's reader and the size of its batch. */
  SparkSession session(SparkSession spark, String format) {
    SQLConf own = spark.sessionState().conf();
    Map<String, String> changes = new HashMap<>();
    if (needsRowReader && spark.version().compareTo("4.3") < 0) {
      changes.put("spark.sql.parquet.enableVectorizedReader", "false");
    }
    String batchSize = "spark.sql." + format + ".columnarReaderBatchSize";
    long rows = Math.max(1, BATCH_VALUES / valuesPerRow);
    if (rows < Long.parseLong(own.getConfString(batchSize))) {
      changes.put(batchSize, Long.toString(rows));
    }
    if (changes.isEmpty()) {
      return spark;
    }
    SparkSession copy = spark.newSession();
    own.settings().forEach(copy.sessionState().conf()::setConfString);
    changes.forEach(copy.sessionState().conf()::setConfString);
    return copy;
  }
}
