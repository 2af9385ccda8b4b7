package org.vantageknn.spark.internal.read.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.DoubleStream;
import org.vantageknn.spark.internal.read.column.Column;
import org.vantageknn.spark.internal.read.line.Numerals;
import org.vantageknn.spark.internal.read.row.Limits;

/** Parses one line of JSON Lines into its fields. */
final class JsonLine {
  /** The name given to a line that is an array and no object. */
  static final String BARE = "values";

  /** Python writes NaN and Infinity; they should be named as such, not as broken JSON. */
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .build();

  private JsonLine() {}

  /** The fields in their order. The exception says why the line is not one object or array. */
  static Map<String, Field> parse(String line) throws IOException {
    try (JsonParser parser = JSON.createParser(line)) {
      JsonToken first = parser.nextToken();
      if (first == null || !first.isStructStart()) {
        throw new IOException("expected an object or an array");
      }
      Map<String, Field> fields =
          first == JsonToken.START_ARRAY ? Map.of(BARE, array(parser)) : object(parser, true);
      if (parser.nextToken() != null) {
        throw new IOException("more follows the first value");
      }
      return fields;
    } catch (JsonProcessingException e) {
      throw new IOException(e.getOriginalMessage(), e);
    }
  }

  private static Map<String, Field> object(JsonParser parser, boolean outer) throws IOException {
    Map<String, Field> fields = new LinkedHashMap<>();
    for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
      Field field =
          switch (parser.nextToken()) {
            case VALUE_STRING -> Field.scalar(Column.Kind.TEXT, parser.getText());
            case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT ->
                Field.scalar(Column.Kind.NUMBER, parser.getText());
            case VALUE_NULL -> Field.NULL;
            case START_ARRAY -> array(parser);
            case START_OBJECT -> outer ? mlVector(object(parser, false)) : Field.OTHER;
            default -> Field.OTHER;
          };
      parser.skipChildren();
      fields.put(name, field);
      Limits.requireFields(fields.size());
    }
    return fields;
  }

  private static Field array(JsonParser parser) throws IOException {
    DoubleStream.Builder values = DoubleStream.builder();
    boolean numbers = true;
    int count = 0;
    for (JsonToken token = parser.nextToken();
        token != JsonToken.END_ARRAY;
        token = parser.nextToken()) {
      numbers &= token.isNumeric() || token == JsonToken.VALUE_NULL;
      values.add(token.isNumeric() ? parser.getDoubleValue() : Double.NaN);
      parser.skipChildren();
      Limits.requireFields(++count);
    }
    return numbers ? Field.dense(values.build().toArray()) : Field.OTHER;
  }

  /** How Spark writes an ML vector: type 1 is dense, and type 0 sparse. */
  private static Field mlVector(Map<String, Field> fields) {
    String type = fields.getOrDefault("type", Field.NULL).text();
    Field values = fields.getOrDefault("values", Field.NULL);
    Field indices = fields.getOrDefault("indices", Field.NULL);
    long size = Numerals.index(fields.getOrDefault("size", Field.NULL).text());
    if (values.kind() != Column.Kind.VECTOR) {
      return Field.OTHER;
    }
    if (type.equals("0")
        && size >= 0
        && size <= Integer.MAX_VALUE
        && indices.length() == values.length()) {
      return new Field(Column.Kind.VECTOR, "", values.values(), indices.values(), (int) size);
    }
    return type.equals("1") ? values : Field.OTHER;
  }
}
