/** Detects the text formats, and reads those of topic models and libraries. */
@NullMarked
package org.vantageknn.spark.internal.read.text;

import org.jspecify.annotations.NullMarked;
