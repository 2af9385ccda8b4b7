/** Reads Datasets, Parquet and ORC. */
@NullMarked
package org.vantageknn.spark.internal.read.table;

import org.jspecify.annotations.NullMarked;
