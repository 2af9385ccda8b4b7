/**
 * Bounding boxes. Each term of a built-in distance grows as its two bins move apart, so the key to
 * the nearest point of a box is a lower bound for every row in it.
 */
@NullMarked
package org.vantageknn.internal.bound;

import org.jspecify.annotations.NullMarked;
