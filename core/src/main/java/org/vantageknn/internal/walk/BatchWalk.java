package org.vantageknn.internal.walk;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import org.vantageknn.internal.collect.Acceptance;
import org.vantageknn.internal.collect.Collector;
import org.vantageknn.internal.collect.Collectors;
import org.vantageknn.internal.distance.RowDistance;
import org.vantageknn.internal.prune.PrunerSetting;
import org.vantageknn.internal.rows.Rows;
import org.vantageknn.internal.rows.RowsBuilder;
import org.vantageknn.internal.scan.Query;
import org.vantageknn.internal.scan.Scanner;
import org.vantageknn.internal.spi.Answers;
import org.vantageknn.internal.tree.Layout;
import org.vantageknn.internal.tree.VpTree;

/**
 * The scheduler. It takes a batch of queries through the buckets that a {@link BucketOrder} names,
 * one bucket at a time, so that a tile is read from memory once and serves all its queries from
 * cache.
 */
final class BatchWalk implements Walk {
  /** If k is at least one in so many of the rows, too few buckets could be skipped to look. */
  static final int ROWS_PER_NEIGHBOR = 8;

  /** Narrow rows are cheap to read again, so the batch is kept small enough to stay in cache. */
  static final int NARROW_BATCH = 128;

  /** Boxes and dense tiles together can take 70 bytes for each bin of each query in a batch. */
  private static final int MOST_VALUES_FOR_BOXES = 1 << 19;

  private final VpTree tree;
  private final PrunerSetting setting;
  private final int k;
  private final int batchSize;
  private final Query query;
  private final RowsBuilder batch;
  private final RowDistance exact;

  /** These grow with the largest batch so far. The slots are the numbers from 0 up. */
  private int[] slots;

  private Collectors collectors;
  private Scanner scanner;
  private BucketOrder order;

  BatchWalk(VpTree tree, PrunerSetting setting, int k) {
    this.tree = tree;
    this.setting = setting;
    this.k = k;
    int most = Walk.batchSize(tree.dim(), k);
    if (tree.dim() <= Query.NARROW) {
      most = Math.min(most, NARROW_BATCH);
    } else if (tree.plan().layout() == Layout.BOXES) {
      most = Math.min(most, Math.max(1, MOST_VALUES_FOR_BOXES / tree.dim()));
    }
    batchSize = most;
    query = tree.newQuery(tree.distanceSpec());
    batch = new RowsBuilder(tree.dim(), tree.isSparse());
    exact = new RowDistance(tree.distanceSpec());
    allocate(0);
  }

  private void allocate(int capacity) {
    slots = new int[capacity];
    Arrays.setAll(slots, slot -> slot);
    collectors =
        new Collectors(capacity, () -> new Collector(tree.rows(), tree.copies(), k, exact));
    scanner = tree.tiles().scanner(capacity);
    order = newOrder(capacity);
  }

  private BucketOrder newOrder(int capacity) {
    boolean largeK = setting.isExact() && k >= tree.size() / ROWS_PER_NEIGHBOR;
    if (setting.stretch() > 0 && !largeK) {
      if (tree.boxTree() != null) {
        return new BoxOrder(tree.boxTree(), tree.plan(), setting, collectors, capacity);
      }
      if (tree.centres() != null) {
        return new CentreOrder(
            tree.centres(), tree.splits().buckets(), setting, collectors, capacity);
      }
    }
    return new BucketOrder.All(tree.splits().buckets());
  }

  @Override
  public void search(
      Rows queries, IntToDoubleFunction maxDistances, Acceptance acceptance, Answers answers) {
    for (int first = 0; first < queries.count(); first += batchSize) {
      int count = Math.min(batchSize, queries.count() - first);
      if (count > slots.length) {
        allocate(Math.min(batchSize, Math.max(count, 2 * slots.length)));
      }
      // The copy has the layout of the stored rows, on which the bits of a distance depend.
      batch.clear().reserve(count, 0);
      for (int slot = 0; slot < count; slot++) {
        batch.add(queries, first + slot);
      }
      Rows rows = batch.view();
      for (int slot = 0; slot < count; slot++) {
        collectors.start(
            rows, slot, first + slot, maxDistances.applyAsDouble(first + slot), acceptance);
        prepare(rows, slot);
      }
      order.start(slots, count);
      while (order.next()) {
        visit(order.bucket, order.queries, order.count);
      }
      for (int slot = 0; slot < count; slot++) {
        collectors.finish(slot, answers);
      }
    }
  }

  private void prepare(Rows rows, int slot) {
    query.set(rows, slot);
    scanner.setQuery(slot, query);
    order.setQuery(slot, query);
  }

  private void visit(int bucket, int[] queries, int count) {
    int size = tree.splits().size(bucket);
    for (int i = 0; i < count; i++) {
      collectors.count(queries[i], size);
    }
    scanner.scan(bucket, queries, count, collectors);
  }
}
