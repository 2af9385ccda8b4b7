/** Benchmarks that run on Spark. */
@NullMarked
package org.vantageknn.benchmarks.spark;

import org.jspecify.annotations.NullMarked;
