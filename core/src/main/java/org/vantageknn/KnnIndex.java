package org.vantageknn;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.vantageknn.internal.spi.Engine;
import org.vantageknn.internal.spi.RawRows;

/**
 * A nearest-neighbour index over rows in memory. It is immutable and safe to share between threads.
 *
 * <pre>{@code
 * KnnIndex index = KnnIndex.builder(Distance.named("kl")).build(rows);
 * Neighbors nearest = index.searcher(10).search(query);
 * }</pre>
 *
 * <p>Start the JVM with {@code --add-modules jdk.incubator.vector}; without it results are the same
 * and several times slower.
 */
public final class KnnIndex {
  private final Engine.Index index;

  private KnnIndex(Engine.Index index) {
    this.index = index;
  }

  /** Begins an index under the given distance. */
  public static Builder builder(Distance distance) {
    return new Builder(distance);
  }

  /**
   * Opens a file that {@link #save} wrote, or an index folder that Spark built. A folder's rows
   * take their positions in the order of their {@linkplain #id ids}.
   *
   * @throws VantageException if it is damaged, is not an index, or is from a newer release
   */
  public static KnnIndex load(Path file) throws IOException {
    return new KnnIndex(Engines.ENGINE.load(file));
  }

  /** Says whether this process searches with SIMD instructions and, if it does not, why. */
  public static String kernel() {
    return Engines.ENGINE.kernel();
  }

  /** Writes the index to one file. An existing file is replaced only once the new one is whole. */
  public void save(Path file) throws IOException {
    index.save(file);
  }

  /** Returns an exact searcher for the k nearest rows; {@link Searcher#tunedFor} trades recall. */
  public Searcher searcher(int k) {
    return new Searcher(index.exact(k));
  }

  /** Returns the number of rows. */
  public int size() {
    return index.size();
  }

  /**
   * Returns the id of the row at a position. In an index from Spark it has the type of its column:
   * a String, a number, or a LocalDate, Instant or LocalDateTime. In any other it is the position,
   * as a Long.
   */
  public Object id(int position) {
    return index.id(Objects.checkIndex(position, size()));
  }

  /** Returns the number of bins in a row. */
  public int dim() {
    return index.dim();
  }

  /** Returns the bins' names in their order, if it is from Spark and its input had any. */
  public List<String> binNames() {
    return index.binNames();
  }

  /** Returns the distance and the rules for rows that it was built with. */
  public Space space() {
    Engine.Rules<Distance, Side> rules = Engines.ENGINE.rulesOf(index);
    return new Space(rules.distance(), rules.floor(), rules.pseudocount());
  }

  /** Returns which argument of the distance the rows take. */
  public Side side() {
    return Engines.ENGINE.rulesOf(index).side();
  }

  /** The options of an index. Each has a default that suits most data. */
  public static final class Builder {
    private final Distance distance;
    private Side side = Side.LEFT;
    private Pruner pruner = Pruner.AUTO;
    private double floor = Engine.DEFAULT_FLOOR;
    private double pseudocount;
    private int bucketSize;
    private long seed;
    private int threads;

    private Builder(Distance distance) {
      this.distance = distance;
    }

    /** Sets which argument of the distance the rows take; left by default. */
    public Builder side(Side value) {
      side = value;
      return this;
    }

    /** Sets the pruner that {@link Searcher#tunedFor} tunes; auto by default. */
    public Builder pruner(Pruner value) {
      pruner = value;
      return this;
    }

    /** Sets the least value of a bin, for distances that are infinite at zero; 1e-9 by default. */
    public Builder floor(double value) {
      floor = value;
      return this;
    }

    /** Sets what is added to every bin of each row and query before anything else; 0 by default. */
    public Builder pseudocount(double value) {
      pseudocount = value;
      return this;
    }

    /** Sets the most rows in a leaf of the tree. */
    public Builder bucketSize(int value) {
      bucketSize = Engines.ENGINE.checkBucketSize(value);
      return this;
    }

    /** Sets the seed of all random choices; 0 by default. */
    public Builder seed(long value) {
      seed = value;
      return this;
    }

    /**
     * Sets how many threads build; by default only the caller's does. The index is the same with
     * any number. Once this is set, interrupting the caller ends a build with a {@link
     * java.util.concurrent.CancellationException}.
     */
    public Builder threads(int count) {
      threads = Engines.ENGINE.checkThreads(count);
      return this;
    }

    /**
     * Builds the index on a copy of the rows.
     *
     * @throws VantageException if there are none, or one is not valid for the distance
     */
    public KnnIndex build(float[][] rows) {
      return build(new RawRows.Dense(rows));
    }

    /**
     * Builds the index on a copy of dense or sparse rows. It takes queries of either form.
     *
     * @throws VantageException if there are none, or one is not valid for the distance
     */
    public KnnIndex build(RowBatch rows) {
      return build(rows.raw);
    }

    private KnnIndex build(RawRows rows) {
      return new KnnIndex(
          Engines.ENGINE.build(
              new Engine.Options<>(
                  distance, side, pruner, floor, pseudocount, bucketSize, seed, threads),
              rows));
    }
  }
}
