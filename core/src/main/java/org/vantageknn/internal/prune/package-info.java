/** The rules by which a search skips subtrees. */
@NullMarked
package org.vantageknn.internal.prune;

import org.jspecify.annotations.NullMarked;
