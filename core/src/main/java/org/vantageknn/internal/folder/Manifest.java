package org.vantageknn.internal.folder;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.CRC32C;
import java.util.zip.CheckedInputStream;
import java.util.zip.Checksum;
import org.jspecify.annotations.Nullable;
import org.vantageknn.VantageException;

/**
 * A snapshot as a JSON file. The checksum covers every byte after the comma that follows it.
 *
 * <pre>
 * {"magic": "vantage-index", "format": 3, "crc32c": "89abcdef",
 *   "generation" : 1,
 *   "files" : [ { "name" : "shard-...", "bytes" : 4096, "crc32c" : "01234567" } ],
 *   "body" : { ... }
 * }
 * </pre>
 */
public final class Manifest {
  private static final int FORMAT = 3;
  private static final String MAGIC = "{\"magic\": \"vantage-index\", \"format\": ";
  private static final int HEADER_BYTES = header(FORMAT, 0).length();
  private static final Pattern VERSION =
      Pattern.compile(
          "\\{\\s*\"magic\"\\s*:\\s*\"vantage-index\",\\s*\"format\"\\s*:\\s*(\\d{1,9})");
  private static final Pattern CHECKSUM = Pattern.compile("[0-9a-f]{8}");

  private record Contents(
      long generation,
      List<Listed> files,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Listed names,
      ObjectNode body) {}

  private record Listed(String name, long bytes, String crc32c) {
    static Listed of(StoredFile file) {
      return new Listed(file.name(), file.bytes(), hex(file.checksum()));
    }

    /** The pattern of a name also keeps it inside the folder. */
    StoredFile checked(String path, String entry) {
      if (FileNames.commitOfShard(name).isEmpty()
          || bytes < 0
          || !CHECKSUM.matcher(crc32c).matches()) {
        throw Failures.damaged(path, entry + " is not valid");
      }
      return new StoredFile(name, bytes, Long.parseLong(crc32c, 16));
    }
  }

  private Manifest() {}

  public static byte[] encode(Snapshot snapshot) throws IOException {
    List<Listed> files = snapshot.files().stream().map(Listed::of).toList();
    Listed names = snapshot.names() == null ? null : Listed.of(snapshot.names());
    // The header takes the place of the opening brace.
    byte[] json =
        Json.MAPPER
            .writerWithDefaultPrettyPrinter()
            .writeValueAsBytes(new Contents(snapshot.generation(), files, names, snapshot.body()));
    CRC32C checksum = new CRC32C();
    checksum.update(json, 1, json.length - 1);
    ByteArrayOutputStream out = new ByteArrayOutputStream(HEADER_BYTES + json.length);
    out.writeBytes(header(FORMAT, finish(checksum, FORMAT)).getBytes(ISO_8859_1));
    out.write(json, 1, json.length - 1);
    return out.toByteArray();
  }

  /**
   * From format 3 the checksum covers the format too, or damage could turn it into an older one.
   */
  private static long finish(Checksum ofContents, int format) {
    if (format >= 3) {
      ofContents.update(format);
    }
    return ofContents.getValue();
  }

  /** Reads the file twice, so that nothing is allocated for one whose checksum is wrong. */
  public static Snapshot read(Folder folder, long generation) {
    String name = FileNames.manifest(generation);
    String path = folder.path(name);
    try {
      try (InputStream in = folder.open(name)) {
        verify(in, path);
      }
      try (InputStream in = folder.open(name)) {
        return decode(Json.MAPPER.readValue(in, Contents.class), generation, path);
      }
    } catch (JsonProcessingException e) {
      throw Failures.damaged(path, Json.explain(e));
    } catch (IOException e) {
      throw Failures.ofReading(path, e);
    }
  }

  private static void verify(InputStream in, String path) throws IOException {
    String header = new String(in.readNBytes(HEADER_BYTES), ISO_8859_1);
    if (MAGIC.startsWith(header)) {
      throw Failures.damaged(path, "it is cut short");
    }
    Matcher version = VERSION.matcher(header);
    if (!version.lookingAt()) {
      throw new VantageException(path + " is not the manifest of a Vantage index");
    }
    int format = Integer.parseInt(version.group(1));
    if (format > FORMAT) {
      throw new VantageException(
          path
              + " has index format "
              + format
              + ", which is too new: this Vantage reads up to format "
              + FORMAT
              + "; use a newer Vantage");
    }
    CheckedInputStream rest = new CheckedInputStream(in, new CRC32C());
    rest.transferTo(OutputStream.nullOutputStream());
    if (format < 1 || !header.equals(header(format, finish(rest.getChecksum(), format)))) {
      throw Failures.damaged(path, "its checksum is wrong");
    }
  }

  private static Snapshot decode(Contents contents, long generation, String path) {
    if (contents.generation() != generation) {
      throw Failures.damaged(path, "it is the manifest of another generation");
    }
    List<StoredFile> files = new ArrayList<>();
    for (Listed file : contents.files()) {
      files.add(file.checked(path, "entry " + (files.size() + 1) + " of its files"));
    }
    StoredFile names =
        contents.names() == null ? null : contents.names().checked(path, "its file of names");
    return new Snapshot(generation, files, names, contents.body());
  }

  private static String header(int format, long checksum) {
    return MAGIC + format + ", \"crc32c\": \"" + hex(checksum) + "\",";
  }

  private static String hex(long checksum) {
    return HexFormat.of().toHexDigits((int) checksum);
  }
}
