/** The routed search, its recall check and the top-k merge. */
@NullMarked
package org.vantageknn.spark.internal.query;

import org.jspecify.annotations.NullMarked;
