package org.vantageknn.spark.sql.internal.nearest;

import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.AttributeSet;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.execution.SparkPlan;
import org.jspecify.annotations.Nullable;
import org.vantageknn.spark.sql.internal.CaseClass;
import scala.collection.immutable.IndexedSeq;
import scala.collection.immutable.Seq;

/** The physical plan of that join. Its output is the columns that are wanted, and the distance. */
public final class VantageNearestJoinExec extends SparkPlan implements CaseClass {
  private static final long serialVersionUID = 1L;

  private final SparkPlan left;
  private final SparkPlan right;
  private final Expression query;
  private final Expression data;
  private final Seq<Attribute> wanted;
  private final Attribute distance;
  private final JoinSpec spec;
  private final double recall;

  /** The wanted columns have the left side's first. */
  public VantageNearestJoinExec(
      SparkPlan left,
      SparkPlan right,
      Expression query,
      Expression data,
      Seq<Attribute> wanted,
      Attribute distance,
      JoinSpec spec,
      double recall) {
    this.left = left;
    this.right = right;
    this.query = query;
    this.data = data;
    this.wanted = wanted;
    this.distance = distance;
    this.spec = spec;
    this.recall = recall;
  }

  @Override
  public RDD<InternalRow> doExecute() {
    IndexJoin join = new IndexJoin(session(), spec, recall, side(left, query), side(right, data));
    return new DeferredRows(
        sparkContext(),
        Math.max(sparkContext().defaultParallelism(), join.left().rows().getNumPartitions()),
        () -> (join.spec().space().lenient() ? LenientJoin.run(join) : join.run()).rdd());
  }

  private JoinSide side(SparkPlan plan, Expression histogram) {
    List<Attribute> own = Seqs.list(wanted).stream().filter(plan.outputSet()::contains).toList();
    return JoinSide.of(plan.execute().toJavaRDD(), plan.output(), histogram, Seqs.seq(own));
  }

  @Override
  public Seq<Attribute> output() {
    return Seqs.seq(Stream.concat(Seqs.list(wanted).stream(), Stream.of(distance)).toList());
  }

  @Override
  public AttributeSet producedAttributes() {
    return distance.references();
  }

  @Override
  public Seq<SparkPlan> children() {
    return Seqs.seq(List.of(left, right));
  }

  @Override
  public SparkPlan withNewChildrenInternal(IndexedSeq<SparkPlan> children) {
    return new VantageNearestJoinExec(
        children.apply(0), children.apply(1), query, data, wanted, distance, spec, recall);
  }

  @Override
  public String argString(int maxFields) {
    return spec.describe(query, data) + (spec.approximate() ? ", recall " + recall : "");
  }

  @Override
  public List<Object> arguments() {
    return List.of(left, right, query, data, wanted, distance, spec, recall);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof VantageNearestJoinExec that && arguments().equals(that.arguments());
  }

  @Override
  public int hashCode() {
    return arguments().hashCode();
  }
}
