/** JMH benchmarks of the inner loops. */
@NullMarked
package org.vantageknn.benchmarks.kernels;

import org.jspecify.annotations.NullMarked;
