/** Reads .npy and .fvecs. */
@NullMarked
package org.vantageknn.spark.internal.read.binary;

import org.jspecify.annotations.NullMarked;
