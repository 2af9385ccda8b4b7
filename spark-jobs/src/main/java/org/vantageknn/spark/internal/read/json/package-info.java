/** Reads JSON Lines. */
@NullMarked
package org.vantageknn.spark.internal.read.json;

import org.jspecify.annotations.NullMarked;
