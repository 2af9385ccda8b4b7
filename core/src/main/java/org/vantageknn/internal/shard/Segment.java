package org.vantageknn.internal.shard;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.vantageknn.internal.bound.Box;
import org.vantageknn.internal.distance.DistanceSpec;
import org.vantageknn.internal.folder.Ids;
import org.vantageknn.internal.folder.ManifestBody;
import org.vantageknn.internal.io.Decoder;
import org.vantageknn.internal.io.Encoder;
import org.vantageknn.internal.io.FileKind;
import org.vantageknn.internal.parallel.Threads;
import org.vantageknn.internal.rows.Copies;
import org.vantageknn.internal.rows.RowStore;
import org.vantageknn.internal.rows.Rows;
import org.vantageknn.internal.rows.RowsBuilder;
import org.vantageknn.internal.tree.TreeFormat;
import org.vantageknn.internal.tree.TreeSpec;
import org.vantageknn.internal.tree.VpTree;

/**
 * One file of a shard: some rows in the order of their ids, and the rows of earlier files that it
 * removes. A shard's first file is its base, and the others are its changes. Rows are numbered
 * through the files in turn, removed ones included.
 *
 * <pre>
 * "VNTGSHRD", i32 version
 * i32 1 if the ids are text, else 0
 * i32 n, n × i64   the ids, ascending; for text, where each ends
 * i32 m, m bytes   the text, in UTF-8
 * i32 r, r × i32   the numbers of the rows that are removed          (from version 2)
 * i32 CRC-32 of all before                                           (from version 2)
 * unless n is 0:
 *   i32 1 if there are groups; their names, as text ids are held;
 *     i32 n, n × i32 each row's number among the names               (from version 2)
 *   i32 1 if the rows are in a tree, else 0                          (from version 2)
 *   the tree, as in {@link TreeFormat}; or else its first field, and the rows in their order
 * i32 CRC-32 of all before
 * </pre>
 *
 * @param tree set if the rows are in a tree, whose ties to the smaller position are then ties to
 *     the smaller id
 * @param flat set if they are not, unless there are none
 */
public record Segment(
    Keys keys, @Nullable GroupColumn groups, @Nullable VpTree tree, @Nullable Rows flat) {
  private static final FileKind KIND = new FileKind("Vantage shard", "VNTGSHRD", 3);

  /** The start of the file, which tells the ids that a shard has without a look at its rows. */
  public record Keys(Ids ids, int[] removed) {
    /** The numbers of the rows that any of a shard's files removes. */
    public static BitSet removedBy(List<Keys> files) {
      BitSet removed = new BitSet();
      files.forEach(file -> Arrays.stream(file.removed).forEach(removed::set));
      return removed;
    }
  }

  /** Rows with no tree, whose ids must ascend, and the earlier rows that go. */
  public static Segment flat(Ids ids, Rows rows, @Nullable Ids groups, int[] removed) {
    return new Segment(
        new Keys(ids, removed),
        groups == null ? null : GroupColumn.of(groups),
        null,
        ids.size() == 0 ? null : rows);
  }

  /**
   * A base, from rows whose ids ascend.
   *
   * @param byGroup whether most queries will search one group. Unless that is most of the rows, a
   *     tree over all of them would be of no use.
   */
  public static Segment base(
      TreeSpec spec, Ids ids, Rows rows, @Nullable Ids groups, boolean byGroup) {
    Segment bare = flat(ids, rows, groups, new int[0]);
    boolean divided = byGroup && bare.groups != null && 2 * bare.groups.largest() <= ids.size();
    return ids.size() == 0 || divided
        ? bare
        : new Segment(bare.keys, bare.groups, VpTree.build(spec, rows), null);
  }

  public Ids ids() {
    return keys.ids;
  }

  public int size() {
    return keys.ids.size();
  }

  /** At least the number of distinct rows. */
  public int distinctRows() {
    return tree == null ? size() : tree.copies().entries().length;
  }

  /** The box around the rows, as a manifest lists it. */
  public Box extent(DistanceSpec spec) {
    if (size() == 0) {
      return new Box(1);
    }
    RowsBuilder like = newBuilder();
    if (like.isSparse() || ManifestBody.listedExtent(new Box(like.dim())).dim() == 0) {
      return Box.UNBOUNDED;
    }
    RowStore rows = tree == null ? requireNonNull(flat) : tree.rows();
    return Box.around(spec, rows, like.dim(), like.dim(), 0, distinctRows());
  }

  /** A builder for rows like these, of which there must be one. */
  RowsBuilder newBuilder() {
    return tree == null
        ? new RowsBuilder(requireNonNull(flat).dim(), flat.isSparse())
        : new RowsBuilder(tree.dim(), tree.isSparse());
  }

  /** Copies rows by their place among the ids. For a tree, making this takes a pass over them. */
  RowCopier copier() {
    VpTree held = tree;
    if (held == null) {
      return (out, row) -> out.add(requireNonNull(flat), row);
    }
    int[] stored = new int[size()];
    Copies copies = held.copies();
    for (int row = 0; row < distinctRows(); row++) {
      for (int copy = 0; copy < copies.count(copies.entry(row)); copy++) {
        stored[copies.position(copies.entry(row), copy)] = row;
      }
    }
    return (out, row) -> held.rows().addTo(out, stored[row]);
  }

  /** The rows' places, in an order that keeps together those that are searched together. */
  IntStream order() {
    if (tree == null) {
      return groups == null ? IntStream.range(0, size()) : groups.positions();
    }
    Copies copies = tree.copies();
    return Arrays.stream(copies.entries())
        .mapMulti(
            (entry, out) -> {
              for (int copy = 0; copy < copies.count(entry); copy++) {
                out.accept(copies.position(entry, copy));
              }
            });
  }

  public void write(OutputStream stream) throws IOException {
    Encoder out = new Encoder(stream, KIND);
    out.writeInt(ids().isText() ? 1 : 0);
    out.writeLongs(ids().values());
    out.writeBytes(ids().bytes());
    out.writeInts(keys.removed);
    out.checkpoint();
    if (size() > 0) {
      out.writeInt(groups == null ? 0 : 1);
      if (groups != null) {
        groups.write(out);
      }
      out.writeInt(tree == null ? 0 : 1);
    }
    if (tree != null) {
      TreeFormat.write(tree, out);
    } else if (flat != null) {
      out.writeInt(flat.isSparse() ? ~flat.dim() : flat.dim());
      TreeFormat.writeRows(flat, out);
    }
    out.finish();
  }

  public static Segment read(TreeSpec spec, InputStream stream, long length) throws IOException {
    Decoder in = new Decoder(stream, length, "the shard", KIND);
    Keys keys = readKeys(in);
    if (keys.ids.size() == 0) {
      return new Segment(keys, null, null, null);
    }
    GroupColumn groups = in.version() > 1 && in.readInt() == 1 ? GroupColumn.read(in) : null;
    if (in.version() == 1 || in.readInt() == 1) {
      return new Segment(keys, groups, TreeFormat.read(spec, in, Threads.CALLER), null);
    }
    int layout = in.readInt();
    Rows rows = TreeFormat.readRows(in, layout < 0, Math.max(layout, ~layout), keys.ids.size());
    in.finish();
    return new Segment(keys, groups, null, rows);
  }

  /** Reads no further than the keys, unless their only checksum is that of the whole file. */
  public static Keys readKeys(InputStream stream, long length) throws IOException {
    Decoder in = new Decoder(stream, length, "the shard", KIND);
    Keys keys = readKeys(in);
    if (in.version() == 1) {
      in.skipToEnd();
    }
    return keys;
  }

  private static Keys readKeys(Decoder in) throws IOException {
    Ids ids = new Ids(in.readInt() == 1, in.readLongs(), in.readBytes());
    if (in.version() == 1) {
      return new Keys(ids, new int[0]);
    }
    Keys keys = new Keys(ids, in.readInts());
    in.checkpoint();
    return keys;
  }
}
