/** Lines and numbers of text files, in any encoding. */
@NullMarked
package org.vantageknn.spark.internal.read.line;

import org.jspecify.annotations.NullMarked;
