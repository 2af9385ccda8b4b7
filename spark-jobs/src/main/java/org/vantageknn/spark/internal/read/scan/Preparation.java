package org.vantageknn.spark.internal.read.scan;

import java.io.Serializable;
import org.vantageknn.internal.distance.RowRules;

/**
 * How raw rows become prepared ones.
 *
 * @param order for each bin as read its place in the prepared row; empty to keep the order
 */
public record Preparation(
    RowRules rules, int dim, int firstIndex, int[] order, boolean positional, boolean skipBadRows)
    implements Serializable {}
