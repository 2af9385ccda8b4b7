package org.vantageknn.spark.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import java.util.Locale;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The library's messages name the Java API's options in backticks, as {@code `idColumn("none")`}.
 * This respells them as flags.
 */
final class Flags {
  private static final Pattern OPTION =
      Pattern.compile("`([a-z][a-zA-Z.]*)(?:\\(\"?([^`\"]*)\"?\\))?`( rows| triplets)?");

  /** Every other flag is its option's name with hyphens. */
  private static final Map<String, String> IRREGULAR =
      Map.of(
          "`skipBadRows(true)`",
          "--on-bad-row skip",
          "`k`",
          "-k",
          "`alphas`",
          "--alpha-left and --alpha-right",
          "`trigenSample` rows",
          "--trigen-sample",
          "`trigenSample` triplets",
          "--trigen-triplets");

  private Flags() {}

  static String respell(String message) {
    return OPTION.matcher(message).replaceAll(option -> Matcher.quoteReplacement(flag(option)));
  }

  /** Respells the notes of a report, at any depth. */
  static void respellNotes(JsonNode report) {
    for (JsonNode notes : report.findValues("notes")) {
      for (int i = 0; i < notes.size(); i++) {
        ((ArrayNode) notes).set(i, respell(notes.get(i).asText()));
      }
    }
  }

  /** A value may be a column's name, which must stay text when it is pasted into a shell. */
  private static String forShell(String value) {
    return value.matches("[\\w.,:=/+-]*") ? value : "'" + value.replace("'", "'\\''") + "'";
  }

  private static String flag(MatchResult option) {
    String flag =
        "--"
            + option
                .group(1)
                .replace("deleteIds.", "delete-")
                .replaceAll("[A-Z]", "-$0")
                .toLowerCase(Locale.ROOT);
    // A file's name may have backticks too.
    boolean exists =
        Main.parser().getSubcommands().values().stream()
            .anyMatch(command -> command.getCommandSpec().findOption(flag) != null);
    String regular =
        flag
            + (option.group(2) == null ? "" : " " + forShell(option.group(2)))
            + (option.group(3) == null ? "" : option.group(3));
    return IRREGULAR.getOrDefault(option.group(), exists ? regular : option.group());
  }
}
