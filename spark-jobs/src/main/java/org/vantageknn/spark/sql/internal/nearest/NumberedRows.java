package org.vantageknn.spark.sql.internal.nearest;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.classic.SparkSession;
import org.apache.spark.storage.StorageLevel;
import org.vantageknn.spark.sql.internal.Refusal;
import scala.Tuple2;

/**
 * The right side's rows that have a histogram, read once and cached. A table need have no key, so a
 * row is known by its position after sorting. If Spark has to compute a partition again and gets
 * other rows, the task fails: an answer would otherwise be given another row's columns.
 */
final class NumberedRows implements AutoCloseable {
  private static final int PACK_BYTES = 1 << 20;

  /** Pairs of packs: the histograms, and the wanted columns. */
  private final JavaRDD<Tuple2<byte[], byte[]>> packs;

  private final List<Partition> partitions = new ArrayList<>();
  private long count;
  private long wantedBytes;

  /** Where a partition's rows begin, and the checksum of each of its pairs. */
  private record Partition(long start, long[] checksums) implements Serializable {}

  /** What to make of one pair, whose first row has the given position. */
  private interface Reader<T> extends Serializable {
    Iterator<T> read(long start, byte[] histograms, byte[] wanted);
  }

  NumberedRows(SparkSession spark, JoinSide side) {
    packs =
        side.sorted(spark)
            .rows()
            .filter(row -> !row._1().isNullAt(0))
            .mapPartitions(NumberedRows::pack)
            .setName("right side of NEAREST BY")
            .persist(StorageLevel.MEMORY_AND_DISK());
  }

  /** Runs the one pass. */
  void read() {
    for (long[] figures : packs.mapPartitions(NumberedRows::figures).collect()) {
      long[] checksums = new long[figures.length - 2];
      System.arraycopy(figures, 2, checksums, 0, checksums.length);
      partitions.add(new Partition(count, checksums));
      count += figures[0];
      wantedBytes += figures[1];
    }
  }

  long count() {
    return count;
  }

  long wantedBytes() {
    return wantedBytes;
  }

  /** Rows of one column, in the order of their positions. */
  JavaRDD<InternalRow> histograms() {
    return checked(
        (start, histograms, wanted) ->
            IntStream.range(0, RowPack.count(histograms))
                .<InternalRow>mapToObj(i -> RowPack.get(histograms, i, 1))
                .iterator());
  }

  /** The packs of wanted columns, in order. */
  JavaRDD<byte[]> wantedPacks() {
    return checked((start, histograms, wanted) -> List.of(wanted).iterator());
  }

  /** Rows of a position and the bytes of the wanted columns, of which there are so many. */
  JavaRDD<InternalRow> wantedRows(int columns) {
    return checked(
        (start, histograms, wanted) ->
            IntStream.range(0, RowPack.count(wanted))
                .<InternalRow>mapToObj(
                    i ->
                        new GenericInternalRow(
                            new Object[] {start + i, RowPack.get(wanted, i, columns).getBytes()}))
                .iterator());
  }

  @Override
  public void close() {
    packs.unpersist(false);
  }

  private <T> JavaRDD<T> checked(Reader<T> reader) {
    List<Partition> known = List.copyOf(partitions);
    return packs
        .mapPartitionsWithIndex(
            (partition, pairs) -> new Checked(known.get(partition), pairs), false)
        .flatMap(pair -> reader.read(pair._1(), pair._2()._1(), pair._2()._2()));
  }

  private static Iterator<Tuple2<byte[], byte[]>> pack(
      Iterator<Tuple2<UnsafeRow, UnsafeRow>> rows) {
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        return rows.hasNext();
      }

      @Override
      public Tuple2<byte[], byte[]> next() {
        RowPack histograms = new RowPack();
        RowPack wanted = new RowPack();
        do {
          Tuple2<UnsafeRow, UnsafeRow> row = rows.next();
          histograms.add(row._1());
          wanted.add(row._2());
        } while (histograms.bytes() + wanted.bytes() < PACK_BYTES && rows.hasNext());
        return new Tuple2<>(histograms.build(), wanted.build());
      }
    };
  }

  /** A partition's rows, its bytes of wanted columns, and then its checksums. */
  private static Iterator<long[]> figures(Iterator<Tuple2<byte[], byte[]>> pairs) {
    List<Long> figures = new ArrayList<>(List.of(0L, 0L));
    pairs.forEachRemaining(
        pair -> {
          figures.set(0, figures.get(0) + RowPack.count(pair._1()));
          figures.set(1, figures.get(1) + pair._2().length);
          figures.add(checksum(pair));
        });
    return List.of(figures.stream().mapToLong(Long::longValue).toArray()).iterator();
  }

  private static long checksum(Tuple2<byte[], byte[]> pair) {
    CRC32C crc = new CRC32C();
    crc.update(pair._1());
    crc.update(pair._2());
    return crc.getValue();
  }

  /** A partition's pairs with their first positions, each compared with the first pass. */
  private static final class Checked implements Iterator<Tuple2<Long, Tuple2<byte[], byte[]>>> {
    private final long[] checksums;
    private final Iterator<Tuple2<byte[], byte[]>> pairs;
    private long position;
    private int next;

    Checked(Partition partition, Iterator<Tuple2<byte[], byte[]>> pairs) {
      this.checksums = partition.checksums();
      this.position = partition.start();
      this.pairs = pairs;
    }

    @Override
    public boolean hasNext() {
      require(pairs.hasNext() == (next < checksums.length));
      return pairs.hasNext();
    }

    @Override
    public Tuple2<Long, Tuple2<byte[], byte[]>> next() {
      Tuple2<byte[], byte[]> pair = pairs.next();
      require(checksum(pair) == checksums[next++]);
      long start = position;
      position += RowPack.count(pair._1());
      return new Tuple2<>(start, pair);
    }

    private static void require(boolean same) {
      if (!same) {
        throw new Refusal(
            "the right side of NEAREST BY changed while it was in use: Spark computed part of it"
                + " again and got other rows; write it to a table first");
      }
    }
  }
}
