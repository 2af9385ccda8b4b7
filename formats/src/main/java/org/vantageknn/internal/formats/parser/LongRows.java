package org.vantageknn.internal.formats.parser;

import static java.util.Objects.requireNonNullElse;

import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.DataOutput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.vantageknn.VantageException;
import org.vantageknn.internal.formats.row.Limits;
import org.vantageknn.internal.formats.row.MemoryBudget;
import org.vantageknn.internal.formats.row.Messages;
import org.vantageknn.internal.formats.row.RawRow;
import org.vantageknn.internal.formats.row.RowReader;
import org.vantageknn.internal.formats.row.Schema;
import org.vantageknn.internal.formats.row.Tokens;
import org.vantageknn.internal.rows.SparseRow;

/**
 * Gathers the entries of a long table, which come in any order, into rows. Entries travel as bytes,
 * and each id and each bin's name is then held once.
 */
public final class LongRows {
  private final Map<Object, Integer> rows = new HashMap<>();
  private final List<Head> heads = new ArrayList<>();
  private final Map<String, Integer> bins = new HashMap<>();
  private final List<String> names = new ArrayList<>();
  private final Entries entries = new Entries();
  private final MemoryBudget memory = new MemoryBudget("the ids and names of a long table");
  private long count;

  /** A row without its values. The id is null for an entry that has none. */
  private static final class Head {
    final @Nullable Object id;
    final String group;
    String fault = "";

    Head(@Nullable Object id, String group) {
      this.id = id;
      this.group = group;
    }
  }

  /** The id of an entry, which decides where it is gathered; null if it has none. */
  public static @Nullable Object id(RawRow entry) {
    String text = entry.textId();
    return !entry.hasId() ? null : text != null ? text : (Object) entry.integerId();
  }

  /** Writes an entry. The place is asked for only if the entry is bad. */
  public static void write(RawRow entry, Supplier<String> place, DataOutput out)
      throws IOException {
    Object id = id(entry);
    out.writeByte(id == null ? 0 : id instanceof Long ? 1 : 2);
    if (id instanceof Long number) {
      out.writeLong(number);
    } else if (id instanceof String text) {
      out.writeUTF(text);
    }
    // A group that is too long stays so, and is refused with its row.
    String group = requireNonNullElse(entry.group(), "");
    out.writeUTF(group.substring(0, Math.min(group.length(), Limits.MAX_ID_CHARS + 1)));
    if (entry.fault() == null && entry.names().get(0).isEmpty()) {
      entry.reject("the bin is missing");
    }
    String fault = entry.fault();
    out.writeBoolean(fault == null);
    out.writeUTF(fault == null ? entry.names().get(0) : fault + " (" + place.get() + ")");
    out.writeDouble(fault == null ? entry.entries().values()[0] : 0);
  }

  /** Takes entries that {@link #write} wrote. */
  public void add(byte[] written) throws IOException {
    DataInputStream in = new DataInputStream(new ByteArrayInputStream(written));
    for (int kind = in.read(); kind >= 0; kind = in.read(), count++) {
      Object id = kind == 0 ? null : kind == 1 ? (Object) in.readLong() : in.readUTF();
      String group = in.readUTF();
      int row = id == null ? heads.size() : rows.computeIfAbsent(id, key -> heads.size());
      if (row == heads.size()) {
        memory.hold(id + group);
        heads.add(new Head(id, group));
      }
      boolean good = in.readBoolean();
      String text = in.readUTF();
      double value = in.readDouble();
      Head head = heads.get(row);
      if (!good || !head.group.equals(group)) {
        // The least fault stands, so that the order of arrival has no effect.
        String fault = good ? "its lines differ in their group" : text;
        head.fault = head.fault.isEmpty() || fault.compareTo(head.fault) < 0 ? fault : head.fault;
        continue;
      }
      int bin = bins.computeIfAbsent(text, name -> names.size());
      if (bin == names.size()) {
        names.add(memory.hold(text));
      }
      entries.add(row, bin, value);
    }
  }

  /** Whether any id has two entries. If none has, the table holds no histograms. */
  public boolean hasSeveralToAnId() {
    return count > heads.size();
  }

  /** The refusal for a table that was only guessed to be long, and has one entry an id. */
  public static VantageException holdsNoHistograms(Schema schema) {
    return new VantageException(
        "%s has one bin an id, as a table of dominant topics has, and so no histograms (%s)"
            .formatted(schema.input(), String.join("; ", schema.notes())));
  }

  /** The index that a bin's name stands for, or -1. */
  public static long index(String name) {
    String whole = Tokens.withoutZeroFraction(name);
    return whole.length() > 1 && whole.charAt(0) == '0' ? -1 : Tokens.index(whole);
  }

  /** The rows, with their bins given by index or by name. */
  public RowReader toRows(String input, int part, boolean byIndex) {
    RowReader numbered = entries.toRows(input, part, heads.size(), Entries.Repeats.BAD_ROW);
    long[] indices = names.stream().mapToLong(LongRows::index).toArray();
    RawRow own = new RawRow(names.size(), 0);
    return new RowReader(input, part) {
      @Override
      public boolean next(RawRow row) throws IOException {
        own.clear();
        if (!numbered.next(own)) {
          return false;
        }
        Head head = heads.get((int) numbered.consumed() - 1);
        if (!head.fault.isEmpty()) {
          row.reject(head.fault);
        }
        if (head.id instanceof Long number) {
          row.id(number);
        } else if (head.id instanceof String text) {
          row.idAsText(text);
        }
        row.group(head.group);
        row.startSparse();
        SparseRow values = own.entries();
        for (int i = 0; i < values.size(); i++) {
          int bin = values.bins()[i];
          if (i > 0 && bin == values.bins()[i - 1]) {
            row.reject("bin " + Messages.quote(names.get(bin)) + " has two lines");
          } else if (byIndex) {
            row.set(indices[bin], values.values()[i]);
          } else {
            row.put(names.get(bin), values.values()[i]);
          }
        }
        return true;
      }

      @Override
      public long consumed() {
        return numbered.consumed();
      }
    };
  }
}
