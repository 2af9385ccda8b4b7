/** The Spark pass that checks, prepares, numbers and caches the rows of a source. */
@NullMarked
package org.vantageknn.spark.internal.read.scan;

import org.jspecify.annotations.NullMarked;
