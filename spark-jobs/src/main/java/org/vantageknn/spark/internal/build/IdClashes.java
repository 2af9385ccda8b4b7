package org.vantageknn.spark.internal.build;

import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import org.apache.spark.api.java.JavaRDD;
import org.vantageknn.spark.internal.block.Ids;
import org.vantageknn.spark.internal.block.Outbox;
import scala.Tuple2;

/** Finds ids that both an index and an appended input have. */
final class IdClashes {
  private static final int IDS_PER_TASK = 1 << 21;

  private IdClashes() {}

  /** The smallest id that occurs twice, given that neither side repeats one within itself. */
  static Optional<String> smallest(JavaRDD<Ids> ids, long total, boolean text) {
    int tasks = (int) (total / IDS_PER_TASK + 1);
    List<Ids> found =
        Outbox.deliver(ids.flatMapToPair(block -> spread(block, tasks, text)), tasks)
            .mapPartitions(blocks -> List.of(firstRepeat(blocks, text)).iterator())
            .collect();
    return found.stream()
        .filter(id -> id.size() > 0)
        .min((a, b) -> a.compare(0, b, 0))
        .map(id -> id.get(0).toString());
  }

  private static Iterator<Tuple2<Integer, Ids>> spread(Ids block, int tasks, boolean text) {
    // Integers that join a text index must hash as the text that they become.
    Ids ids = new Ids(text);
    ids.addAll(block);
    Outbox<Ids> outbox = new Outbox<>(() -> new Ids(text));
    for (int i = 0; i < ids.size(); i++) {
      outbox.to(Math.floorMod(ids.hash(i, 0), tasks)).add(ids, i);
    }
    return outbox.seal(Ids::trim);
  }

  private static Ids firstRepeat(Iterator<Ids> blocks, boolean text) {
    Ids all = new Ids(text);
    blocks.forEachRemaining(all::addAll);
    int[] order = all.sortedOrder();
    Ids repeat = new Ids(text);
    for (int i = 1; i < order.length && repeat.size() == 0; i++) {
      if (all.compare(order[i - 1], all, order[i]) == 0) {
        repeat.add(all, order[i]);
      }
    }
    return repeat;
  }
}
