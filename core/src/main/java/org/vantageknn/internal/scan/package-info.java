/**
 * Scoring a bucket's rows for a batch of queries, in float32 and with a margin for the rounding.
 * Nothing here knows in which order buckets are visited.
 */
@NullMarked
package org.vantageknn.internal.scan;

import org.jspecify.annotations.NullMarked;
