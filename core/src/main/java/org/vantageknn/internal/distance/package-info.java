/** The distances, and the rules that bring rows into their domains. */
@NullMarked
package org.vantageknn.internal.distance;

import org.jspecify.annotations.NullMarked;
