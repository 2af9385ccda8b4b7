/** The paper's experiment and its synthetic data. */
@NullMarked
package org.vantageknn.spark.internal.study;

import org.jspecify.annotations.NullMarked;
