/** Float32 bounds on rows and boxes, with margins that make them safe. */
@NullMarked
package org.vantageknn.internal.filter;

import org.jspecify.annotations.NullMarked;
