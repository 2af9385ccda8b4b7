/** The command line. */
@NullMarked
package org.vantageknn.spark.internal.cli;

import org.jspecify.annotations.NullMarked;
