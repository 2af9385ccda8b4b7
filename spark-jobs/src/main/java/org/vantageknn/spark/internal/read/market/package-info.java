/** Reads MatrixMarket corpora. */
@NullMarked
package org.vantageknn.spark.internal.read.market;

import org.jspecify.annotations.NullMarked;
