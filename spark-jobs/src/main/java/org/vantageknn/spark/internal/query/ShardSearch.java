package org.vantageknn.spark.internal.query;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.vantageknn.Groups;
import org.vantageknn.internal.folder.Ids;
import org.vantageknn.internal.kernel.KernelChoice;
import org.vantageknn.internal.prune.PrunerSetting;
import org.vantageknn.internal.route.ShardFinder;
import org.vantageknn.internal.rows.Rows;
import org.vantageknn.internal.shard.Shard;
import org.vantageknn.internal.shard.ShardWalk;
import org.vantageknn.internal.spi.Answers;
import org.vantageknn.internal.walk.Walk;
import org.vantageknn.spark.internal.block.IdType;
import org.vantageknn.spark.internal.block.NeighborLists;
import org.vantageknn.spark.internal.block.QueryBlock;
import org.vantageknn.spark.internal.block.RowBlock;
import org.vantageknn.spark.internal.index.IndexMetadata;
import org.vantageknn.spark.internal.index.Sharding;

/**
 * One task's search of one shard. It takes its queries, and yields its results, a batch at a time.
 */
final class ShardSearch implements Iterator<ShardResult> {
  private final Shard shard;
  private final Sharding sharding;
  private final QueryOptions options;
  private final Iterator<QueryBlock> blocks;
  private final @Nullable ShardFinder finder;
  private final int home;
  private final ShardWalk walk;
  private final int searchK;
  private final IdType idType;
  private @Nullable QueryBlock block;
  private int taken;

  /**
   * Prepares to search a shard of an index.
   *
   * @param home the shard's number if the queries are at home in it, and -1 if they come from there
   */
  ShardSearch(
      IndexMetadata index,
      Shard shard,
      int home,
      QueryOptions options,
      PrunerSetting setting,
      Iterator<QueryBlock> blocks) {
    this.shard = shard;
    this.sharding = index.sharding();
    this.options = options;
    this.home = home;
    this.idType = index.provenance().idType();
    Groups allowed = options.allowed();
    this.blocks = allowed == Groups.SAME ? byGroup(blocks) : blocks;
    // The query's own row is dropped from its answer. Refusing it in the search would cost more, as
    // a scan could then no longer keep just the best few rows of a bucket.
    searchK = options.k() + (options.dropsSelf() ? 1 : 0);
    walk = new ShardWalk(shard, setting, searchK);
    finder =
        home < 0 || (index.visitsEveryShard(setting, allowed) && !index.answersAtHome(allowed))
            ? null
            : index.finder(setting);
  }

  /** Puts each group's queries in a row, so that its rows are made ready once for them all. */
  private static Iterator<QueryBlock> byGroup(Iterator<QueryBlock> blocks) {
    if (!blocks.hasNext()) {
      return blocks;
    }
    QueryBlock first = blocks.next();
    QueryBlock all = first.emptyCopy();
    all.addAll(first);
    blocks.forEachRemaining(all::addAll);
    long[] keys = new long[all.size()];
    Arrays.setAll(keys, i -> requireNonNull(all.rows().groups()).hash(i, 0) << Integer.SIZE | i);
    Arrays.sort(keys);
    return List.of(all.select(Arrays.stream(keys).mapToInt(key -> (int) key))).iterator();
  }

  @Override
  public boolean hasNext() {
    return (block != null && taken < block.size()) || blocks.hasNext();
  }

  @Override
  public ShardResult next() {
    QueryBlock batch = nextBatch();
    Rows rows = batch.rows().rows();
    Answers answers = walk.search(rows, batch::limit, options.allowed(), batch.rows().groups());
    NeighborLists lists = new NeighborLists(batch.rows().ids().isText(), shard.ids().isText());
    QueryBlock unfinished = batch.emptyCopy();
    IntStream.Builder pendingVisits = IntStream.builder();
    long evaluations = 0;
    for (int i = 0; i < batch.size(); i++) {
      double radius = record(batch, i, answers, lists);
      evaluations += answers.evaluations(i);
      if (home < 0) {
        continue;
      }
      int count = 0;
      if (finder != null) {
        count = finder.find(rows, i, home, radius, onlyGroup(batch.rows(), i));
        evaluations += finder.evaluations();
        for (int j = 0; j < count; j++) {
          pendingVisits.add(unfinished.size()).add(finder.shard(j));
        }
      }
      if (finder == null || count > 0) {
        unfinished.add(batch.rows(), i, radius);
      }
    }
    SearchCost cost = new SearchCost(evaluations, batch.size(), KernelChoice.describe());
    return new ShardResult(lists.trim(), unfinished.trim(), pendingVisits.build().toArray(), cost);
  }

  private OptionalLong onlyGroup(RowBlock queries, int i) {
    return options.allowed() == Groups.SAME && sharding.keepsGroupsTogether()
        ? OptionalLong.of(Sharding.groupHash(sharding.spec(), queries, i))
        : OptionalLong.empty();
  }

  private QueryBlock nextBatch() {
    QueryBlock source = block != null && taken < block.size() ? block : nextBlock();
    QueryBlock batch = source.emptyCopy();
    while (!isFull(batch.rows()) && hasNext()) {
      source = taken < source.size() ? source : nextBlock();
      batch.add(source.rows(), taken, source.limit(taken));
      taken++;
    }
    return batch;
  }

  /** A dense tree makes its queries dense. */
  private boolean isFull(RowBlock batch) {
    int width = sharding.sparse() ? batch.rows().width() : batch.dim();
    return batch.size() >= Walk.batchSize(width, searchK);
  }

  private QueryBlock nextBlock() {
    block = blocks.next();
    taken = 0;
    return block;
  }

  /** Enters one query's neighbours under their ids, and returns its radius after them. */
  private double record(QueryBlock batch, int i, Answers answers, NeighborLists lists) {
    Ids queries = batch.rows().ids();
    // Each query is entered once at home, even with no neighbour, so that all of them are counted.
    if (home >= 0 || answers.count(i) > 0) {
      lists.addQuery(queries, i);
    }
    IntPredicate isSelf =
        options.dropsSelf() ? SelfMatch.of(queries, i, shard.ids(), idType) : position -> false;
    int kept = 0;
    for (int rank = 0; rank < answers.count(i); rank++) {
      int position = answers.position(i, rank);
      if (isSelf.test(position)) {
        continue;
      }
      lists.addNeighbor(shard.ids(), position, answers.distance(i, rank));
      if (++kept == options.k()) {
        return answers.distance(i, rank);
      }
    }
    return batch.limit(i);
  }
}
