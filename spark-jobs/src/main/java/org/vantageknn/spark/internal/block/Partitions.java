package org.vantageknn.spark.internal.block;

import java.io.Serializable;
import java.util.BitSet;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.rdd.PartitionPruningRDD;
import scala.runtime.AbstractFunction1;

/** Selects partitions of an RDD, so that the others are never computed. */
public final class Partitions {
  private Partitions() {}

  /** The partitions that pass the test, in order. */
  public static <T> JavaRDD<T> keep(JavaRDD<T> rdd, IntPredicate test) {
    BitSet kept = new BitSet();
    IntStream.range(0, rdd.getNumPartitions()).filter(test).forEach(kept::set);
    return JavaRDD.fromRDD(PartitionPruningRDD.create(rdd.rdd(), new Member(kept)), rdd.classTag());
  }

  /** One partition for each item. */
  public static JavaRDD<Integer> numbered(JavaSparkContext spark, int count) {
    return spark.parallelize(IntStream.range(0, count).boxed().toList(), count);
  }

  private static final class Member extends AbstractFunction1<Object, Object>
      implements Serializable {
    private static final long serialVersionUID = 1L;

    private final BitSet kept;

    Member(BitSet kept) {
      this.kept = kept;
    }

    @Override
    public Object apply(Object partition) {
      return kept.get((Integer) partition);
    }
  }
}
