/** What all readers share: the user's hints, a source, its cursors and the raw row. */
@NullMarked
package org.vantageknn.spark.internal.read.row;

import org.jspecify.annotations.NullMarked;
