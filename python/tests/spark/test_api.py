"""Each job from Python, against NumPy's answers."""

import json
import pickle
from datetime import timedelta

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pyspark.errors import IllegalArgumentException
from pyspark.sql import types
from scipy.special import rel_entr

from vantageknn import NearestNeighbors
from vantageknn.spark import Output, Vantage, VantageError, try_vantage_distance, vantage_distance


def kl(rows, queries):
    """d(row, query), with a line a query."""
    return rel_entr(rows[None], queries[:, None]).sum(axis=2)


def assert_nearest(result, truth, k):
    found = result.neighbors.collect()[::-1]
    expected = truth.argsort(axis=1)[:, :k]
    assert [1000 - row.neighbor_id for row in found] == expected[:, ::-1].ravel().tolist()
    assert_allclose([row.distance for row in found], np.sort(truth)[:, k - 1 :: -1].ravel(), rtol=1e-4)


def test_a_join_takes_its_options_and_reports(spark, table, rows, queries):
    stages = []
    builder = Vantage(spark, on_stage=stages.append).index(
        table(rows), "kl", side="right", shards=np.int64(2), seed=2**40
    )
    result = builder.join(table(queries, "other"), k=3, vector_column="other", recall=1, max_distance=None)
    assert_nearest(result, kl(queries, rows).T, 3)
    assert result.queries_with_neighbors().columns == ["id", "shelf", "other", "neighbors"]
    report = result.report
    assert (report.rows, report.queries, report.shards, report.skipped_rows) == (300, 8, 2, 0)
    assert (report.pruner, report.recall_target, report.recall_measured) == ("exact", 1, 1)
    assert report.evaluations_per_query > 0 and 1 <= report.shards_per_query <= 2
    assert report.to_dict()["side"] == "right" and "8 queries" in repr(report)
    assert set(stages) == set(report.seconds) >= {"read", "search"}


def test_a_graph_within_groups(vantage, table, rows):
    truth = kl(rows, rows)
    shelves = np.arange(300) % 2
    truth[(shelves[:, None] != shelves) | np.eye(300, dtype=bool)] = np.inf
    assert_nearest(vantage.index(table(rows), "kl", group_column="shelf").self_join(k=2, groups="same"), truth, 2)


def test_a_saved_index_through_its_life(vantage, table, rows, queries, tmp_path):
    path = tmp_path / "index"
    whole = table(rows)
    assert vantage.index(whole.where("id > 800"), "kl", shards=2).save(path).rows == 200
    before = pickle.dumps(NearestNeighbors.load(path))
    assert pickle.loads(before).n_samples_fit_ == 200
    assert vantage.append(path, whole.where("id <= 800")).appended_rows == 100
    assert vantage.replace(path, table(queries[:2])).replaced_rows == 2
    deleted = vantage.delete(path, whole.selectExpr("id - 290 AS id"))
    assert (deleted.deleted_rows, deleted.unknown_ids) == (10, 290)
    left = np.vstack([queries[:2], rows[2:290]])

    # Without Spark, and with the changes still apart from the shards.
    model = NearestNeighbors.load(path, n_neighbors=3)
    assert (1000 - model.ids(model.kneighbors(queries)[1]) == kl(left, queries).argsort()[:, :3]).all()
    graph = 1000 - model.ids(model.kneighbors(return_distance=False))
    assert (graph == kl(left, left).argsort()[1000 - model.ids(), 1:4]).all()
    with pytest.raises(VantageError, match="has changed since it was pickled"):
        pickle.loads(before)

    assert vantage.compact(path).rows == 290
    assert vantage.clean(path, older_than=timedelta(0)).removed
    info = vantage.info(path, verify=True)
    assert (info.rows, info.dim, info.distance, info.side, info.pruner) == (290, 12, "kl", "left", "auto")
    assert info.generation > 1 and info.bytes > 290 * 12 * 4
    with vantage.load(path) as index:
        assert (index.rows, index.id_type) == (290, types.IntegerType())
        assert_nearest(index.query(table(queries[2:]), k=2), kl(left, queries[2:]), 2)
        index.save(tmp_path / "copy")
    assert vantage.info(tmp_path / "copy").rows == 290
    with pytest.raises(VantageError, match="closed"):
        index.self_join()


def test_an_index_keeps_its_names_without_spark(spark, vantage, tmp_path):
    words = spark.sql("SELECT * FROM VALUES ('x', map('law', 3, 'art', 1)), ('y', map('sport', 2)) AS t(id, counts)")
    vantage.index(words, "total-variation", pseudocount=0).save(tmp_path / "index")
    model = NearestNeighbors.load(tmp_path / "index", n_neighbors=2)
    assert model.feature_names_in_.tolist() == ["art", "law", "sport"]
    distances, indices = model.kneighbors(pd.DataFrame({"art": [0], "law": [1], "sport": [3]}))
    assert (model.ids(indices).tolist(), distances.tolist()) == ([["y", "x"]], [[0.25, 0.75]])
    with pytest.raises(ValueError, match="same order"):
        model.kneighbors(pd.DataFrame({"law": [1], "art": [0], "sport": [3]}))


def test_describes_a_long_table(vantage, tmp_path):
    (tmp_path / "counts.csv").write_text("site,species,n,weight\na,oak,3,1\na,elm,1,2\nb,oak,2,3\nc,elm,5,4\n")
    info = vantage.describe(tmp_path / "counts.csv", id_column="site", bin_column="species", value_column="n")
    assert (info.rows, info.dim, info.id_column, sorted(info.bin_names)) == (3, 2, "site", ["elm", "oak"])
    assert "long" in info.format and info.format in repr(info)


def test_the_studies_and_their_outputs(spark, vantage, tmp_path):
    drawn = vantage.generate(300, 3, seed=1)
    with Output.file(spark, tmp_path / "drawn.npy") as output:
        output.write(drawn)
        assert not (tmp_path / "drawn.npy").exists()
        output.commit()
    assert_allclose(np.load(tmp_path / "drawn.npy"), [row.histogram for row in drawn.histograms.collect()])

    metric = vantage.index(tmp_path / "drawn.npy", "l2", trigen_sample=(100, 200)).profile()
    assert (metric.triangle_violations, metric.triangle_violations_of_root, metric.asymmetry) == (0, 0, 0)
    assert json.loads(metric.to_json())["intrinsic_dimensionality"] == metric.intrinsic_dimensionality

    with Output.side_file(spark, tmp_path / "params.json", inputs=[tmp_path / "drawn.npy"]) as output:
        output.write(vantage.index(drawn.histograms, "kl", pruner="linear", recall=0.5).tune().to_json())
        output.commit()
    with vantage.index(drawn.histograms, "kl", params=tmp_path / "params.json").build() as index:
        assert index.pruner == "linear"
        with Output.folder(spark, tmp_path / "graph") as output:
            output.write(index.self_join(k=2, alphas=(1, 1)))
            output.commit()
    assert spark.read.parquet(str(tmp_path / "graph")).count() == 600


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda v, t: v.index(t, "helinger"), VantageError, "did you mean hellinger"),
        (lambda v, t: v.index(t, "kl", bucket_size=0), VantageError, "^`bucket_size` must be"),
        (lambda v, t: v.index(t, "kl", side="up"), VantageError, "one of left, right"),
        (lambda v, t: v.index(t.union(t), "kl").build(), VantageError, '`id_column="none"`'),
        (lambda v, t: v.index(t.selectExpr("array(0, 1000 - id)"), "kl").build(), VantageError, "`skip_bad_rows=True`"),
        (lambda v, t: v.index(t, "kl", id_column="key").build(), VantageError, "no column 'key' for `id_column`"),
        (lambda v, t: v.index(t, "kl", seed=2**63), OverflowError, "`seed` is far too large"),
        (lambda v, t: v.load("absent"), VantageError, "absent"),
        (lambda v, t: v.index(t, "kl", k=3), TypeError, "unexpected keyword argument 'k'"),
        (lambda v, t: v.index(t, "kl").self_join(k=2.5), TypeError, "`k` must be int, not 2.5"),
        (lambda v, t: v.index(pd.DataFrame(), "kl"), TypeError, "spark.createDataFrame"),
    ],
)
def test_a_refusal_is_one_exception_with_no_trace(vantage, table, queries, call, error, message):
    with pytest.raises(error, match=message) as caught:
        call(vantage, table(queries))
    assert "org.vantageknn" not in str(caught.value) and caught.value.__cause__ is None


def test_a_night_in_one_commit(spark, vantage, tmp_path):
    def frame(values):
        return spark.sql(f"SELECT id, array(x, 0) AS v FROM VALUES {values} AS t(id, x)")

    path = tmp_path / "index"
    vantage.index(frame("('id', 1), ('b', 2), ('c', 4)"), "l2").save(path)
    night = frame("('b', NULL), ('d', 7)")
    ids = tmp_path / "ids.txt"
    ids.write_text("id\nc\n")
    with pytest.raises(VantageError, match='`delete_format="csv:header"`'):
        vantage.replace(path, night, delete_ids=ids, skip_bad_rows=True)
    report = vantage.replace(path, night, delete_ids=ids, delete_format="csv:header", skip_bad_rows=True)
    assert (report.appended_rows, report.deleted_rows) == (1, 1)
    assert [(row.id, row.place) for row in report.bad_rows.collect()] == [("b", "the dataset, row 0")]
    with Output.bad_rows(spark, tmp_path / "bad.csv") as file:
        file.write_bad_rows(report)
        file.commit()
    assert pd.read_csv(tmp_path / "bad.csv").id.tolist() == ["b"]
    with vantage.load(path) as index:
        found = index.query(frame("('d', 7)"), exclude_self=True).neighbors.collect()
    assert [(row.neighbor_id, row.distance) for row in found] == [("b", 5), ("id", 6)]
    assert [row[0] for row in night.select(try_vantage_distance("l2", "v", "v")).collect()] == [None, 0]


def test_the_function_ranks_a_dataframes_nearest_by_join(table, rows, queries, capsys):
    data, asked = table(rows), table(queries, "asked").drop("id", "shelf")
    joined = asked.nearestByJoin(data, vantage_distance("kl", "topics", "asked"), 2, "exact", "distance")
    assert [1000 - row.id for row in joined.collect()] == kl(rows, queries).argsort()[:, :2].ravel().tolist()
    joined.explain()
    assert "VantageNearestJoin" in capsys.readouterr().out
    with pytest.raises(IllegalArgumentException, match=r"^vantage_distance\('kl', x, y\): in y, all bins are zero"):
        data.repartition(2).selectExpr("vantage_distance('kl', array(1), array(shelf))").collect()
