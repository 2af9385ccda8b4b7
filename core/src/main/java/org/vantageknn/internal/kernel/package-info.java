/** The inner loops, in SIMD and in plain code. Only this package uses the Vector API. */
@NullMarked
package org.vantageknn.internal.kernel;

import org.jspecify.annotations.NullMarked;
