package org.vantageknn.spark.internal.read;

import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;
import org.vantageknn.VantageException;
import org.vantageknn.internal.distance.RowRules;
import org.vantageknn.internal.formats.row.ReadOptions;
import org.vantageknn.internal.formats.row.ReadOptions.ColumnOption;

/**
 * Where an input is and what the user said about it. Exactly one of {@code path} (a file, folder or
 * glob) and {@code dataset} is set.
 *
 * @param ignoresGroups whether the group column, if there is one, is only kept out of the bins
 */
public record InputSpec(
    @Nullable String path,
    @Nullable Dataset<Row> dataset,
    ReadOptions options,
    @Nullable Integer dim,
    boolean skipBadRows,
    boolean ignoresGroups,
    Role role) {
  /** What a job does with the rows. */
  public enum Role {
    DATA,
    QUERIES,
    BOTH
  }

  public InputSpec(
      @Nullable String path,
      @Nullable Dataset<Row> dataset,
      @Nullable String format,
      @Nullable String idColumn,
      @Nullable String vectorColumn,
      @Nullable Integer dim,
      boolean skipBadRows) {
    this(
        path,
        dataset,
        new ReadOptions(format)
            .with(ColumnOption.ID, idColumn)
            .with(ColumnOption.VECTOR, vectorColumn),
        dim,
        skipBadRows,
        false,
        Role.DATA);
  }

  public InputSpec as(Role newRole) {
    return new InputSpec(path, dataset, options, dim, skipBadRows, ignoresGroups, newRole);
  }

  public InputSpec with(ReadOptions newOptions, @Nullable Integer newDim, boolean skip) {
    return new InputSpec(path, dataset, newOptions, newDim, skip, ignoresGroups, role);
  }

  public InputSpec withGroups(@Nullable String column, boolean ignored) {
    return new InputSpec(
        path, dataset, options.with(ColumnOption.GROUP, column), dim, skipBadRows, ignored, role);
  }

  public @Nullable String groupColumn() {
    return options.groupColumn();
  }

  public InputSpec withoutDim() {
    return with(options, null, skipBadRows);
  }

  /** Whether each row must have a group, and keeps it. */
  public boolean hasGroups() {
    return groupColumn() != null && !ignoresGroups;
  }

  /** Whether the rows keep all their columns, so that neighbours can be put beside them. */
  public boolean carriesRows() {
    return dataset != null && role != Role.DATA;
  }

  /** Whether this is a Dataset of queries, which may repeat ids. */
  public boolean isLenient() {
    return dataset != null && role == Role.QUERIES;
  }

  public InputSpec {
    if ((path == null) == (dataset == null)) {
      throw new IllegalArgumentException("give either a path or a dataset");
    }
    if (dim != null && (dim < 1 || dim > RowRules.MAX_SPARSE_BINS)) {
      throw new VantageException(
          "`dim` must be from 1 to "
              + RowRules.MAX_SPARSE_BINS
              + ", the limit for sparse rows, not "
              + dim);
    }
  }
}
