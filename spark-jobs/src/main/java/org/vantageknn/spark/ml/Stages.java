package org.vantageknn.spark.ml;

import java.util.Arrays;
import java.util.Optional;
import org.apache.spark.ml.param.Param;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.vantageknn.VantageException;
import org.vantageknn.spark.Input;
import org.vantageknn.spark.internal.query.Answered;

/** What the estimator and the model do alike. */
final class Stages {
  private Stages() {}

  static void setDefaults(VantageParams stage) {
    stage.setDefault(stage.featuresCol(), "topicDistribution");
    stage.setDefault(stage.idCol(), "id");
    stage.setDefault(stage.outputCol(), "neighbors");
    stage.setDefault(stage.k(), 10);
    stage.setDefault(stage.recall(), 1.0);
    stage.setDefault(stage.maxDistance(), Double.POSITIVE_INFINITY);
    stage.setDefault(stage.handleInvalid(), "error");
  }

  static Input input(VantageParams stage, Dataset<?> rows, String idColumn) {
    String policy = stage.getOrDefault(stage.handleInvalid());
    if (!policy.equals("error") && !policy.equals("skip")) {
      throw new VantageException("handleInvalid must be error or skip, not " + policy);
    }
    return Input.of(rows)
        .idColumn(idColumn)
        .vectorColumn(stage.getOrDefault(stage.featuresCol()))
        .skipBadRows(policy.equals("skip"));
  }

  static Optional<StructField> find(StructType schema, String name) {
    return Arrays.stream(schema.fields())
        .filter(field -> field.name().equalsIgnoreCase(name))
        .findFirst();
  }

  static StructField require(VantageParams stage, StructType schema, Param<String> column) {
    String name = stage.getOrDefault(column);
    return find(schema, name)
        .orElseThrow(
            () ->
                new VantageException(
                    "%s is '%s', and the columns are %s"
                        .formatted(column.name(), name, Arrays.toString(schema.fieldNames()))));
  }

  /** The schema with the neighbours added. */
  static StructType withNeighbors(VantageParams stage, StructType schema, DataType idType) {
    require(stage, schema, stage.featuresCol());
    String output = stage.getOrDefault(stage.outputCol());
    if (find(schema, output).isPresent()) {
      throw new VantageException("outputCol is '" + output + "', which is a column already");
    }
    return schema.add(output, Answered.nestedType(idType instanceof StringType));
  }
}
