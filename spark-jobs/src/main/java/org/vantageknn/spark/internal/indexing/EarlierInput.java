package org.vantageknn.spark.internal.indexing;

import java.util.ArrayList;
import java.util.List;
import org.vantageknn.VantageException;
import org.vantageknn.internal.folder.ManifestBody;
import org.vantageknn.internal.folder.Vocabulary;
import org.vantageknn.spark.internal.block.IdType;
import org.vantageknn.spark.internal.index.IndexMetadata;
import org.vantageknn.spark.internal.index.SavedIndex;
import org.vantageknn.spark.internal.job.JobContext;
import org.vantageknn.spark.internal.read.Corpus;
import org.vantageknn.spark.internal.read.InputSpec;
import org.vantageknn.spark.internal.read.Layout;

/**
 * What an index knows of an input that is about to be appended.
 *
 * @param at its place among the index's inputs, or -1 if it is new
 */
record EarlierInput(SavedIndex saved, Corpus data, String fingerprint, int at) {
  /** A digest of prepared rows has so many digits, and one of rows with named bins has fewer. */
  private static final int PREPARED_DIGITS = 32;

  static EarlierInput find(JobContext job, SavedIndex saved, InputSpec input, Corpus data) {
    IndexMetadata index = saved.metadata();
    List<String> known =
        index.provenance().inputs().stream().map(ManifestBody.InputEntry::fingerprint).toList();
    String fingerprint =
        Fingerprint.of(data, index.sharding().sparse(), index.provenance().positions());
    int at = known.indexOf(fingerprint);
    if (at < 0 && known.stream().anyMatch(digest -> digest.length() == PREPARED_DIGITS)) {
      at =
          beforeWidening(job, index, input, data.binColumns()).stream()
              .mapToInt(known::indexOf)
              .max()
              .orElse(-1);
    }
    return new EarlierInput(saved, data, fingerprint, at);
  }

  /**
   * The digests that a table with a column for each bin would have had before the index gained
   * bins. Its columns were then all the bins, and are still the first.
   */
  private static List<String> beforeWidening(
      JobContext job, IndexMetadata index, InputSpec input, int columns) {
    Vocabulary names = index.layout().vocabulary();
    if (names == null || columns == 0 || columns >= names.size()) {
      return List.of();
    }
    InputSpec anyWidth = input.withoutDim();
    Layout narrow = new Layout(columns, names.names().subList(0, columns));
    try (Corpus asThen = Corpus.load(job.session(), anyWidth, index.distanceSpec(), narrow, 0)) {
      return List.of(Fingerprint.of(asThen, false, 0), Fingerprint.of(asThen, true, 0));
    } catch (VantageException e) {
      // The input was just read without fault, so it has other columns and would have been refused.
      return List.of();
    }
  }

  boolean isKnown() {
    return at >= 0;
  }

  /** Whether the index surely has all its rows, as they are. */
  boolean isIntact() {
    return isKnown() && old().inputs().get(at).intact();
  }

  /** What to add to its ids, so that rows that are known by position get those that they had. */
  long shift() {
    if (!isKnown() || data.summary().idColumn() != null) {
      return 0;
    }
    // The input may have gained or lost bad rows at its end, so its start is the surer.
    Long start = at == 0 ? Long.valueOf(0) : old().inputs().get(at - 1).end();
    if (start != null) {
      return start - old().positions();
    }
    Long end = old().inputs().get(at).end();
    if (end == null) {
      throw new VantageException(
          "%s was appended before, and rows have been removed since, but an index of format 1 did not record which positions were its; give the rows their ids in a column, and use `replace`"
              .formatted(data.summary().name()));
    }
    return end - data.summary().positions() - old().positions();
  }

  /**
   * The index's provenance with this input.
   *
   * @param removes whether it replaces any row
   * @param whole whether all its rows are written, so that they are intact
   */
  IndexMetadata.Provenance provenance(IdType idType, boolean removes, boolean whole) {
    IndexMetadata.Provenance old = removes ? old().afterRemoval() : old();
    List<ManifestBody.InputEntry> inputs = new ArrayList<>(old.inputs());
    long positions = old.positions();
    if (isKnown()) {
      inputs.set(
          at,
          new ManifestBody.InputEntry(inputs.get(at).fingerprint(), inputs.get(at).end(), whole));
    } else {
      positions += data.summary().positions();
      inputs.add(new ManifestBody.InputEntry(fingerprint, positions, whole));
    }
    Boolean positional = data.summary().idColumn() == null ? Boolean.TRUE : old.positionalIds();
    return new IndexMetadata.Provenance(
        data.layout(), positions, positional, inputs, idType, old.removedSinceRouting());
  }

  private IndexMetadata.Provenance old() {
    return saved.metadata().provenance();
  }
}
