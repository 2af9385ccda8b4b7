/** The single-file index of the library without Spark. */
@NullMarked
package org.vantageknn.internal.file;

import org.jspecify.annotations.NullMarked;
