"""The estimators' answers, against scikit-learn's brute force and SciPy's functions."""

import copy
import pickle
from functools import partial

import numpy as np
import pandas as pd
import polars
import pyarrow
import pytest
import scipy.sparse
import sklearn.neighbors
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial import distance
from scipy.special import rel_entr
from scipy.stats import wasserstein_distance
from sklearn.exceptions import NotFittedError

from vantageknn import KNeighborsTransformer, NearestNeighbors, VantageError, _arrays


def kl(x, y):
    return rel_entr(x, y).sum()


def brute(rows, metric, k=5):
    return sklearn.neighbors.NearestNeighbors(n_neighbors=k, algorithm="brute", metric=metric).fit(rows)


def assert_same(found, expected):
    assert_array_equal(found[1], expected[1])
    assert_allclose(found[0], expected[0], rtol=1e-5, atol=1e-6)


# scikit-learn calls a metric with the query first.
@pytest.mark.parametrize(
    ("metric", "side", "reference"),
    [
        ("euclidean", "left", distance.euclidean),
        ("sqeuclidean", "left", distance.sqeuclidean),
        ("cityblock", "left", distance.cityblock),
        ("lp:3", "left", partial(distance.minkowski, p=3)),
        ("lp:0.5", "left", partial(distance.minkowski, p=0.5)),
        ("cosine", "left", distance.cosine),
        ("braycurtis", "left", distance.braycurtis),
        ("jensenshannon", "left", distance.jensenshannon),
        ("js", "left", lambda q, x: distance.jensenshannon(q, x) ** 2),
        ("kl", "left", lambda q, x: kl(x, q)),
        ("kl", "right", kl),
        ("jeffreys", "left", lambda q, x: kl(x, q) + kl(q, x)),
        ("wasserstein", "left", lambda q, x: wasserstein_distance(np.arange(12), np.arange(12), q, x)),
        ("hellinger", "left", lambda q, x: distance.euclidean(q**0.5, x**0.5) / 2**0.5),
        ("total-variation", "left", lambda q, x: distance.cityblock(q, x) / 2),
    ],
)
def test_equals_brute_force(rows, queries, metric, side, reference):
    found = NearestNeighbors(5, metric=metric, side=side).fit(rows).kneighbors(queries[:4])
    assert_same(found, brute(rows, reference).kneighbors(queries[:4]))


def read_only(array):
    array = array.copy()
    array.flags.writeable = False
    return array


def listed_twice(array):
    half = scipy.sparse.csr_array(array / 2)
    return scipy.sparse.csr_array((half.data.repeat(2), half.indices.repeat(2), 2 * half.indptr), array.shape)


def with_long_indices(array):
    matrix = scipy.sparse.csr_array(array)
    matrix.indices, matrix.indptr = matrix.indices.astype(np.int64), matrix.indptr.astype(np.int64)
    return matrix


FORMS = {
    "fortran": np.asfortranarray,
    "strided": lambda a: a.repeat(2, axis=1)[:, ::2],
    "reversed": lambda a: a[::-1].copy()[::-1],
    "read-only": read_only,
    "unaligned": lambda a: np.frombuffer(b"x" + a.astype("f8").tobytes(), "f8", offset=1).reshape(a.shape),
    "lists": np.ndarray.tolist,
    **{kind: partial(np.asarray, dtype=kind) for kind in ("f2", "f4", ">f4", ">f8", "g", "u1", "i2", "u8", "O")},
    **{kind: getattr(scipy.sparse, kind) for kind in ("csr_matrix", "csc_array", "coo_array", "lil_array")},
    "sparse float32": lambda a: scipy.sparse.csr_array(a, dtype=np.float32),
    "listed twice": listed_twice,
    "long indices": with_long_indices,
    "frame": lambda a: pd.DataFrame(a).add_prefix("topic"),
    "nullable frame": lambda a: pd.DataFrame(a, dtype="Int64"),
    "sparse frame": lambda a: pd.DataFrame(a).astype(pd.SparseDtype(int, 0)),
    "frame with awkward labels": lambda a: pd.DataFrame(a, columns=["column_names", "columns", *"abcdefg"]),
    "arrow table": lambda a: pyarrow.table(FORMS["frame"](a)),
    "arrow batch": lambda a: pyarrow.record_batch(FORMS["frame"](a)),
    "arrow chunks": lambda a: pyarrow.concat_tables(FORMS["arrow table"](part) for part in (a[:3], a[3:])),
    "polars": lambda a: polars.DataFrame(a, orient="row"),
    "polars decimals": lambda a: polars.DataFrame(a, orient="row").cast(polars.Decimal(9, 2)),
    "tiny": lambda a: a * 1e-300,
}


@pytest.mark.parametrize("form", FORMS)
def test_takes_any_layout_and_number_type(form):
    counts = np.random.default_rng(2).integers(0, 50, (120, 9)) * np.random.default_rng(3).integers(0, 4, (120, 9))
    found = (
        NearestNeighbors(5, metric="js-distance").fit(FORMS[form](counts[:110])).kneighbors(FORMS[form](counts[110:]))
    )
    assert_same(found, brute(counts[:110], distance.jensenshannon).kneighbors(counts[110:]))


def test_unsorted_sparse_rows_are_read_and_left_as_they_are(rows, queries):
    backwards = scipy.sparse.csr_array(rows[:, ::-1])
    matrix = scipy.sparse.csr_array((backwards.data, 11 - backwards.indices, backwards.indptr), rows.shape)
    found = NearestNeighbors(5, metric="cosine").fit(matrix).kneighbors(queries)
    assert_same(found, brute(rows, "cosine").kneighbors(queries))
    assert matrix.indices[0] == 11


def test_columns_in_another_order_are_refused_when_their_labels_are_numbers(rows):
    frame = pd.DataFrame(rows, columns=range(100, 112))
    model = NearestNeighbors(1).fit(frame)
    assert model.kneighbors(frame[7:8])[1] == model.kneighbors(rows[7:8])[1] == 7
    with pytest.raises(VantageError, match="column 0 of the queries is 111, and of the fitted rows 100"):
        model.kneighbors(frame[frame.columns[::-1]])


@pytest.mark.parametrize("asked", [pd.DataFrame, pyarrow.table, polars.DataFrame])
@pytest.mark.parametrize("fitted", [pd.DataFrame, pyarrow.table, polars.DataFrame])
def test_frames_of_any_library_are_matched_by_their_labels(fitted, asked):
    model = NearestNeighbors(1).fit(fitted({"law": [9, 1], "art": [1, 9]}))
    assert model.feature_names_in_.tolist() == ["law", "art"]
    assert model.kneighbors(asked({"law": [2], "art": [8]}))[1].tolist() == [[1]]
    with pytest.raises(ValueError, match="same order"):
        model.kneighbors(asked({"art": [8], "law": [2]}))


def test_wide_rows_may_be_sparse_or_dense():
    rng = np.random.default_rng(4)
    wide = np.zeros((30, 70_000))
    wide[:, rng.choice(70_000, 10, replace=False)] = rng.random((30, 10))
    model = NearestNeighbors(5, metric="cosine").fit(scipy.sparse.csr_array(wide))
    assert_same(model.kneighbors(wide[:3]), brute(wide, "cosine").kneighbors(wide[:3]))


def test_arrays_beyond_one_buffer_go_in_parts(rows, monkeypatch):
    monkeypatch.setattr(_arrays, "LARGEST", 1000)
    assert_same(NearestNeighbors(5, metric="l2").fit(rows).kneighbors(rows), brute(rows, "minkowski").kneighbors(rows))


def test_floor_and_pseudocount():
    counts = np.array([[3.0, 0, 1], [0, 2, 2]])
    smooth = (counts + 0.5) / 5.5
    floored = np.maximum(counts / 4, 0.01) / 1.01
    for options, prepared in (({"pseudocount": 0.5}, smooth), ({"floor": 0.01}, floored)):
        distances, _ = NearestNeighbors(1, **options).fit(counts).kneighbors()
        assert_allclose(distances.ravel(), [kl(prepared[1], prepared[0]), kl(prepared[0], prepared[1])], rtol=1e-6)


@pytest.mark.parametrize("n_jobs", [None, 2, -1])
@pytest.mark.parametrize("mode", ["connectivity", "distance"])
def test_the_graph_of_the_fitted_rows(rows, mode, n_jobs):
    graph = NearestNeighbors(5, metric="braycurtis", n_jobs=n_jobs).fit(rows).kneighbors_graph(mode=mode)
    expected = brute(rows, "braycurtis").kneighbors_graph(mode=mode)
    assert type(graph) is type(expected)
    assert_allclose(graph.toarray(), expected.toarray(), atol=1e-6)


def test_a_copy_of_a_row_is_its_neighbour():
    indices = NearestNeighbors(2).fit([[1, 2]] * 4).kneighbors(return_distance=False)
    assert indices.tolist() == [[1, 2], [0, 2], [0, 1], [0, 1]]


def test_a_large_batch_meets_its_recall():
    rng = np.random.default_rng(5)
    data, asked = rng.dirichlet(np.ones(8), 5000), rng.dirichlet(np.ones(8), 8000)
    found = NearestNeighbors(5, metric="l2", recall=0.8, bucket_size=16).fit(data).kneighbors(asked)[1]
    truth = brute(data, "euclidean").kneighbors(asked)[1]
    assert 0.8 <= (found[:, :, None] == truth[:, None, :]).any(axis=2).mean() < 0.999


def test_pickles_copies_and_files_keep_the_answers(rows, queries, tmp_path):
    model = NearestNeighbors(3, metric="renyi:2", side="right", floor=1e-3, pseudocount=0.1).fit(rows)
    expected = model.kneighbors(queries)
    rows[:] = 1
    model.save(tmp_path / "index")
    loaded = NearestNeighbors.load(tmp_path / "index", n_neighbors=3)
    assert loaded.get_params() == model.get_params()
    assert loaded.ids([[4, 2]]).tolist() == [[4, 2]]
    for other in (pickle.loads(pickle.dumps(model)), copy.deepcopy(model), loaded):
        assert_array_equal(other.kneighbors(queries), expected)
    with pytest.raises(VantageError, match="built with side='right', not 'left'"):
        NearestNeighbors.load(tmp_path / "index", side="left")


@pytest.mark.parametrize(
    ("options", "data", "message"),
    [
        ({}, [[1, 2], [1, -2]], r"row 1: bin 1 is negative \(-2.0\)"),
        ({}, [[1, 2], [np.nan, 1]], "row 1: bin 0 is NaN"),
        ({}, scipy.sparse.csr_array([[1, 2], [0, 0]]), "row 1: all bins are zero"),
        ({}, np.ma.masked_equal([[1, 2], [9, 1]], 9), "masked"),
        ({}, scipy.sparse.csr_array((1, 2**31)), "limits"),
        ({"metric": "helinger"}, [[1, 2]], "did you mean hellinger"),
        ({"metric": kl}, [[1, 2]], "`metric` must be the name of a distance"),
        ({"side": "up"}, [[1, 2]], "`side` must be one of left, right, not 'up'"),
        ({"bucket_size": 0}, [[1, 2]], "`bucket_size` must be"),
        ({"recall": 95, "n_neighbors": 1}, [[1, 2]] * 2, "`recall` must be"),
        ({"n_neighbors": 2}, [[1, 2]] * 2, "from 1 to 1, as n_samples = 2"),
    ],
)
def test_refusals_name_the_cause(options, data, message):
    with pytest.raises(VantageError, match=message):
        NearestNeighbors(**options).fit(data).kneighbors()


@pytest.mark.parametrize("kind", [NearestNeighbors, KNeighborsTransformer])
@pytest.mark.parametrize(
    ("options", "data"),
    [
        ({}, pd.DataFrame({"x": [1, 2], "y": [1, -2]})),
        ({}, np.empty((0, 3))),
        ({}, [["a", "b"]]),
        ({"metric": "helinger"}, [[1, 2]]),
        ({"bucket_size": "large"}, [[1, 2]]),
    ],
)
def test_a_refused_fit_leaves_the_earlier_model(rows, queries, kind, options, data):
    model = kind(n_neighbors=5, metric="jensenshannon").fit(pd.DataFrame(rows).add_prefix("topic"))
    with pytest.raises(ValueError):
        model.set_params(**options).fit(data)
    assert (model.n_samples_fit_, model.n_features_in_, model.feature_names_in_[0]) == (300, 12, "topic0")
    found = model.kneighbors(pd.DataFrame(queries).add_prefix("topic"))
    assert_same(found, brute(rows, distance.jensenshannon).kneighbors(queries))


def test_a_refused_fit_transform_leaves_the_earlier_model(rows, queries):
    model = KNeighborsTransformer(metric="l2").fit(rows)
    with pytest.raises(VantageError, match="n_samples = 3"):
        model.fit_transform(rows[:3])
    assert_same(model.kneighbors(queries), brute(rows, "euclidean").kneighbors(queries))


def test_a_refused_first_fit_leaves_nothing_behind(rows):
    model = NearestNeighbors()
    with pytest.raises(VantageError):
        model.fit(-rows)
    assert vars(model) == model.get_params()
    with pytest.raises(NotFittedError):
        model.kneighbors(rows)


def test_what_is_no_index_is_refused(tmp_path):
    (tmp_path / "text").write_text("id,a,b\n" * 9)
    with pytest.raises(VantageError, match="not a Vantage index"):
        NearestNeighbors.load(tmp_path / "text")
    with pytest.raises(FileNotFoundError, match="absent"):
        NearestNeighbors.load(tmp_path / "absent")
    with pytest.raises(VantageError, match="not a local path"):
        NearestNeighbors.load("hdfs:///index")
