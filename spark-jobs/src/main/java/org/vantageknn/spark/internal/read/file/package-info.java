/** Lists, opens and splits files on any Hadoop file system. */
@NullMarked
package org.vantageknn.spark.internal.read.file;

import org.jspecify.annotations.NullMarked;
