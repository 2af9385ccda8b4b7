/** Walks of one tree, and the collectors of their results. */
@NullMarked
package org.vantageknn.internal.search;

import org.jspecify.annotations.NullMarked;
