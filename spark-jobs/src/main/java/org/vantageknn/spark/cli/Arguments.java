package org.vantageknn.spark.cli;

import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.regex.Pattern;
import org.vantageknn.VantageException;

/**
 * Refuses arguments that lost characters on their way into Java, under a locale that lacks them.
 */
final class Arguments {
  private static final Pattern INPUT =
      Pattern.compile("--(data|queries|ids|delete-ids)[= ].*", Pattern.DOTALL);

  /** A glob such as part-??.csv has them too, but hardly ever within a word. */
  private static final Pattern MARKS_IN_A_WORD = Pattern.compile("\\p{L}\\?\\?|\\?\\?\\p{L}");

  private Arguments() {}

  /**
   * Java decodes a byte that it does not know as U+FFFD. Under the C locale spark-submit then
   * passes on a question mark for each, and so at least two for an accented letter.
   */
  static void requireIntact(String[] args) {
    Charset encoding = Charset.forName(System.getProperty("sun.jnu.encoding", "UTF-8"));
    for (int i = 0; i < args.length; i++) {
      String word = args[i];
      boolean mayBeGlob =
          INPUT.matcher(i == 0 || word.startsWith("--") ? word : args[i - 1] + " ").matches()
              && !MARKS_IN_A_WORD.matcher(word).find();
      if (word.contains("\uFFFD")
          || (encoding.equals(StandardCharsets.US_ASCII) && word.contains("??") && !mayBeGlob)) {
        throw new VantageException(
            "the argument '%s' has characters that Java cannot spell in %s; set LC_ALL to a locale that has them%s"
                .formatted(
                    word,
                    encoding,
                    encoding.equals(StandardCharsets.UTF_8) ? "" : ", such as C.UTF-8"));
      }
    }
  }
}
