package org.vantageknn.internal.formats.cell;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.vantageknn.internal.formats.row.Limits;
import org.vantageknn.internal.formats.row.MemoryBudget;
import org.vantageknn.internal.formats.row.Tokens;

/**
 * Parses values as Python, NumPy, R, Scala and SQL print them.
 *
 * <pre>
 * value  a word or number | text in quotes | [name] bracket items bracket
 * items  values, or keys and values joined by : = or ->, between one of , ; | and spaces
 * </pre>
 *
 * A name that wraps one value, as in np.float32(0.5) or array([1, 2], dtype=int32), is dropped.
 */
public final class Printed {
  private static final int MAX_DEPTH = 8;
  private static final String OPENING = "([{";
  private static final String CLOSING = ")]}";
  private static final String SEPARATORS = ",;|";
  private static final String WORD_ENDS = OPENING + CLOSING + SEPARATORS + ":='\"";
  private static final char END = '\0';

  private final String text;
  private final MemoryBudget memory = new MemoryBudget("the values of a line");
  private int at;

  private Printed(String text) {
    this.text = text;
  }

  /** The value, or null if the text is none. Several values without brackets make a tuple. */
  public static @Nullable Value parse(String text) {
    Value all = new Printed(text).items("", END, 0);
    return all != null && all.isSequence() && all.items().size() == 1 ? all.items().get(0) : all;
  }

  /** The same for a line, which may be one of Spark's pairs with an id that has no quotes. */
  public static @Nullable Value parseLine(String line) {
    String text = Tokens.trim(line);
    text = text.endsWith(",") ? text.substring(0, text.length() - 1) : text;
    if (text.isEmpty() || bracketsEnd(text, 0) != text.length()) {
      return null;
    }
    Value value = parse(text);
    int comma = text.indexOf(',');
    if (value != null || comma < 0 || text.charAt(0) != '(') {
      return value;
    }
    Value second = parse(text.substring(comma + 1, text.length() - 1));
    return second == null || second.isScalar()
        ? null
        : new Value(
            Value.Type.TUPLE, "", List.of(), List.of(word(text.substring(1, comma)), second));
  }

  /** Where the brackets close that open at a place, maybe after a name; -1 if there are none. */
  public static int bracketsEnd(String text, int from) {
    int at = from;
    while (at < text.length()
        && (Character.isLetter(text.charAt(at)) || (at > from && text.charAt(at) == '.'))) {
      at++;
    }
    for (int depth = 0; at < text.length() && depth <= MAX_DEPTH; at++) {
      char c = text.charAt(at);
      if (OPENING.indexOf(c) >= 0) {
        depth++;
      } else if (depth == 0) {
        break;
      } else if (CLOSING.indexOf(c) >= 0 && --depth == 0) {
        return at + 1;
      }
    }
    return -1;
  }

  private @Nullable Value value(int depth) {
    int start = at;
    while (at < text.length() && !endsWord(text.charAt(at))) {
      at++;
    }
    String word = text.substring(start, at);
    char next = at < text.length() ? text.charAt(at) : END;
    int bracket = OPENING.indexOf(next);
    if (bracket >= 0) {
      at++;
      boolean named = next == '(' && !Tokens.isNumber(word);
      return depth < MAX_DEPTH && (named || word.isEmpty())
          ? items(word, CLOSING.charAt(bracket), depth + 1)
          : null;
    }
    // Python 2 puts a u before a string.
    return (next == '\'' || next == '"') && word.matches("[ub]?") ? quoted(next) : word(word);
  }

  private boolean endsWord(char c) {
    return (c < '0' || c > '9')
        && (isSpace(c) || WORD_ENDS.indexOf(c) >= 0 || (c == '-' && text.startsWith("->", at)));
  }

  private static Value word(String word) {
    if (!Double.isNaN(Tokens.parse(word, false))) {
      return Value.of(Value.Type.NUMBER, word);
    }
    return Value.of(Tokens.isMissing(word) ? Value.Type.NULL : Value.Type.TEXT, word);
  }

  private @Nullable Value quoted(char quote) {
    StringBuilder string = new StringBuilder();
    for (at++; at < text.length(); at++) {
      if (text.charAt(at) == quote) {
        at++;
        return Value.of(Value.Type.TEXT, string.toString());
      }
      if (text.startsWith("\\" + quote, at) || text.startsWith("\\\\", at)) {
        at++;
      }
      string.append(text.charAt(at));
    }
    return null;
  }

  /** All separators must be alike, or decimal commas as in [0,5; 0,25] would double the bins. */
  private @Nullable Value items(String name, char closing, int depth) {
    List<Value> keys = new ArrayList<>();
    List<Value> keyed = new ArrayList<>();
    List<Value> plain = new ArrayList<>();
    char separator = END;
    while (peek() != closing) {
      int start = at;
      Value item = value(depth);
      int end = at;
      if (item != null && (peek() == ':' || peek() == '=' || text.startsWith("->", at))) {
        at += peek() == '-' ? 2 : 1;
        keys.add(item);
        item = peek() == END ? null : value(depth);
        end = at;
      }
      if (item == null) {
        return null;
      }
      (keys.size() > keyed.size() ? keyed : plain).add(item);
      Limits.requireFields(plain.size() + keyed.size());
      memory.hold(Value.BYTES);
      if (peek() != closing) {
        char found = SEPARATORS.indexOf(peek()) >= 0 ? text.charAt(at++) : ' ';
        if (at == start || at == end || (separator != END && separator != found)) {
          return null;
        }
        separator = found;
      }
    }
    at++;
    if (plain.isEmpty() && !keyed.isEmpty()) {
      return new Value(Value.Type.MAP, name, keys, keyed);
    }
    if (!name.isEmpty() && plain.size() == 1) {
      return plain.get(0);
    }
    Value.Type type = closing == ']' || closing == '}' ? Value.Type.LIST : Value.Type.TUPLE;
    return keyed.isEmpty() ? new Value(type, name, List.of(), plain) : null;
  }

  /** Moves to the next character that is no space. */
  private char peek() {
    while (at < text.length() && isSpace(text.charAt(at))) {
      at++;
    }
    return at < text.length() ? text.charAt(at) : END;
  }

  private static boolean isSpace(char c) {
    return c == '\n' || c == '\r' || Tokens.isSpace(c);
  }
}
