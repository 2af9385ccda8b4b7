/** Output files and folders, which appear whole or not at all. */
@NullMarked
package org.vantageknn.spark.internal.write;

import org.jspecify.annotations.NullMarked;
