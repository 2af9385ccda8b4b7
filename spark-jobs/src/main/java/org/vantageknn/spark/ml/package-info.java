/** Vantage as a stage of a Spark ML pipeline. Only this package needs spark-mllib. */
@NullMarked
package org.vantageknn.spark.ml;

import org.jspecify.annotations.NullMarked;
