package org.vantageknn.spark.sql.internal.nearest;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.SparkSessionExtensions;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.SubExprUtils;
import org.apache.spark.sql.catalyst.expressions.SubqueryExpression;
import org.apache.spark.sql.catalyst.plans.LeftOuter$;
import org.apache.spark.sql.catalyst.plans.NearestByDistance$;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.NearestByJoin;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.types.NullType;
import org.vantageknn.Side;
import org.vantageknn.spark.sql.internal.VantageDistance;

/** Takes over the joins that an index can answer. None of these rules reads data. */
public final class NearestJoinRules {
  private NearestJoinRules() {}

  /**
   * The optimizer's first step makes a cross join of {@code NEAREST BY}, and by the end of analysis
   * the query of a {@code CREATE TABLE AS} is out of reach. So the join is taken as it resolves.
   */
  public static void inject(SparkSessionExtensions extensions) {
    extensions.injectResolutionRule(session -> new UseIndex());
    extensions.injectOptimizerRule(session -> new FilterQueriesFirst());
    extensions.injectPlannerStrategy(session -> new NearestJoinStrategy());
  }

  private static final class UseIndex extends Rule<LogicalPlan> {
    @Override
    public LogicalPlan apply(LogicalPlan plan) {
      return plan.resolveOperatorsUp(
          Seqs.rule(node -> node instanceof NearestByJoin join ? takeOver(join) : node));
    }
  }

  private static LogicalPlan takeOver(NearestByJoin join) {
    if (!join.resolved()
        || !(join.rankingExpression() instanceof VantageDistance call)
        || !join.direction().equals(NearestByDistance$.MODULE$)
        || !isPlain(call)
        || join.isStreaming()
        || join.exists(SubExprUtils::hasOuterReferences)) {
      return join;
    }
    Side side = isOf(call.y(), join.left()) ? Side.LEFT : Side.RIGHT;
    Expression data = side == Side.LEFT ? call.x() : call.y();
    Expression query = side == Side.LEFT ? call.y() : call.x();
    if (!isOf(query, join.left())
        || !isOf(data, join.right())
        || Stream.of(query, data).anyMatch(each -> each.dataType() instanceof NullType)) {
      return join;
    }
    boolean outer = join.joinType().equals(LeftOuter$.MODULE$);
    JoinSpec spec = new JoinSpec(call.options(), side, join.numResults(), join.approx(), outer);
    return new VantageNearestJoin(join.left(), join.right(), query, data, spec);
  }

  /** A query's neighbours do not depend on the other queries, so unwanted ones need no search. */
  private static final class FilterQueriesFirst extends Rule<LogicalPlan> {
    @Override
    public LogicalPlan apply(LogicalPlan plan) {
      return plan.transformDown(Seqs.rule(NearestJoinRules::pushFilter));
    }
  }

  private static LogicalPlan pushFilter(LogicalPlan node) {
    if (!(node instanceof Filter filter && filter.child() instanceof VantageNearestJoin join)
        || !filter.condition().deterministic()) {
      return node;
    }
    Map<Boolean, List<Expression>> byLeft =
        Seqs.list(filter.splitConjunctivePredicates(filter.condition())).stream()
            .collect(
                Collectors.partitioningBy(
                    each -> isPlain(each) && !each.throwable() && isOf(each, join.left)));
    LogicalPlan left = filtered(join.left, byLeft.getOrDefault(true, List.of()));
    return left.equals(join.left)
        ? node
        : filtered(
            new VantageNearestJoin(left, join.right, join.query, join.data, join.spec),
            byLeft.getOrDefault(false, List.of()));
  }

  private static LogicalPlan filtered(LogicalPlan plan, List<Expression> conditions) {
    return conditions.stream()
        .reduce(And::new)
        .<LogicalPlan>map(all -> new Filter(all, plan))
        .orElse(plan);
  }

  /** Whether a row has one value of it, however often and wherever it is evaluated. */
  private static boolean isPlain(Expression expression) {
    return expression.deterministic() && !SubqueryExpression.hasSubquery(expression);
  }

  private static boolean isOf(Expression expression, LogicalPlan side) {
    return expression.references().subsetOf(side.outputSet());
  }
}
