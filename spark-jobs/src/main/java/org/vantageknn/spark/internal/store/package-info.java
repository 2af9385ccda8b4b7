/** The index folder: immutable files, and the manifests that publish them. */
@NullMarked
package org.vantageknn.spark.internal.store;

import org.jspecify.annotations.NullMarked;
