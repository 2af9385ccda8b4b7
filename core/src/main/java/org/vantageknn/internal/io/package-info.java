/** Checksummed binary streams. */
@NullMarked
package org.vantageknn.internal.io;

import org.jspecify.annotations.NullMarked;
