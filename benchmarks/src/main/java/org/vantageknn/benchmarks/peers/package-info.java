/** The JVM side of the peers command: engines that take orders on standard input. */
@NullMarked
package org.vantageknn.benchmarks.peers;

import org.jspecify.annotations.NullMarked;
