package org.vantageknn.internal.local;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.stream.IntStream;
import org.vantageknn.Distance;
import org.vantageknn.Pruner;
import org.vantageknn.Side;
import org.vantageknn.VantageException;
import org.vantageknn.internal.distance.DistanceSpec;
import org.vantageknn.internal.distance.Distances;
import org.vantageknn.internal.distance.Domain;
import org.vantageknn.internal.distance.RowDistance;
import org.vantageknn.internal.kernel.KernelChoice;
import org.vantageknn.internal.parallel.Threads;
import org.vantageknn.internal.rows.Rows;
import org.vantageknn.internal.spi.Engine;
import org.vantageknn.internal.spi.RawRows;
import org.vantageknn.internal.tree.PivotKind;
import org.vantageknn.internal.tree.TreeSpec;
import org.vantageknn.internal.tree.VpTree;
import org.vantageknn.internal.tune.TriGenOptions;
import org.vantageknn.internal.tune.Tuner;
import org.vantageknn.internal.tune.Tuning;
import org.vantageknn.internal.tune.Workers;

/** Builds and opens indexes in this process. */
public final class LocalEngine implements Engine<Distance, Side, Pruner> {
  @Override
  public Distance distance(String name) {
    return Distances.parse(name);
  }

  @Override
  public String kernel() {
    return KernelChoice.describe();
  }

  @Override
  public int checkBucketSize(int bucketSize) {
    return TreeSpec.checkBucketSize(bucketSize);
  }

  @Override
  public int checkThreads(int count) {
    return Threads.of(count).count();
  }

  @Override
  public Index load(Path file) throws IOException {
    return Files.isDirectory(file) ? ShardedIndex.read(file) : LocalIndex.read(file);
  }

  @Override
  public Index build(Options<Distance, Side, Pruner> options, RawRows rows) {
    if (rows.count() == 0) {
      throw new VantageException("there are no rows to index");
    }
    DistanceSpec distanceSpec =
        new DistanceSpec(
            options.distance(), options.side(), options.floor(), options.pseudocount());
    Threads threads = new Threads(options.threads());
    Rows prepared = Preparation.ofData(distanceSpec, rows, "row", threads);
    PivotKind pivots = PivotKind.of(options.pruner(), distanceSpec);
    TreeSpec spec = new TreeSpec(distanceSpec, pivots, options.bucketSize(), options.seed());
    VpTree tree = VpTree.build(spec, prepared, threads, null);
    return new LocalIndex(tree, tune(spec, options.pruner(), prepared));
  }

  @Override
  public Rules<Distance, Side> rulesOf(Index index) {
    DistanceSpec spec = ((Searchable) index).distanceSpec();
    return new Rules<>(spec.distance(), spec.side(), spec.floor(), spec.pseudocount());
  }

  @Override
  public void check(Rules<Distance, Side> rules) {
    specOf(rules).rules();
  }

  @Override
  public boolean ignoresEmptyBins(Rules<Distance, Side> rules) {
    DistanceSpec spec = specOf(rules);
    return !spec.needsEveryBin()
        && spec.rules().domain() != Domain.POSITIVE_SIMPLEX
        && spec.pseudocount() == 0;
  }

  @Override
  public double[] between(Rules<Distance, Side> rules, RawRows x, RawRows y) {
    if (x.count() != y.count()) {
      throw new VantageException("`x` has " + x.count() + " rows and `y` has " + y.count());
    }
    if (x.dim() != y.dim()) {
      throw new VantageException("`x` has " + x.dim() + " bins and `y` has " + y.dim());
    }
    DistanceSpec spec = specOf(rules);
    Rows first = Preparation.ofData(spec, x, "`x` row", Threads.CALLER);
    Rows second = Preparation.ofData(spec, y, "`y` row", Threads.CALLER);
    RowDistance distance = new RowDistance(spec);
    return IntStream.range(0, x.count())
        .mapToDouble(i -> distance.between(first, i, second, i))
        .toArray();
  }

  private static DistanceSpec specOf(Rules<Distance, Side> rules) {
    return new DistanceSpec(rules.distance(), rules.side(), rules.floor(), rules.pseudocount());
  }

  /** Pruning by boxes has nothing to learn beforehand: the searcher sets its one parameter. */
  private static Tuning tune(TreeSpec spec, Pruner pruner, Rows rows) {
    if (spec.pivots() == PivotKind.CORNER) {
      return Tuner.untuned(pruner, spec.distanceSpec(), 1);
    }
    int size = Math.min(rows.count(), Tuner.sampleSize(rows.width()));
    int[] chosen = new Random(spec.seed()).ints(0, rows.count()).distinct().limit(size).toArray();
    return new Tuner(spec, rows.select(chosen), 10, TriGenOptions.DEFAULT)
        .tune(pruner, Tuning.DEFAULT_RECALL, Workers.SEQUENTIAL);
  }
}
