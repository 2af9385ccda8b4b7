package org.vantageknn.internal.formats.cell;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.vantageknn.internal.formats.row.Limits;
import org.vantageknn.internal.formats.row.MemoryBudget;

/** Parses a line of JSON with Jackson's streaming parser. */
public final class Json {
  /** An object holds a list of pairs. Nothing deeper can be a histogram. */
  private static final int MAX_DEPTH = 3;

  /**
   * Python writes NaN and Infinity; they should be named as such, not as broken JSON. Keys are not
   * pooled, since they may be a whole vocabulary.
   */
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .build();

  private Json() {}

  /** The exception says why the line is not one object or array. */
  public static Value parse(String line) throws IOException {
    try (JsonParser parser = JSON.createParser(line)) {
      JsonToken first = parser.nextToken();
      if (first == null || !first.isStructStart()) {
        throw new IOException("expected an object or an array");
      }
      Value value = container(parser, 1, new MemoryBudget("the values of a line"));
      if (parser.nextToken() != null) {
        throw new IOException("more follows the first value");
      }
      return value;
    } catch (JsonProcessingException e) {
      throw new IOException(e.getOriginalMessage(), e);
    }
  }

  private static Value container(JsonParser parser, int depth, MemoryBudget memory)
      throws IOException {
    if (depth > MAX_DEPTH) {
      parser.skipChildren();
      return Value.OTHER;
    }
    Value.Type type = parser.isExpectedStartArrayToken() ? Value.Type.LIST : Value.Type.MAP;
    List<Value> keys = new ArrayList<>();
    List<Value> items = new ArrayList<>();
    for (JsonToken token = parser.nextToken(); !token.isStructEnd(); token = parser.nextToken()) {
      switch (token) {
        case FIELD_NAME -> keys.add(Value.of(Value.Type.TEXT, parser.getText()));
        case VALUE_STRING -> items.add(Value.of(Value.Type.TEXT, parser.getText()));
        case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT ->
            items.add(Value.of(Value.Type.NUMBER, parser.getText()));
        case VALUE_NULL -> items.add(Value.NULL);
        case START_ARRAY, START_OBJECT -> items.add(container(parser, depth + 1, memory));
        default -> items.add(Value.OTHER);
      }
      Limits.requireFields(items.size());
      memory.hold(Value.BYTES);
    }
    return new Value(type, "", keys, items);
  }
}
