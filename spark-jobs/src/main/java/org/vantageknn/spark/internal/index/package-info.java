/** A sharded index: its shards, its description and their stored forms. */
@NullMarked
package org.vantageknn.spark.internal.index;

import org.jspecify.annotations.NullMarked;
