/** Building an index, and appending to one. */
@NullMarked
package org.vantageknn.spark.internal.build;

import org.jspecify.annotations.NullMarked;
