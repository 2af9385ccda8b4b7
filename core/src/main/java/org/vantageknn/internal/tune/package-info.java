/** Learning a pruner, and holding it to a recall target. */
@NullMarked
package org.vantageknn.internal.tune;

import org.jspecify.annotations.NullMarked;
