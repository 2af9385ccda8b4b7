package org.vantageknn.internal.formats.column;

import java.text.Normalizer;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Compares and interprets the names of columns. */
public final class ColumnNames {
  private static final Pattern ID =
      Pattern.compile(
          "(?i:id|key|name|uuid|guid|url|uri|path|file|filename|doc|document|(doc|document|row|item|user|file|sample|query|record)["
              + " _.-]?(id|no|nr|num|number|name|key)|.*[ _.-]id|id[ _.-]\\D+)|.*[a-z](Id|ID)");

  /** What pandas, R and Spark call a row index that they saved or read back. */
  private static final Pattern ROW_INDEX =
      Pattern.compile(
          "|unnamed:"
              + " \\d+|index|idx|level_0|__index_level_\\d+__|\\.\\.\\.1|row|row\\.?names?|#|no\\.|nr\\.?");

  /** What rows are of. Unlike {@link #ID}, such a name alone does not make its column the id. */
  private static final String SUBJECT =
      "sample|site|plot|station|patient|subject|participant|customer|spectrum";

  /** Sizes of a row, which are never its id. */
  private static final String MEASURE =
      "length|total(_votes)?|sum|richness|.*_(len|length|total|sum)|(word|token|read)_?count"
          + "|(n|num|total)_?(words|tokens|reads|otus|asvs)";

  /** Numbers that describe a row. */
  private static final Pattern ANNOTATION =
      Pattern.compile(
          SUBJECT
              + "|"
              + MEASURE
              + "|label|class|target|prediction|cluster|category|group|region|treatment|block|transect"
              + "|batch|rep|replicate|year|date|month|week|day|timestamp|sex|gender|fips|electorate"
              + "|lat|lon|latitude|longitude|lycopodium.*"
              + "|temperature|ph|salinity|population|quadrat|precinct|time_?point|.*_(code|nr)"
              + "|(depth|age|elevation|altitude)(_?[(\\[]\\D*|_(c?m|bp|ka|cal|yr|sed)(_\\D*)?)?"
              + "|(dominant|main|top|best|max)_?(topic|prob|score|share).*");

  /** What stands over the bins' own names or places, in a table with a column a histogram. */
  private static final Pattern AXIS =
      Pattern.compile(
          "#?_?((z?otu|asv)s?|feature|taxon|taxa|taxonomy|clade)_?(id|ids|name|symbol)?"
              + "|#name|pathway|gene_family|representative_sequence"
              + "|(wave_?(length|number)|raman_?shift|m/z).*|nm|mz|lambda|wl|wvl|cm_1");

  /** What a long table calls its bins, the surest first. */
  private static final List<Pattern> BIN =
      Stream.of(
              "variable|bin|feature",
              "term|word|token|lemma|ngram|bigram|species|gene|" + AXIS.pattern(),
              "(.*_)?topic|category|attribute|key|tag|genus|col|column")
          .map(names -> Pattern.compile("(" + names + ")(_?(id|no|num|number|name|index|idx))?"))
          .toList();

  private static final Pattern VALUE =
      Pattern.compile(
          "n|p|data|tf|tf_?idf|gamma|beta|theta|phi|(.*_)?(value|val|count|cnt|freq|frequency|weight|score|share|prob|probability|prop|proportion|pct|percent|percentage|abundance|cover|intensity|absorbance|reflectance|rating|amount|qty|quantity|contrib|contribution|confidence)");

  /** What a column of whole histograms is called. */
  private static final Pattern VECTOR =
      Pattern.compile(
          "v|h|(.*_)?(vec|vector|hist|histogram|embedding|features|topics|bins|counts|values|weights|probs|probabilities)|.*distribution");

  /** Like an {@link #AXIS} if its numbers run in order, and otherwise describes a row. */
  private static final Pattern SCALE =
      Pattern.compile(
          "((grain|particle)_?)?(size|diameter|sieve|phi|energy|channel|bin)(_?[(\\[].*|_[μumk][me]v?)?");

  /** One of many samples or documents: Site3, a sequencing run, a file. */
  private static final Pattern SAMPLE =
      Pattern.compile(
          "("
              + SUBJECT
              + "|doc|document)[ _.-]?\\d.*|([sed]rr|gsm)\\d{5,}.*|.+\\.(txt|bam|fastq|jpg|png)");

  /** Numbers that describe a bin, in a table with a column a histogram. */
  private static final Pattern OF_BIN =
      Pattern.compile(
          MEASURE + "|size|confidence|start|end|strand|chr(om)?|(tax|daughter)levels?|.*tax_?id");

  private static final Pattern REMAINDER =
      Pattern.compile(
          "(other|rest|none|unknown|unassigned|unclassified|misc|under|over|below|above|indet).*|pan|na");

  private ColumnNames() {}

  /** The form in which names are compared: letter case and outer spaces do not count. */
  public static String fold(String name) {
    return Normalizer.normalize(name, Normalizer.Form.NFKC).strip().toLowerCase(Locale.ROOT);
  }

  public static boolean isIdLike(String name) {
    return name.length() < 100 && ID.matcher(name.strip()).matches();
  }

  public static boolean isRowIndex(String name) {
    return ROW_INDEX.matcher(fold(name)).matches();
  }

  /** Whether the name says what each row is. */
  public static boolean namesRows(String name) {
    return isIdLike(name) || words(name).matches(SUBJECT + "|user|item|book|title");
  }

  static boolean isAnnotation(String name) {
    return ANNOTATION.matcher(words(name)).matches();
  }

  static boolean isMeasure(String name) {
    return words(name).matches(MEASURE);
  }

  static boolean isRank(Column column) {
    return column.isWhole() && words(column.name()).matches("(.*_)?(top(ic)?|rank)([_\\d].*)?");
  }

  /** How surely the name is that of a long table's bins; 0 for not at all. */
  static int binRank(String name) {
    return (int) BIN.stream().dropWhile(names -> !names.matcher(words(name)).matches()).count();
  }

  public static boolean namesBins(String name) {
    return binRank(name) > 0 || isIdLike(name);
  }

  static boolean isValue(String name) {
    return VALUE.matcher(words(name)).matches();
  }

  /** Whether the name is usual for a column of vectors, or for a long table's bins or values. */
  public static boolean holdsHistograms(String name) {
    return VECTOR.matcher(words(name)).matches() || binRank(name) > 0 || isValue(name);
  }

  public static boolean isAxis(String name) {
    return AXIS.matcher(words(name)).matches();
  }

  public static boolean isScale(String name) {
    return isAxis(name) || SCALE.matcher(words(name)).matches();
  }

  public static boolean isSample(String name) {
    return SAMPLE.matcher(fold(name)).matches();
  }

  public static boolean describesBins(String name) {
    return isIdLike(name) || OF_BIN.matcher(words(name)).matches();
  }

  /** The start of a name, with one mark between its words. */
  private static String words(String name) {
    return fold(name.substring(0, Math.min(100, name.length()))).replaceAll("[ _.-]+", "_");
  }

  /**
   * Tells the names that belong with most of these: a series such as t0, t1; numbers, with any
   * unit; taxa; a prefix such as pct_; or a unit such as [%]. A last bin such as "other" belongs
   * too. Null if most names have nothing in common.
   */
  static @Nullable Predicate<String> family(List<String> names) {
    List<Function<String, @Nullable String>> traits =
        List.of(
            ColumnNames::stem,
            name -> name.contains("__") ? "taxon" : null,
            name -> name.chars().anyMatch(Character::isDigit) ? "number" : null,
            // A capital may be that of a genus, beside which other genera are bins too.
            name ->
                name.matches("(?!no[nt]?_|very_)([a-z]+|Topic)[_.:].+")
                    ? name.split("[_.:]", 2)[0]
                    : null,
            name ->
                words(name).matches(".+(_(pct|count|total|votes)|[(\\[][%#][)\\]])")
                    ? "unit"
                    : null);
    for (int i = 0; i < traits.size(); i++) {
      Function<String, @Nullable String> trait = traits.get(i);
      List<String> found = names.stream().map(trait).filter(Objects::nonNull).toList();
      String common = found.isEmpty() ? "" : Column.mostFrequent(found);
      int members = Collections.frequency(found, common);
      if (i < 2
          ? members > 1 && 2 * members > names.size()
          : members > (i == 2 ? 9 : 3) && 3 * members >= 2 * names.size()) {
        return name -> common.equals(trait.apply(name)) || REMAINDER.matcher(words(name)).matches();
      }
    }
    return null;
  }

  /** Whether the column is likely to hold a document itself, and not its name. */
  static boolean isProse(String name) {
    return Set.of("text", "content", "contents", "body", "sentence", "abstract", "description")
        .contains(fold(name));
  }

  /** Whether names such as t0, t1, t10, t2 have a common stem and numbers that do not rise. */
  public static boolean isShuffledSeries(List<String> names) {
    List<String> folded = names.stream().map(ColumnNames::fold).toList();
    String stem = names.isEmpty() ? null : stem(names.get(0));
    Comparator<String> byNumber =
        Comparator.comparingInt(String::length).thenComparing(Comparator.naturalOrder());
    return stem != null
        && names.stream().allMatch(name -> stem.equals(stem(name)))
        && !folded.equals(folded.stream().sorted(byNumber).toList());
  }

  /** The name before its closing number, as "topic_" of "topic_12"; null if it has no number. */
  static @Nullable String stem(String name) {
    String folded = fold(name);
    int end = folded.length();
    while (end > 0 && Character.isDigit(folded.charAt(end - 1))) {
      end--;
    }
    return end == folded.length() ? null : folded.substring(0, end);
  }

  /** The place of each name among the targets, or -1. No place is given twice. */
  public static int[] places(List<String> names, List<String> targets) {
    int[] places = new int[names.size()];
    Arrays.fill(places, -1);
    BitSet taken = new BitSet();
    // Exact matches go first, since "US" and "us" may both be words of a vocabulary.
    for (UnaryOperator<String> form :
        List.<UnaryOperator<String>>of(name -> name, ColumnNames::fold)) {
      Map<String, Deque<Integer>> free = new HashMap<>();
      for (int t = taken.nextClearBit(0); t < targets.size(); t = taken.nextClearBit(t + 1)) {
        free.computeIfAbsent(form.apply(targets.get(t)), name -> new ArrayDeque<>(1)).add(t);
      }
      for (int i = 0; i < places.length; i++) {
        Deque<Integer> candidates = places[i] < 0 ? free.get(form.apply(names.get(i))) : null;
        if (candidates != null && !candidates.isEmpty()) {
          places[i] = candidates.remove();
          taken.set(places[i]);
        }
      }
    }
    return places;
  }
}
