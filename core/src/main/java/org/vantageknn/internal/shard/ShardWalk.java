package org.vantageknn.internal.shard;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.vantageknn.Groups;
import org.vantageknn.internal.collect.Acceptance;
import org.vantageknn.internal.distance.DistanceSpec;
import org.vantageknn.internal.folder.Ids;
import org.vantageknn.internal.prune.PrunerSetting;
import org.vantageknn.internal.rows.Rows;
import org.vantageknn.internal.spi.Answers;
import org.vantageknn.internal.tree.PivotKind;
import org.vantageknn.internal.tree.TreeSpec;
import org.vantageknn.internal.tree.VpTree;
import org.vantageknn.internal.walk.Walk;

/**
 * Searches one shard, with its pending changes and its groups, under one setting and one k. It is
 * for one thread, and answers with positions in the shard.
 *
 * <p>Where a fair share of the rows qualify, the shard's own trees are searched, and the rest are
 * refused as they turn up. Otherwise the rows that qualify are searched apart, and no other is
 * touched.
 */
public final class ShardWalk implements Walk {
  /** Rows are searched apart if at most one in so many qualifies. */
  public static final int RARE = 16;

  /**
   * Up to so many rows are always searched exactly, and their tree is too quick to build to keep.
   */
  private static final int FEW_ROWS = 256;

  /** Building a tree costs about as much as so many scans. */
  private static final int SCANS = 3;

  private final Shard shard;
  private final PrunerSetting setting;
  private final int k;
  private final List<Part> parts = new ArrayList<>();
  private final List<Walk> walks = new ArrayList<>();
  private @Nullable RowCopier copier;

  public ShardWalk(Shard shard, PrunerSetting setting, int k) {
    this.shard = shard;
    this.setting = setting;
    this.k = Math.min(k, shard.size());
  }

  @Override
  public void search(
      Rows queries, IntToDoubleFunction maxDistances, Acceptance acceptance, Answers answers) {
    if (k > 0) {
      searchAll(
          new MergedSearch(queries, maxDistances, answers),
          IntStream.range(0, queries.count()).toArray(),
          acceptance);
    }
  }

  /**
   * Searches among the groups that each query allows. It is quickest when a group's queries are in
   * one batch.
   *
   * @param groups each query's group; not needed for {@link Groups#ALL}
   */
  public Answers search(
      Rows queries, IntToDoubleFunction maxDistances, Groups allowed, @Nullable Ids groups) {
    Answers answers = new Answers(queries.count(), k);
    if (allowed == Groups.ALL || k == 0) {
      search(queries, maxDistances, answers);
      return answers;
    }
    GroupColumn column = requireNonNull(shard.groups());
    int[] codes = new int[queries.count()];
    Arrays.setAll(codes, i -> column.find(requireNonNull(groups), i));
    boolean same = allowed == Groups.SAME;
    IntStream.Builder free = IntStream.builder();
    IntStream.Builder filtered = IntStream.builder();
    Map<Integer, IntStream.Builder> apart = new HashMap<>();
    for (int i = 0; i < codes.length; i++) {
      int qualifying = same ? column.size(codes[i]) : shard.size() - column.size(codes[i]);
      if (qualifying > FEW_ROWS && qualifying == shard.size()) {
        free.add(i);
      } else if (!isApart(qualifying, same)) {
        filtered.add(i);
      } else if (qualifying > 0) {
        apart.computeIfAbsent(codes[i], unused -> IntStream.builder()).add(i);
      }
    }
    MergedSearch search = new MergedSearch(queries, maxDistances, answers);
    searchAll(search, free.build().toArray(), Acceptance.ALL);
    searchAll(
        search,
        filtered.build().toArray(),
        (query, position) -> (column.code(position) == codes[query]) == same);
    apart.forEach(
        (code, chosen) -> searchApart(search, chosen.build().toArray(), column, code, same));
    return answers;
  }

  private boolean isApart(int qualifying, boolean same) {
    return qualifying <= shard.size() / RARE
        || (same && (qualifying <= FEW_ROWS || !shard.hasTree()));
  }

  private void searchAll(MergedSearch search, int[] chosen, Acceptance acceptance) {
    if (chosen.length == 0) {
      return;
    }
    if (parts.isEmpty()) {
      parts.addAll(shard.parts());
      parts.forEach(part -> walks.add(Walk.of(part.tree(), setting, k)));
    }
    for (int i = 0; i < parts.size(); i++) {
      Part part = parts.get(i);
      Acceptance present =
          part.hasRemoved()
              ? (query, position) -> position >= 0 && acceptance.accepts(query, position)
              : acceptance;
      search.visit(walks.get(i), part.tree().size(), part.positions(), chosen, present);
    }
  }

  private void searchApart(
      MergedSearch search, int[] chosen, GroupColumn column, int code, boolean same) {
    Supplier<int[]> qualifying =
        () ->
            same
                ? column.members(code)
                : IntStream.range(0, shard.size())
                    .filter(position -> column.code(position) != code)
                    .toArray();
    int count = same ? column.size(code) : shard.size() - column.size(code);
    if (count > FEW_ROWS) {
      Part part = shard.subset(same ? code : ~code, qualifying, this::copier);
      search.visit(
          Walk.of(part.tree(), setting, k), count, part.positions(), chosen, Acceptance.ALL);
    } else {
      int[] positions = qualifying.get();
      search.visit(
          exactWalk(shard.rows(copier(), positions), chosen.length),
          count,
          positions,
          chosen,
          Acceptance.ALL);
    }
  }

  private Walk exactWalk(Rows rows, int queries) {
    DistanceSpec distanceSpec = shard.spec().distanceSpec();
    // Even a tree measures the k nearest in full.
    if (queries > SCANS && rows.count() > 2 * k && distanceSpec.binwise() != null) {
      TreeSpec plain = new TreeSpec(distanceSpec, PivotKind.CORNER, 0, 0);
      return Walk.of(VpTree.build(plain, rows), PrunerSetting.EXACT, k);
    }
    return new ScanWalk(distanceSpec, rows, k);
  }

  private RowCopier copier() {
    if (copier == null) {
      copier = shard.copier();
    }
    return copier;
  }
}
