/** Running independent pieces of work on several threads. */
@NullMarked
package org.vantageknn.internal.parallel;

import org.jspecify.annotations.NullMarked;
