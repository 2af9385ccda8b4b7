/** Reads CSV, TSV and rows of numbers. */
@NullMarked
package org.vantageknn.spark.internal.read.delimited;

import org.jspecify.annotations.NullMarked;
