/** A job's stages and its account. */
@NullMarked
package org.vantageknn.spark.internal.run;

import org.jspecify.annotations.NullMarked;
