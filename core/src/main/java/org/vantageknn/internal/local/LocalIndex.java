package org.vantageknn.internal.local;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.UUID;
import org.vantageknn.Pruner;
import org.vantageknn.Side;
import org.vantageknn.internal.distance.DistanceSpec;
import org.vantageknn.internal.distance.Distances;
import org.vantageknn.internal.io.Decoder;
import org.vantageknn.internal.io.Encoder;
import org.vantageknn.internal.io.FileKind;
import org.vantageknn.internal.parallel.Threads;
import org.vantageknn.internal.prune.PrunerSetting;
import org.vantageknn.internal.shard.Part;
import org.vantageknn.internal.tree.PivotKind;
import org.vantageknn.internal.tree.TreeFormat;
import org.vantageknn.internal.tree.TreeSpec;
import org.vantageknn.internal.tree.VpTree;
import org.vantageknn.internal.tune.Measurement;
import org.vantageknn.internal.tune.Tuning;
import org.vantageknn.internal.walk.Walk;

/**
 * An index that has no Spark: one tree, and how to prune it. Its file holds:
 *
 * <pre>
 * "VNTGTREE", i32 version
 * string distance, string side, f64 floor, f64 pseudocount (from version 2)
 * string pivots, i32 bucket size, i64 seed
 * string pruner, f64 recall, i32 given, setting
 * i32 n, n × (setting, f64 recall, f64 its lower bound, f64 evaluations)
 * the tree, as in {@link TreeFormat}
 * i32 CRC-32 of all before
 *
 * string:  i32 n, n bytes of UTF-8
 * setting: string name, i32 n, n × f64, as in {@link PrunerSetting#fields}
 * </pre>
 */
record LocalIndex(VpTree tree, Tuning tuning) implements Searchable {
  private static final FileKind KIND = new FileKind("Vantage index file", "VNTGTREE", 3);

  @Override
  public int size() {
    return tree.size();
  }

  @Override
  public int dim() {
    return tree.dim();
  }

  @Override
  public Object id(int position) {
    return (long) position;
  }

  @Override
  public List<String> binNames() {
    return List.of();
  }

  @Override
  public List<Part> parts() {
    return List.of(new Part(tree, position -> position));
  }

  @Override
  public DistanceSpec distanceSpec() {
    return tree.distanceSpec();
  }

  @Override
  public Walk walk(PrunerSetting setting, int k) {
    return Walk.of(tree, setting, k);
  }

  @Override
  public void save(Path file) throws IOException {
    TreeSpec spec = tree.spec();
    String distance = Distances.storableName(spec.distanceSpec().distance());
    Path partial = file.resolveSibling(file.getFileName() + "." + UUID.randomUUID() + ".partial");
    try {
      try (OutputStream stream = Files.newOutputStream(partial)) {
        Encoder out = new Encoder(stream, KIND);
        out.writeString(distance);
        out.writeString(spec.distanceSpec().side().name());
        out.writeDouble(spec.distanceSpec().floor());
        out.writeDouble(spec.distanceSpec().pseudocount());
        out.writeString(spec.pivots().name());
        out.writeInt(spec.bucketSize());
        out.writeLong(spec.seed());
        writeTuning(out);
        TreeFormat.write(tree, out);
        out.finish();
      }
      Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(partial);
    }
  }

  private void writeTuning(Encoder out) throws IOException {
    out.writeString(tuning.pruner().name());
    out.writeDouble(tuning.recall());
    out.writeInt(tuning.given() ? 1 : 0);
    writeSetting(tuning.setting(), out);
    out.writeInt(tuning.curve().size());
    for (Measurement point : tuning.curve()) {
      writeSetting(point.setting(), out);
      out.writeDouble(point.recall());
      out.writeDouble(point.recallLowerBound());
      out.writeDouble(point.evaluations());
    }
  }

  private static void writeSetting(PrunerSetting setting, Encoder out) throws IOException {
    out.writeString(setting.name());
    out.writeDoubles(setting.fields().values().stream().mapToDouble(v -> v).toArray());
  }

  static LocalIndex read(Path file) throws IOException {
    Decoder.verify(file, KIND);
    try (InputStream stream = Files.newInputStream(file)) {
      Decoder in = new Decoder(stream, Files.size(file), file.toString(), KIND);
      DistanceSpec distanceSpec =
          new DistanceSpec(
              Distances.parse(in.readString()),
              Side.valueOf(in.readString()),
              in.readDouble(),
              in.version() < 2 ? 0 : in.readDouble());
      TreeSpec spec =
          new TreeSpec(
              distanceSpec, PivotKind.valueOf(in.readString()), in.readInt(), in.readLong());
      Tuning tuning = readTuning(in);
      Threads threads = new Threads(Runtime.getRuntime().availableProcessors());
      return new LocalIndex(TreeFormat.read(spec, in, threads), tuning);
    }
  }

  private static Tuning readTuning(Decoder in) throws IOException {
    Pruner pruner = Pruner.valueOf(in.readString());
    double recall = in.readDouble();
    boolean given = in.readInt() == 1;
    PrunerSetting setting = readSetting(in);
    List<Measurement> curve = new ArrayList<>();
    for (int points = in.readInt(); points > 0; points--) {
      curve.add(
          new Measurement(readSetting(in), in.readDouble(), in.readDouble(), in.readDouble()));
    }
    return new Tuning(pruner, recall, setting, given, curve);
  }

  private static PrunerSetting readSetting(Decoder in) throws IOException {
    String name = in.readString();
    Iterator<Double> values = Arrays.stream(in.readDoubles()).iterator();
    return PrunerSetting.restore(name, field -> values.next());
  }
}
