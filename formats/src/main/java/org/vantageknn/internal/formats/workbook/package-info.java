/** Streams the sheets of an Excel workbook as CSV text. */
@NullMarked
package org.vantageknn.internal.formats.workbook;

import org.jspecify.annotations.NullMarked;
