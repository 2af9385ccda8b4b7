package org.vantageknn.spark.internal.index;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import org.vantageknn.Pruner;
import org.vantageknn.Side;
import org.vantageknn.internal.distance.Distances;
import org.vantageknn.internal.distance.Space;
import org.vantageknn.internal.prune.Pruning;
import org.vantageknn.internal.prune.PruningFields;
import org.vantageknn.internal.tune.Measurement;
import org.vantageknn.internal.tune.Tuning;

/** The parts that a manifest and a parameter file share. */
final class TuningJson {
  private TuningJson() {}

  static void putSpace(ObjectNode node, Space space) {
    node.put("distance", Distances.storableName(space.distance()));
    node.put("side", Choices.name(space.side())).put("floor", space.floor());
  }

  static Space space(JsonNode node) {
    return new Space(
        Distances.parse(Json.text(node, "distance")),
        Json.choice(node, "side", Side.class),
        Json.number(node, "floor"));
  }

  static void putTuning(ObjectNode node, Tuning tuning) {
    node.put("pruner", Choices.name(tuning.pruner())).put("recall", tuning.recall());
    node.put("given", tuning.given());
    putSetting(node, tuning.setting());
    ArrayNode curve = node.putArray("curve");
    for (Measurement point : tuning.curve()) {
      ObjectNode item = curve.addObject();
      putSetting(item, point.pruning());
      item.put("recall", point.recall()).put("recall_lower_bound", point.recallFloor());
      item.put("evaluations", point.evaluations());
    }
  }

  static Tuning tuning(JsonNode node) {
    List<Measurement> curve = new ArrayList<>();
    for (JsonNode item : Json.list(node, "curve")) {
      curve.add(
          new Measurement(
              setting(item),
              Json.number(item, "recall"),
              Json.number(item, "recall_lower_bound"),
              Json.number(item, "evaluations")));
    }
    return new Tuning(
        Json.choice(node, "pruner", Pruner.class),
        Json.number(node, "recall"),
        setting(node),
        Json.flag(node, "given"),
        curve);
  }

  private static void putSetting(ObjectNode node, Pruning setting) {
    ObjectNode fields = node.putObject("setting").put("name", setting.name());
    PruningFields.of(setting).forEach(fields::put);
  }

  private static Pruning setting(JsonNode node) {
    JsonNode fields = node.path("setting");
    return PruningFields.restore(Json.text(fields, "name"), field -> Json.number(fields, field));
  }
}
