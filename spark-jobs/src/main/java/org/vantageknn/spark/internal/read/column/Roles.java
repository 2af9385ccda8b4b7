package org.vantageknn.spark.internal.read.column;

import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.vantageknn.spark.internal.read.row.Hints;

/**
 * Which columns of a table hold the id and the bins.
 *
 * @param id -1 where ids are positions
 * @param bins one column a bin, or the one column of vectors
 * @param binNames empty for vectors, and without a header
 */
public record Roles(
    int id,
    @Nullable String idName,
    List<Integer> bins,
    boolean vector,
    List<String> binNames,
    List<String> notes)
    implements Serializable {
  /**
   * Assigns the roles from the flags, the names and the first values.
   *
   * @param named whether the columns have names of their own
   * @throws VantageException where that is ambiguous
   */
  public static Roles assign(String input, List<Column> columns, boolean named, Hints hints) {
    return new RoleChooser(input, columns, named, hints).choose();
  }
}
