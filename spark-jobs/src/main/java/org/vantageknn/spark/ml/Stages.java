package org.vantageknn.spark.ml;

import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.spark.ml.param.Param;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.vantageknn.Groups;
import org.vantageknn.VantageException;
import org.vantageknn.spark.Input;

/** What the estimator and the model do alike. */
final class Stages {
  /** The id column that numbers the rows. */
  static final String NO_ID = "none";

  private Stages() {}

  /** Runs the library, and respells the options in its refusal as the stage's setters. */
  static <T> T inOwnWords(Supplier<T> work) {
    try {
      return work.get();
    } catch (VantageException e) {
      throw new VantageException(respell(String.valueOf(e.getMessage())), e);
    }
  }

  static String respell(String message) {
    return message
        .replace("`skipBadRows(true)`", "`setHandleInvalid(\"skip\")`")
        .replace("`idColumn", "`setIdCol")
        .replace("`groupColumn", "`setGroupCol")
        .replace("`groups`", "`setGroups`")
        .replace("`k`", "`setK`")
        .replace("`vectorColumn", "`setFeaturesCol");
  }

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
    Input input =
        Input.of(rows)
            .idColumn(idColumn)
            .vectorColumn(stage.getOrDefault(stage.featuresCol()))
            .skipBadRows(policy.equals("skip"));
    return stage.isDefined(stage.groupCol())
        ? input.groupColumn(stage.getOrDefault(stage.groupCol()))
        : input;
  }

  static Groups groups(VantageParams stage) {
    if (stage.isDefined(stage.groups())) {
      return choice(stage, stage.groups(), Groups.values());
    }
    if (stage.isDefined(stage.groupCol())) {
      throw new VantageException(
          "groupCol is set, so say with `setGroups` where neighbours come from: same, other or all");
    }
    return Groups.ALL;
  }

  static <E extends Enum<E>> E choice(VantageParams stage, Param<String> param, E[] values) {
    String text = stage.getOrDefault(param);
    return Stream.of(values)
        .filter(value -> value.name().equalsIgnoreCase(text))
        .findFirst()
        .orElseThrow(
            () ->
                new VantageException(
                    "%s must be one of %s, not '%s'"
                        .formatted(
                            param.name(), Arrays.toString(values).toLowerCase(Locale.ROOT), text)));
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
    StructType neighbor =
        new StructType()
            .add("neighbor_id", idType, false)
            .add("distance", DataTypes.DoubleType, false);
    return schema.add(output, DataTypes.createArrayType(neighbor, false));
  }
}
