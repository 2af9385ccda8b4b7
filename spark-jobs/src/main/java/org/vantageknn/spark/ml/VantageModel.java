package org.vantageknn.spark.ml;

import java.io.File;
import java.io.IOException;
import java.util.Objects;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.DefaultParamsReader;
import org.apache.spark.ml.util.DefaultParamsWriter;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.vantageknn.VantageException;
import org.vantageknn.spark.KnnResult;
import org.vantageknn.spark.SparkIndex;
import org.vantageknn.spark.Vantage;
import org.vantageknn.spark.internal.write.ModelFolder;

/**
 * An index as a Spark ML stage. {@link #transform} runs the search when it is called, and adds each
 * row's neighbours as a column. A row that was indexed finds itself first.
 *
 * <p>A saved model holds an ordinary index in its folder {@code index}. A loaded model reads that
 * folder as it needs it, so save it to another path than the one it came from.
 */
public final class VantageModel extends Model<VantageModel>
    implements VantageParams, MLWritable, AutoCloseable {
  private static final long serialVersionUID = 1L;
  private static final Logger LOG = LoggerFactory.getLogger(VantageModel.class);
  private static final String INDEX_FOLDER = "/index";

  private final String uid;
  private transient @Nullable SparkIndex index;
  private @Nullable String loadedFrom;

  /** Called by Spark when it loads a stage. Get a model from {@link VantageEstimator#fit}. */
  public VantageModel(String uid) {
    this.uid = uid;
    Stages.setDefaults(this);
  }

  /** Returns the reader of saved models. */
  public static MLReader<VantageModel> read() {
    return new MLReader<>() {
      @Override
      public VantageModel load(String path) {
        Vantage vantage = Vantage.on(sparkSession());
        String place = qualified(sparkSession(), path);
        VantageModel model =
            new DefaultParamsReader<VantageModel>().session(sparkSession()).load(place);
        model.loadedFrom = place;
        return model.attach(vantage.load(place + INDEX_FOLDER));
      }
    };
  }

  /** Loads a saved model. */
  public static VantageModel load(String path) {
    return read().load(path);
  }

  private static String qualified(SparkSession spark, String path) {
    try {
      Path given = new Path(path);
      Path full = given.getFileSystem(spark.sessionState().newHadoopConf()).makeQualified(given);
      // Hadoop drops the name before "..", even that of a link to a folder elsewhere.
      return "file".equals(full.toUri().getScheme()) && path.contains("/..")
          ? "file:" + new File(path.replaceFirst("^file:(//[^/]*)?", "")).getCanonicalPath()
          : full.toString();
    } catch (IOException e) {
      throw new VantageException("cannot use " + path + ": " + e.getMessage(), e);
    }
  }

  VantageModel attach(SparkIndex built) {
    index = built;
    return this;
  }

  @Override
  public String uid() {
    return uid;
  }

  /** Returns the index, for a self-join or for the report of a search. */
  public SparkIndex index() {
    return Objects.requireNonNull(index, "this model was neither fitted nor loaded");
  }

  /** Sets {@link #featuresCol}. */
  public VantageModel setFeaturesCol(String value) {
    return with(featuresCol(), value);
  }

  /** Sets {@link #idCol}. */
  public VantageModel setIdCol(String value) {
    return with(idCol(), value);
  }

  /** Sets {@link #groupCol}. */
  public VantageModel setGroupCol(String value) {
    return with(groupCol(), value);
  }

  /** Sets {@link #groups}. */
  public VantageModel setGroups(String value) {
    return with(groups(), value);
  }

  /** Sets {@link #outputCol}. */
  public VantageModel setOutputCol(String value) {
    return with(outputCol(), value);
  }

  /** Sets {@link #k}. */
  public VantageModel setK(int value) {
    return with(k(), value);
  }

  /** Sets {@link #recall}. */
  public VantageModel setRecall(double value) {
    return with(recall(), value);
  }

  /** Sets {@link #maxDistance}. */
  public VantageModel setMaxDistance(double value) {
    return with(maxDistance(), value);
  }

  /** Sets {@link #handleInvalid}. */
  public VantageModel setHandleInvalid(String value) {
    return with(handleInvalid(), value);
  }

  @Override
  public Dataset<Row> transform(Dataset<?> queries) {
    transformSchema(queries.schema());
    KnnResult result =
        Stages.inOwnWords(
            () ->
                index()
                    .query(Stages.input(this, queries, Stages.NO_ID))
                    .groups(Stages.groups(this))
                    .k((Integer) getOrDefault(k()))
                    .recall((Double) getOrDefault(recall()))
                    .maxDistance((Double) getOrDefault(maxDistance()))
                    .run());
    // A stage returns no report, and its notes may say that lists were cut short.
    result
        .report()
        .toString()
        .lines()
        .filter(line -> line.startsWith("Note: "))
        .forEach(note -> LOG.warn("{}", Stages.respell(note)));
    return result.queriesWithNeighbors(getOrDefault(outputCol()));
  }

  @Override
  public StructType transformSchema(StructType schema) {
    return Stages.withNeighbors(this, schema, index().idType());
  }

  /** The copy shares the index, so closing one closes both. */
  @Override
  public VantageModel copy(ParamMap extra) {
    VantageModel copy = new VantageModel(uid).attach(index());
    copy.loadedFrom = loadedFrom;
    return copyValues(copy, extra).setParent(parent());
  }

  @Override
  public MLWriter write() {
    return new MLWriter() {
      @Override
      public void save(String path) throws IOException {
        String place = qualified(sparkSession(), path);
        if (place.equals(loadedFrom)) {
          throw new VantageException(
              "this model reads its index from " + path + "; save it elsewhere");
        }
        Path target = new Path(place);
        Configuration conf = sparkSession().sessionState().newHadoopConf();
        FileSystem fs = target.getFileSystem(conf);
        if (shouldOverwrite() && fs.exists(target)) {
          // Spark would delete the old model before the new one is written.
          new ModelFolder(fs.makeQualified(target), conf).replace(this::saveImpl);
        } else {
          super.save(place);
        }
      }

      @Override
      public void saveImpl(String path) {
        new DefaultParamsWriter(VantageModel.this).session(sparkSession()).saveImpl(path);
        index().save(path + INDEX_FOLDER, false);
      }
    };
  }

  /** Frees the cached index. */
  @Override
  public void close() {
    index().close();
  }

  private <T> VantageModel with(Param<T> param, T value) {
    set(param, value);
    return this;
  }
}
