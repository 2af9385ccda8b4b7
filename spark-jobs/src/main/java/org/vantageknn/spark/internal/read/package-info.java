/** Reads any input into checked, prepared blocks of rows. */
@NullMarked
package org.vantageknn.spark.internal.read;

import org.jspecify.annotations.NullMarked;
