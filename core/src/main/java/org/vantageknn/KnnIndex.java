package org.vantageknn;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Random;
import org.vantageknn.internal.distance.RowRules;
import org.vantageknn.internal.distance.Rows;
import org.vantageknn.internal.distance.Space;
import org.vantageknn.internal.file.IndexFile;
import org.vantageknn.internal.kernel.KernelChoice;
import org.vantageknn.internal.prune.BoxPruning;
import org.vantageknn.internal.tree.PivotKind;
import org.vantageknn.internal.tree.TreeSpec;
import org.vantageknn.internal.tree.VpTree;
import org.vantageknn.internal.tune.TriGenOptions;
import org.vantageknn.internal.tune.Tuner;
import org.vantageknn.internal.tune.Tuning;
import org.vantageknn.internal.tune.Workers;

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
  private final VpTree tree;
  private final Tuning tuning;

  private KnnIndex(VpTree tree, Tuning tuning) {
    this.tree = tree;
    this.tuning = tuning;
  }

  /** Begins an index under the given distance. */
  public static Builder builder(Distance distance) {
    return new Builder(distance);
  }

  /**
   * Opens a file that {@link #save} wrote.
   *
   * @throws VantageException if it is damaged, is not an index, or is from a newer release
   */
  public static KnnIndex load(Path file) throws IOException {
    IndexFile contents = IndexFile.read(file);
    return new KnnIndex(contents.tree(), contents.tuning());
  }

  /** Says whether this process searches with SIMD instructions and, if it does not, why. */
  public static String kernel() {
    return KernelChoice.describe();
  }

  /** Writes the index to one file. An existing file is replaced only once the new one is whole. */
  public void save(Path file) throws IOException {
    new IndexFile(tree, tuning).write(file);
  }

  /** Returns an exact searcher for the k nearest rows; {@link Searcher#tunedFor} trades recall. */
  public Searcher searcher(int k) {
    return new Searcher(tree, tuning, k, Double.POSITIVE_INFINITY, BoxPruning.EXACT);
  }

  /** Returns the number of rows. */
  public int size() {
    return tree.size();
  }

  /** Returns the number of bins in a row. */
  public int dim() {
    return tree.dim();
  }

  /** The options of an index. Each has a default that suits most data. */
  public static final class Builder {
    private final Distance distance;
    private Side side = Side.LEFT;
    private Pruner pruner = Pruner.AUTO;
    private double floor = RowRules.DEFAULT_FLOOR;
    private int bucketSize;
    private long seed;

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

    /** Sets the most rows in a leaf of the tree. */
    public Builder bucketSize(int value) {
      bucketSize = TreeSpec.checkBucketSize(value);
      return this;
    }

    /** Sets the seed of all random choices; 0 by default. */
    public Builder seed(long value) {
      seed = value;
      return this;
    }

    /**
     * Builds the index on a copy of the rows.
     *
     * @throws VantageException if there are none, or one is not valid for the distance
     */
    public KnnIndex build(float[][] rows) {
      if (rows.length == 0) {
        throw new VantageException("there are no rows to index");
      }
      int dim = rows[0].length;
      if (dim < 1 || dim > RowRules.MAX_BINS) {
        throw new VantageException(
            "a row has from 1 to " + RowRules.MAX_BINS + " bins, and row 0 has " + dim);
      }
      Space space = new Space(distance, side, floor);
      Rows prepared = Rows.prepare(rows, dim, space.rules(), "row");
      TreeSpec spec = new TreeSpec(space, PivotKind.of(pruner, space), bucketSize, seed);
      return new KnnIndex(VpTree.build(spec, prepared), tune(spec, prepared));
    }

    /** Boxes have no shape to learn beforehand: their one parameter is set by the searcher. */
    private Tuning tune(TreeSpec spec, Rows rows) {
      if (spec.pivots() == PivotKind.CORNER) {
        return Tuner.untuned(pruner, spec.space(), 1);
      }
      int size = Math.min(rows.count(), Tuner.sampleSize(rows.dim()));
      int[] chosen = new Random(seed).ints(0, rows.count()).distinct().limit(size).toArray();
      return new Tuner(spec, rows.select(chosen), 10, TriGenOptions.DEFAULT)
          .tune(pruner, Tuning.DEFAULT_RECALL, Workers.SEQUENTIAL);
    }
  }
}
