package org.vantageknn.spark.internal.store;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.vantageknn.VantageException;

/** Makes the name of a local file mean what it means to the shell, or refuses it. */
final class LocalNames {
  /** What Java puts in a name for bytes that its encoding lacks. */
  private static final char UNDECODED = '\uFFFD';

  private static final Pattern WILDCARD = Pattern.compile("[*?\\[{]");

  private LocalNames() {}

  /** The file of that name. Hadoop would put a question mark for each character that Java lacks. */
  static Path path(String name) {
    try {
      Path path = Path.of(name);
      if (name.indexOf(UNDECODED) < 0 || Files.exists(path)) {
        return path;
      }
    } catch (InvalidPathException e) {
      if (name.indexOf('\0') >= 0) {
        throw e;
      }
    }
    throw new VantageException(name + " " + cannotBeSpelled());
  }

  /** Whether a listed file's name, once it is a string, still leads to that file. */
  static boolean canBeSpelled(Path file) {
    try {
      return file.equals(Path.of(file.toString()));
    } catch (InvalidPathException e) {
      return false;
    }
  }

  static String cannotBeSpelled() {
    String encoding = System.getProperty("sun.jnu.encoding");
    return "UTF-8".equals(encoding)
        ? "has a name that is not valid UTF-8; rename it, or set LC_ALL to the locale that it was named in"
        : "has a name that Java cannot spell in %s; start Spark with LC_ALL=C.UTF-8, and set spark.executorEnv.LC_ALL on a cluster"
            .formatted(encoding);
  }

  /**
   * Removes each ".." from an absolute name. After a link it means the folder above the link's
   * target, whereas Hadoop just drops the name before it.
   */
  static String withoutParentSteps(String absolute) throws IOException {
    Path place = Path.of("/");
    for (String step : absolute.split("/", -1)) {
      if (!step.equals("..")) {
        place = step.equals(".") ? place : path(place + "/" + step);
      } else if (Files.isSymbolicLink(place) && !Files.exists(place)) {
        throw new IOException(place + " is a link to nothing");
      } else if (Files.exists(place)) {
        place = place.toRealPath().resolve("..").normalize();
      } else if (WILDCARD.matcher(place.toString()).find()) {
        throw new IOException("'..' cannot follow a wildcard");
      } else {
        place = place.resolve("..").normalize();
      }
    }
    return place.toString();
  }
}
