package org.vantageknn.spark.internal.read.file;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.vantageknn.VantageException;

/**
 * Databricks writes files straight into their folder, with the transaction's number in their names.
 * It marks the start with _started_N, and the end with _committed_N, which lists the files that
 * were added and removed. Removed files, and those of failed tasks, stay until a VACUUM.
 */
final class DatabricksMarkers {
  private static final String STARTED = "_started_";
  private static final String COMMITTED = "_committed_";
  private static final Pattern TRANSACTION = Pattern.compile("-tid-(\\d+)-");
  private static final ObjectMapper JSON = new ObjectMapper();

  private DatabricksMarkers() {}

  /** Removes from the files those of one folder that do not count, or refuses the folder. */
  static void apply(FileSystem system, List<FileStatus> children, Set<FileStatus> files)
      throws IOException {
    Map<String, Set<String>> added = new HashMap<>();
    Set<String> removed = new HashSet<>();
    for (FileStatus child : children) {
      String name = child.getPath().getName();
      if (name.matches(COMMITTED + "(vacuum)?\\d+")) {
        JsonNode commit = read(system, child.getPath());
        Set<String> own = new HashSet<>();
        commit.path("added").forEach(file -> own.add(file.asText()));
        commit.path("removed").forEach(file -> removed.add(file.asText()));
        added.put(name.substring(COMMITTED.length()), own);
      }
    }
    for (FileStatus child : children) {
      String name = child.getPath().getName();
      Matcher writer = TRANSACTION.matcher(name);
      Set<String> committed = writer.find() ? added.get(writer.group(1)) : null;
      if (removed.contains(name) || (committed != null && !committed.contains(name))) {
        files.remove(child);
      } else if (name.matches(STARTED + "\\d+")
          && !added.containsKey(name.substring(STARTED.length()))) {
        throw unfinished(child.getPath());
      }
    }
  }

  private static JsonNode read(FileSystem system, Path marker) throws IOException {
    try (InputStream in = system.open(marker)) {
      JsonNode commit = JSON.readTree(in);
      if (commit.path("added").isArray()) {
        return commit;
      }
    } catch (JsonProcessingException e) {
      // The marker is cut short, so its transaction has not committed.
    }
    throw unfinished(marker);
  }

  private static VantageException unfinished(Path marker) {
    return new VantageException(
        ("%s shows a write that is still running or has failed; wait for it. If it has failed, delete"
                + " the files with tid-%s in their names, and then its markers")
            .formatted(FileFinder.shown(marker), marker.getName().replaceAll("\\D", "")));
  }
}
