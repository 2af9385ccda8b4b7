package org.vantageknn.internal.tune;

import java.io.Serializable;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.vantageknn.Pruner;
import org.vantageknn.internal.distance.Rows;
import org.vantageknn.internal.distance.Space;
import org.vantageknn.internal.prune.BoxPruning;
import org.vantageknn.internal.prune.LinearPruning;
import org.vantageknn.internal.prune.Pruning;
import org.vantageknn.internal.prune.TriGenPruning;
import org.vantageknn.internal.tree.TreeSpec;
import org.vantageknn.internal.tree.VpTree;
import org.vantageknn.internal.trigen.Modifier;
import org.vantageknn.internal.trigen.TriGen;
import org.vantageknn.internal.trigen.Triplets;

/**
 * Learns a pruner from a sample of the data, in random order. Some of its rows act as queries
 * against a tree of the rest.
 */
public record Tuner(TreeSpec spec, Rows sample, int k, TriGenOptions triGen)
    implements Serializable {
  private static final int QUERIES = 400;

  /** With fewer rows than this there is nothing to learn from. */
  private static final int LEAST_ROWS = 20;

  /** Ratios of α left to α right, from 1/4 to 4. */
  private static final int RATIOS = 9;

  private static final double[] ACCURACIES = {
    0.5, 0.6, 0.7, 0.76, 0.82, 0.86, 0.9, 0.93, 0.95, 0.965, 0.98, 0.99, 0.995, 0.998, 1
  };

  /** TriGen's bases are dealt into this many pieces of work. */
  private static final int BASE_SLICES = 8;

  /** How many rows to sample: as many as keep tuning to a second or two. */
  public static int sampleSize(int dim) {
    return Math.max(1000, Math.min(50_000, (1 << 20) / dim));
  }

  /** Whether {@link #tune} would look at a sample at all. */
  public static boolean needsSample(Pruner pruner, double recall) {
    return pruner != Pruner.METRIC && (recall < 1 || isTriGen(pruner));
  }

  public static boolean isTriGen(Pruner pruner) {
    return pruner == Pruner.TRIGEN0 || pruner == Pruner.TRIGEN1;
  }

  /** Where a query job starts from when nothing has been learned. */
  public static Tuning untuned(Pruner pruner, Space space, double recall) {
    Pruning setting =
        switch (pruner) {
          case METRIC -> LinearPruning.METRIC;
          case LINEAR, HYBRID -> new LinearPruning(pruner, 1, 1);
          case AUTO ->
              space.binwise() == null ? new LinearPruning(Pruner.HYBRID, 1, 1) : BoxPruning.EXACT;
          case TRIGEN0, TRIGEN1 ->
              new TriGenPruning(pruner, TriGen.bases().get(0), Double.MIN_NORMAL, 1);
        };
    return new Tuning(pruner, recall, setting, pruner == Pruner.METRIC, List.of());
  }

  public Tuning tune(Pruner pruner, double recall, Workers workers) {
    Tuning untuned = untuned(pruner, spec.space(), recall);
    if (!needsSample(pruner, recall) || sample.count() < LEAST_ROWS) {
      return untuned;
    }
    if (isTriGen(pruner)) {
      return tuneTriGen(untuned, workers);
    }
    int pieces = untuned.setting() instanceof LinearPruning ? RATIOS : 1;
    return workers.run(pieces, piece -> climb(untuned, piece)).stream()
        .filter(tuning -> !tuning.curve().isEmpty())
        .min(Comparator.comparingDouble(Tuner::costAtTarget))
        .orElse(untuned);
  }

  /** Finds the scale for one ratio of the αs; the curve is empty if none meets the target. */
  private Tuning climb(Tuning untuned, int ratio) {
    Ladder ladder = untuned.ladder();
    if (untuned.setting() instanceof LinearPruning linear) {
      double left = StrictMath.pow(2, (ratio - RATIOS / 2) / 4.0);
      ladder = Ladder.around(new LinearPruning(linear.pruner(), left, 1 / left));
    }
    Climb climb = new Climb(ladder, probe(), m -> m.recall() >= untuned.recall());
    return climb.best().map(best -> learned(untuned, best, climb.curve())).orElse(untuned);
  }

  private static Tuning learned(Tuning untuned, Measurement best, List<Measurement> curve) {
    return new Tuning(untuned.pruner(), untuned.recall(), best.pruning(), false, curve);
  }

  /** Interpolates between rungs, or a ratio could win only because a rung fell near the target. */
  private static double costAtTarget(Tuning tuning) {
    List<Measurement> curve = tuning.curve();
    int at = curve.stream().map(Measurement::pruning).toList().indexOf(tuning.setting());
    Measurement above = curve.get(at);
    if (at == 0) {
      return above.evaluations();
    }
    Measurement below = curve.get(at - 1);
    double share = (tuning.recall() - below.recall()) / (above.recall() - below.recall());
    return below.evaluations() + share * (above.evaluations() - below.evaluations());
  }

  private Tuning tuneTriGen(Tuning untuned, Workers workers) {
    List<TriGenPruning> settings = fit(untuned.pruner(), ACCURACIES, workers);
    if (settings.isEmpty()) {
      return untuned;
    }
    List<Measurement> curve =
        workers.run(settings.size(), piece -> probe().measure(settings.get(piece))).stream()
            // The best base changes with the accuracy, so recall need not rise with it.
            .sorted(Comparator.comparingDouble(Measurement::recall))
            .toList();
    Measurement best =
        curve.stream()
            .filter(measurement -> measurement.recall() >= untuned.recall())
            .findFirst()
            .orElse(curve.get(curve.size() - 1));
    return learned(untuned, best, curve);
  }

  /** TriGen at exactly the given accuracy. */
  public Tuning fitTriGen(Pruner pruner, double accuracy, Workers workers) {
    List<TriGenPruning> settings = fit(pruner, new double[] {accuracy}, workers);
    return Tuning.given(
        pruner, settings.isEmpty() ? untuned(pruner, spec.space(), 1).setting() : settings.get(0));
  }

  /** The best base at each accuracy that any base reaches, without repeats. */
  private List<TriGenPruning> fit(Pruner pruner, double[] accuracies, Workers workers) {
    Triplets triplets = triGen.draw(spec.space(), sample, spec.seed());
    if (triplets.size() == 0) {
      return List.of();
    }
    List<TriGen.Fit[]> slices =
        workers.run(BASE_SLICES, slice -> fitSlice(slice, triplets, accuracies));
    Map<Modifier, TriGenPruning> settings = new LinkedHashMap<>();
    for (int i = 0; i < accuracies.length; i++) {
      int level = i;
      slices.stream()
          .map(fits -> fits[level])
          .filter(Objects::nonNull)
          .min(TriGen.Fit.ORDER)
          .map(TriGen.Fit::modifier)
          .ifPresent(
              f ->
                  settings.put(
                      f, new TriGenPruning(pruner, f, triplets.dMax(), accuracies[level])));
    }
    return List.copyOf(settings.values());
  }

  private static TriGen.@Nullable Fit[] fitSlice(
      int slice, Triplets triplets, double[] accuracies) {
    List<Modifier> all = TriGen.bases();
    List<Modifier> bases =
        IntStream.range(0, all.size())
            .filter(i -> i % BASE_SLICES == slice)
            .mapToObj(all::get)
            .toList();
    TriGen.@Nullable Fit[] fits = new TriGen.Fit[accuracies.length];
    for (int i = 0; i < fits.length; i++) {
      fits[i] = TriGen.best(bases, triplets, accuracies[i]).orElse(null);
    }
    return fits;
  }

  private Probe probe() {
    int rows = Math.min(sample.count(), sampleSize(sample.dim()));
    int queries = Math.min(QUERIES, rows / 5);
    VpTree tree = VpTree.build(spec, sample.slice(queries, rows));
    return new TreeProbe(tree, sample.slice(0, queries), k, Double.POSITIVE_INFINITY);
  }
}
