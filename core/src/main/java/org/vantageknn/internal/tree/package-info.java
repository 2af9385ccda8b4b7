/** The VP-tree: how it is built, held and stored. */
@NullMarked
package org.vantageknn.internal.tree;

import org.jspecify.annotations.NullMarked;
