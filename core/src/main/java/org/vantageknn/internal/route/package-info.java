/** The top of the tree, which sends rows and queries to shards. */
@NullMarked
package org.vantageknn.internal.route;

import org.jspecify.annotations.NullMarked;
