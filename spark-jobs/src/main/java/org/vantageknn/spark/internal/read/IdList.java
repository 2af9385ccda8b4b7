package org.vantageknn.spark.internal.read;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import org.vantageknn.internal.folder.Ids;
import org.vantageknn.internal.formats.row.DamagedFileException;
import org.vantageknn.internal.formats.row.RawRow;
import org.vantageknn.internal.formats.row.RowReader;
import org.vantageknn.internal.formats.row.Schema;
import org.vantageknn.spark.internal.block.IdType;
import org.vantageknn.spark.internal.read.scan.SkippedRows;
import org.vantageknn.spark.internal.read.scan.Source;
import scala.Tuple2;

/**
 * The ids that a table or a text file lists. They may repeat, and there may be none.
 *
 * @param ids as text, with integers in decimal. They are read whenever they are used.
 * @param type the type that the input declares, or {@link IdType#LONG}
 * @param skipped the rows without an id, where bad rows are skipped
 * @param guessedHeader a first line that was passed over, although it could be an id
 */
public record IdList(
    String name,
    JavaRDD<Ids> ids,
    IdType type,
    SkippedRows skipped,
    @Nullable String guessedHeader) {
  private static final int BLOCK = 1 << 16;

  /** A task refuses a row without an id, unless bad rows are skipped. */
  public static IdList open(SparkSession spark, InputSpec spec) {
    Source source = Sources.openIds(spark, spec);
    if (source == null) {
      JavaSparkContext context = JavaSparkContext.fromSparkContext(spark.sparkContext());
      SkippedRows none = SkippedRows.of(JavaPairRDD.fromJavaRDD(context.emptyRDD()), 0);
      return new IdList(requireNonNull(spec.path()), context.emptyRDD(), IdType.LONG, none, null);
    }
    Schema schema = source.schema();
    boolean lines = source.unit() == Source.Unit.LINE;
    boolean skip = spec.skipBadRows();
    JavaRDD<RowReader> readers = source.reading().readers(true);
    JavaPairRDD<Long, @Nullable String[]> faults =
        readers.flatMapToPair(reader -> faults(reader, lines));
    JavaRDD<Ids> ids =
        readers.flatMap(
            reader ->
                Stream.generate(() -> nextBlock(reader, lines, skip))
                    .takeWhile(block -> block.size() > 0)
                    .iterator());
    return new IdList(
        schema.input(),
        ids,
        source.reading().idType(),
        SkippedRows.of(faults, skip ? faults.count() : 0),
        schema.usedOptions().isEmpty() ? schema.idColumn() : null);
  }

  /** Blocks of ids as text. */
  public static JavaRDD<Ids> blocks(JavaRDD<String> ids) {
    return ids.mapPartitions(
        part -> {
          Ids block = new Ids(true);
          part.forEachRemaining(block::add);
          return List.of(block.trim()).iterator();
        });
  }

  private static Iterator<Tuple2<Long, @Nullable String[]>> faults(RowReader reader, boolean lines)
      throws IOException {
    List<Tuple2<Long, @Nullable String[]>> faults = new ArrayList<>();
    try (reader) {
      for (RawRow row = new RawRow(0, 0); reader.next(row); row.clear()) {
        String fault = row.fault();
        if (fault != null) {
          String place =
              reader.file()
                  + (lines ? ", line " + reader.place() : ", row " + (reader.place() - 1));
          faults.add(new Tuple2<>(reader.place(), SkippedRows.row(null, null, place, fault)));
        }
      }
    } catch (DamagedFileException e) {
      throw e.at(reader.file() + (lines ? ", line " + reader.place() : ""));
    }
    return faults.iterator();
  }

  private static Ids nextBlock(RowReader reader, boolean lines, boolean skip) {
    Ids ids = new Ids(true);
    RawRow row = new RawRow(0, 0);
    try {
      for (; ids.size() < BLOCK && reader.next(row); row.clear()) {
        String fault = row.fault();
        if (fault == null) {
          ids.add(requireNonNullElse(row.textId(), Long.toString(row.integerId())));
        } else if (!skip) {
          throw new DamagedFileException(fault + "; `skipBadRows(true)` leaves such rows out");
        }
      }
      if (ids.size() == 0) {
        reader.close();
      }
    } catch (DamagedFileException e) {
      throw e.at(reader.file() + (lines ? ", line " + reader.place() : ""));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return ids.trim();
  }
}
