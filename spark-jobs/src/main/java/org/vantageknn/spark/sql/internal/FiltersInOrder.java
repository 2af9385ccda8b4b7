package org.vantageknn.spark.sql.internal;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.rules.Rule;
import org.apache.spark.sql.execution.ColumnarRule;
import org.apache.spark.sql.execution.FilterExec;
import org.apache.spark.sql.execution.SparkPlan;
import scala.runtime.AbstractPartialFunction;
import scala.runtime.BoxedUnit;

/**
 * Keeps {@code vantage_distance} from seeing rows that an earlier condition removes. Spark merges
 * filters into one, and evaluates an expression that occurs twice, as in BETWEEN, before all of its
 * conditions. So this splits a filter wherever a new call begins. It is a columnar rule because
 * only those see every physical plan, with or without adaptive execution.
 */
final class FiltersInOrder extends ColumnarRule {
  @Override
  public Rule<SparkPlan> preColumnarTransitions() {
    return new Rule<>() {
      @Override
      public SparkPlan apply(SparkPlan plan) {
        return plan.transformUp(new Split());
      }
    };
  }

  private static final class Split extends AbstractPartialFunction<SparkPlan, SparkPlan> {
    @Override
    public boolean isDefinedAt(SparkPlan node) {
      return node instanceof FilterExec filter && addCalls(filter.condition(), new HashSet<>());
    }

    @Override
    public SparkPlan apply(SparkPlan node) {
      FilterExec filter = (FilterExec) node;
      List<Expression> conditions = new ArrayList<>();
      addConjuncts(filter.condition(), conditions);
      Set<Expression> calls = new HashSet<>();
      SparkPlan rows = filter.child();
      Expression pending = null;
      for (Expression condition : conditions) {
        if (addCalls(condition, calls) && pending != null) {
          rows = new FilterExec(pending, rows);
          pending = null;
        }
        pending = pending == null ? condition : new And(pending, condition);
      }
      return new FilterExec(pending, rows);
    }
  }

  private static void addConjuncts(Expression condition, List<Expression> conjuncts) {
    if (condition instanceof And both) {
      addConjuncts(both.left(), conjuncts);
      addConjuncts(both.right(), conjuncts);
    } else {
      conjuncts.add(condition);
    }
  }

  /** Adds the calls that can refuse a row, and returns whether any is new. */
  private static boolean addCalls(Expression condition, Set<Expression> calls) {
    int before = calls.size();
    condition.foreach(
        part -> {
          if (part instanceof VantageDistance call && !call.options().lenient()) {
            calls.add(call.canonicalized());
          }
          return BoxedUnit.UNIT;
        });
    return calls.size() > before;
  }
}
