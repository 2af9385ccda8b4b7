/** Rows, ids and neighbours in primitive arrays, as Spark caches and shuffles them. */
@NullMarked
package org.vantageknn.spark.internal.block;

import org.jspecify.annotations.NullMarked;
