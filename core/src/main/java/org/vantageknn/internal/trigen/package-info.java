/**
 * How non-metric a distance is, and TriGen, which learns a function that makes it nearly metric.
 */
@NullMarked
package org.vantageknn.internal.trigen;

import org.jspecify.annotations.NullMarked;
