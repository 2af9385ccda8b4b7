package org.vantageknn.spark.cluster.pipeline;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.clustering.LDA;
import org.apache.spark.ml.feature.CountVectorizer;
import org.apache.spark.ml.feature.Tokenizer;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.vantageknn.spark.ml.VantageEstimator;

/** A user's program, on Java serialization: fits or loads a pipeline, and prints its neighbours. */
public final class TopicPipeline {
  private TopicPipeline() {}

  public static void main(String[] args) throws IOException {
    SparkSession spark =
        SparkSession.builder().config("spark.sql.shuffle.partitions", 2).getOrCreate();
    Dataset<Row> texts = spark.read().schema("id STRING, text STRING").csv("texts.csv");
    PipelineModel model;
    if (args[0].equals("fit")) {
      PipelineStage[] stages = {
        new Tokenizer().setInputCol("text").setOutputCol("words"),
        new CountVectorizer().setInputCol("words").setOutputCol("features"),
        new LDA().setK(4).setMaxIter(8).setSubsamplingRate(1).setSeed(1),
        new VantageEstimator().setK(3).setShards(2).setHandleInvalid("skip")
      };
      model = new Pipeline().setStages(stages).fit(texts);
      model.save("model");
    } else {
      model = PipelineModel.load("model");
    }
    Files.write(
        Path.of(args[0] + ".txt"),
        model.transform(texts).selectExpr("id", "inline(neighbors)").collectAsList().stream()
            .map(row -> row.mkString(" "))
            .sorted()
            .toList());
    spark.stop();
  }
}
