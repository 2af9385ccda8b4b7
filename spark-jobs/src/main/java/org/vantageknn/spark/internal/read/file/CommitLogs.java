package org.vantageknn.spark.internal.read.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.vantageknn.VantageException;

/** Heeds what jobs and table formats keep in a folder to say which of its files count. */
final class CommitLogs {
  /** The table formats, by what "folder/entry" looks like in one of their folders. */
  private static final Map<String, Pattern> TABLES =
      Map.of(
          "Delta", Pattern.compile(".*/_delta_log"),
          "Hudi", Pattern.compile(".*/\\.hoodie(_partition_metadata.*)?"),
          "Paimon", Pattern.compile("bucket-\\d+/data-[0-9a-f-]{36}-\\d+\\.\\w+"),
          "transactional Hive",
              Pattern.compile(
                  "((delete_)?delta_\\d{7,}_\\d{7,}.*|base_\\d{7}(_v\\d+)?)/.*"
                      + "|.*/(_orc_acid_version|_metadata_acid)"));

  private static final Pattern BATCH = Pattern.compile("(\\d{1,18})(\\.compact)?");

  private CommitLogs() {}

  /**
   * Removes from the files those that the folder's log has not committed, or refuses the folder.
   *
   * @param whole whether the input asks for all of the folder
   */
  static void apply(
      FileSystem system,
      Path folder,
      List<FileStatus> children,
      boolean whole,
      Set<FileStatus> files)
      throws IOException {
    for (FileStatus child : children) {
      String name = child.getPath().getName();
      TABLES.forEach(
          (kind, sign) -> {
            if (sign.matcher(folder.getName() + "/" + name).matches()) {
              throw table(folder, kind);
            }
          });
      if (name.equals("metadata")) {
        refuseIceberg(system, folder);
      } else if (name.equals("_temporary") || name.startsWith("__magic")) {
        requireCommitted(system, child, children, filesIn(folder, files));
      } else if (name.equals("_spark_metadata")) {
        keepCommitted(system, child.getPath(), whole, files);
      }
    }
    DatabricksMarkers.apply(system, children, files);
  }

  static void refuseIceberg(FileSystem system, Path folder) throws IOException {
    Path metadata = new Path(folder, "metadata");
    if (system.exists(metadata)
        && system.listStatus(metadata, file -> file.getName().endsWith(".metadata.json")).length
            > 0) {
      throw table(folder, "Iceberg");
    }
  }

  private static VantageException table(Path folder, String kind) {
    return new VantageException(
        String.format(
            "%s holds files of a table in %s format, which may include deleted rows;"
                + " load the table in Spark and pass the Dataset, or export it",
            FileFinder.shown(folder), kind));
  }

  /** A job's work folder may outlive the job, but then nothing is newer than its _SUCCESS. */
  private static void requireCommitted(
      FileSystem system, FileStatus work, List<FileStatus> siblings, List<FileStatus> files)
      throws IOException {
    long newest = lastWrite(system, work);
    for (FileStatus file : files) {
      newest = Math.max(newest, file.getModificationTime());
    }
    for (FileStatus sibling : siblings) {
      if (sibling.getPath().getName().equals("_SUCCESS")
          && sibling.getModificationTime() >= newest) {
        return;
      }
    }
    throw new VantageException(
        String.format(
            "%s shows that its folder is still being written, or that the job failed;"
                + " wait for the job or run it again. If the folder is known to be complete,"
                + " delete %s",
            FileFinder.shown(work.getPath()), work.getPath().getName()));
  }

  private static long lastWrite(FileSystem system, FileStatus status) throws IOException {
    if (!status.isDirectory()) {
      return status.getModificationTime();
    }
    long last = 0;
    for (FileStatus child : system.listStatus(status.getPath())) {
      last = Math.max(last, lastWrite(system, child));
    }
    return last;
  }

  /** The log has the paths at the time of writing, so a moved sink is matched by their ends. */
  private static void keepCommitted(
      FileSystem system, Path log, boolean whole, Set<FileStatus> files) throws IOException {
    Path sink = log.getParent();
    Map<String, List<String>> unseen =
        committed(system, log).stream()
            .collect(Collectors.groupingBy(path -> path.substring(path.lastIndexOf('/') + 1)));
    for (FileStatus file : filesIn(sink, files)) {
      String end = "/" + FileFinder.below(sink, file.getPath());
      List<String> namesakes = unseen.get(file.getPath().getName());
      if (namesakes == null || !namesakes.removeIf(path -> path.endsWith(end))) {
        files.remove(file);
      }
    }
    Optional<String> missing = unseen.values().stream().flatMap(List::stream).findFirst();
    if (whole && missing.isPresent()) {
      throw new VantageException(
          "%s lists %s, which is missing; if it was deleted on purpose, read %s/*"
              .formatted(FileFinder.shown(log), missing.get(), FileFinder.shown(sink)));
    }
  }

  /**
   * A streaming sink logs each batch in a file named by its number: "v1", and then a line of JSON
   * for each data file. One named N.compact stands for all batches up to N. Spark's own reader of
   * this log is internal, and moves between versions.
   */
  private static List<String> committed(FileSystem system, Path log) throws IOException {
    TreeMap<Long, Path> batches = new TreeMap<>();
    long next = 0;
    for (FileStatus file : system.listStatus(log)) {
      Matcher batch = BATCH.matcher(file.getPath().getName());
      if (batch.matches()) {
        long number = Long.parseLong(batch.group(1));
        batches.put(number, file.getPath());
        next = batch.group(2) == null ? next : Math.max(next, number);
      }
    }
    ObjectMapper json = new ObjectMapper();
    List<String> paths = new ArrayList<>();
    for (Map.Entry<Long, Path> batch : batches.tailMap(next).entrySet()) {
      if (batch.getKey() != next++) {
        throw new IOException(FileFinder.shown(log) + " lacks batch " + (next - 1));
      }
      try (BufferedReader lines =
          new BufferedReader(new InputStreamReader(system.open(batch.getValue()), UTF_8))) {
        if (!"v1".equals(lines.readLine())) {
          throw new IOException(FileFinder.shown(batch.getValue()) + " is no log of version 1");
        }
        for (String line = lines.readLine(); line != null; line = lines.readLine()) {
          JsonNode entry = json.readTree(line);
          paths.add(URI.create(entry.path("path").asText()).getPath());
        }
      }
    }
    return paths;
  }

  private static List<FileStatus> filesIn(Path folder, Set<FileStatus> files) {
    String prefix = folder.toUri().getPath().replaceFirst("/?$", "/");
    return files.stream()
        .filter(file -> file.getPath().toUri().getPath().startsWith(prefix))
        .toList();
  }
}
