/** Nearest-neighbour search in one process, with no Spark. Start at {@code KnnIndex}. */
@NullMarked
package org.vantageknn;

import org.jspecify.annotations.NullMarked;
