package org.vantageknn.spark.internal.read.row;

import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the user said about an input's form. */
public record Hints(FormatChoice format, @Nullable String idColumn, @Nullable String vectorColumn) {
  /** The value of {@code --id-column} that asks for positional ids. */
  public static final String NO_ID = "none";

  public boolean noId() {
    return NO_ID.equals(idColumn);
  }

  public @Nullable String value(ColumnFlag flag) {
    return flag == ColumnFlag.ID ? idColumn : vectorColumn;
  }

  /** The flags that were given. */
  public Set<ColumnFlag> flags() {
    return Stream.of(ColumnFlag.values())
        .filter(flag -> value(flag) != null)
        .collect(Collectors.toSet());
  }

  public Hints without(ColumnFlag flag) {
    return flag == ColumnFlag.ID
        ? new Hints(format, null, vectorColumn)
        : new Hints(format, idColumn, null);
  }

  public Hints withoutFormat() {
    return new Hints(FormatChoice.DETECT, idColumn, vectorColumn);
  }
}
