package org.vantageknn.spark.sql.internal;

import java.io.Serializable;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenContext;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenFallback;
import org.apache.spark.sql.catalyst.expressions.codegen.ExprCode;
import org.apache.spark.sql.catalyst.trees.TreeNode;
import org.jspecify.annotations.Nullable;
import scala.Function1;
import scala.collection.immutable.$colon$colon;
import scala.collection.immutable.IndexedSeq;
import scala.collection.immutable.List;
import scala.collection.immutable.Nil$;
import scala.collection.immutable.Seq;

/**
 * An expression of two arguments that is NULL if either is. Java cannot extend Spark's own
 * BinaryExpression, and Spark's methods name other collection types under Scala 2.12 than under
 * 2.13, so this class has both forms of them.
 */
abstract class BinaryFunction extends Expression
    implements CodegenFallback, Scala212Node, Serializable {
  private static final long serialVersionUID = 1L;

  final Expression x;
  final Expression y;

  BinaryFunction(Expression x, Expression y) {
    this.x = x;
    this.y = y;
  }

  abstract @Nullable Object evaluate(Object first, Object second);

  abstract Expression on(Expression newX, Expression newY);

  @Override
  public @Nullable Object eval(InternalRow row) {
    Object first = x.eval(row);
    Object second = first == null ? null : y.eval(row);
    return first == null || second == null ? null : evaluate(first, second);
  }

  @Override
  public ExprCode doGenCode(CodegenContext context, ExprCode code) {
    return CodegenFallback.super.doGenCode(context, code);
  }

  @Override
  public boolean nullable() {
    return x.nullable() || y.nullable();
  }

  @Override
  public boolean foldable() {
    return x.foldable() && y.foldable();
  }

  @Override
  @SuppressWarnings("unchecked")
  public Seq<Expression> children() {
    List<Expression> none = (List<Expression>) (List<?>) Nil$.MODULE$;
    return new $colon$colon<>(x, new $colon$colon<>(y, none));
  }

  @Override
  public Expression withNewChildrenInternal(IndexedSeq<Expression> children) {
    return on(children);
  }

  @Override
  public TreeNode<?> withNewChildrenInternal(scala.collection.IndexedSeq<Expression> children) {
    return on(children);
  }

  private Expression on(Function1<Object, Expression> children) {
    return on(children.apply(0), children.apply(1));
  }
}
