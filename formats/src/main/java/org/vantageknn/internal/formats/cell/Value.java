package org.vantageknn.internal.formats.cell;

import java.util.List;

/**
 * A value that was parsed from JSON or from printed text.
 *
 * @param text a string, a number as it was written, or the name before a bracket, as in Row(...)
 * @param keys one for each item of a map
 */
public record Value(Type type, String text, List<Value> keys, List<Value> items) {
  /** About what a value takes on the heap, with its text or its lists. */
  static final int BYTES = 100;

  public static final Value NULL = of(Type.NULL, "");
  static final Value OTHER = of(Type.OTHER, "");

  public enum Type {
    NULL,
    NUMBER,
    TEXT,
    LIST,
    /** A list in round brackets. */
    TUPLE,
    MAP,
    OTHER
  }

  static Value of(Type type, String text) {
    return new Value(type, text, List.of(), List.of());
  }

  public boolean isSequence() {
    return type == Type.LIST || type == Type.TUPLE;
  }

  public boolean isScalar() {
    return !isSequence() && type != Type.MAP;
  }

  boolean isNumeric() {
    return type == Type.NUMBER || type == Type.NULL;
  }

  /** The item of a map under a key, or {@link #NULL}. */
  Value get(String key) {
    int at = keys.indexOf(of(Type.TEXT, key));
    return at < 0 ? NULL : items.get(at);
  }
}
