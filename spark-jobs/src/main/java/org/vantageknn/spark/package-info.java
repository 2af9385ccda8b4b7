/** Nearest-neighbour search on Spark. Start at {@code Vantage}. */
@NullMarked
package org.vantageknn.spark;

import org.jspecify.annotations.NullMarked;
