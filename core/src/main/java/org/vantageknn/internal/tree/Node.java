package org.vantageknn.internal.tree;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A subtree while it is being built. It holds a range of the rows in tree order. */
final class Node {
  final int from;
  final int to;

  /** The rule by which this node and those below it are split. It is null once that is done. */
  @Nullable Cut cut;

  /** Both are null for a bucket. */
  @Nullable Node inner;

  @Nullable Node outer;
  @Nullable Pivot pivot;
  double median;

  Node(int from, int to, @Nullable Cut cut) {
    this.from = from;
    this.to = to;
    this.cut = cut;
  }

  /** A balanced tree over subtrees whose ranges follow one another. */
  static Node over(List<Node> parts) {
    if (parts.size() == 1) {
      return parts.get(0);
    }
    Node node = new Node(parts.get(0).from, parts.get(parts.size() - 1).to, null);
    node.inner = over(parts.subList(0, parts.size() / 2));
    node.outer = over(parts.subList(parts.size() / 2, parts.size()));
    return node;
  }

  int size() {
    return to - from;
  }
}
