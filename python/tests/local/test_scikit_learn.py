"""scikit-learn's contracts, and the estimators that take our graph."""

from pathlib import Path

import numpy as np
import pytest
import sklearn.neighbors
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import cdist
from sklearn.cluster import DBSCAN
from sklearn.manifold import TSNE, trustworthiness
from sklearn.pipeline import make_pipeline
from sklearn.utils.estimator_checks import check_estimator

from vantageknn import KNeighborsTransformer, NearestNeighbors

# These feed rows of zeros, which are no histograms. docs/python.md lists them too.
FEED_EMPTY_ROWS = {
    "check_estimator_sparse_array",
    "check_estimator_sparse_matrix",
    "check_estimator_sparse_tag",
    "check_estimators_dtypes",
    "check_fit2d_1feature",
}


def failures(estimator):
    results = check_estimator(estimator, on_fail=None, on_skip=None)
    assert len(results) > 30
    return {each["check_name"]: each["exception"] for each in results if each["status"] == "failed"}


@pytest.mark.parametrize("kind", [NearestNeighbors, KNeighborsTransformer])
@pytest.mark.parametrize("options", [{"metric": "l2"}, {"metric": "kl", "pseudocount": 0.5}])
def test_every_check_passes(kind, options):
    assert failures(kind(**options)) == {}


@pytest.mark.parametrize("kind", [NearestNeighbors, KNeighborsTransformer])
def test_by_default_only_rows_of_zeros_fail_a_check(kind):
    failed = failures(kind())
    assert failed.keys() == FEED_EMPTY_ROWS
    assert all("all bins are zero" in f"{error} {error.__cause__}" for error in failed.values())


@pytest.fixture
def clusters():
    rng = np.random.default_rng(0)
    return np.vstack([rng.dirichlet(np.roll([60, 20, 3, 3, 3, 3], 2 * shift), 40) for shift in range(3)])


@pytest.mark.parametrize("mode", ["distance", "connectivity"])
def test_the_graph_is_scikit_learns(clusters, mode):
    ours = KNeighborsTransformer(mode=mode, metric="braycurtis").fit_transform(clusters)
    theirs = sklearn.neighbors.KNeighborsTransformer(mode=mode, metric="braycurtis").fit_transform(clusters)
    assert_array_equal(ours.indptr, theirs.indptr)
    assert_array_equal(ours.indices, theirs.indices)
    assert_allclose(ours.data, theirs.data, atol=1e-6)


def test_feeds_dbscan(clusters):
    graph = KNeighborsTransformer(n_neighbors=45, metric="jensenshannon")
    labels = make_pipeline(graph, DBSCAN(eps=0.2, metric="precomputed")).fit_predict(clusters)
    assert labels.tolist() == [0] * 40 + [1] * 40 + [2] * 40


def test_dbscan_is_exact_only_within_the_limit_that_the_manual_states():
    # Two tight groups of 30 rows lie within eps of each other, but a row's 20 nearest are all in its own.
    rows = np.random.default_rng(0).normal(np.repeat([[1, 1], [1, 1.1]], 30, axis=0), 0.001)
    assert DBSCAN(eps=0.2).fit_predict(rows).tolist() == [0] * 60
    graph = KNeighborsTransformer(n_neighbors=20, metric="l2")
    assert make_pipeline(graph, DBSCAN(eps=0.2, metric="precomputed")).fit_predict(rows).max() == 1
    assert graph.kneighbors()[0][:, -1].min() < 0.2
    assert "graph.kneighbors()[0][:, -1].min()" in (Path(__file__).parents[3] / "docs" / "python.md").read_text()


def test_feeds_tsne(clusters):
    tsne = TSNE(metric="precomputed", init="random", perplexity=10, max_iter=300, random_state=0)
    points = make_pipeline(KNeighborsTransformer(n_neighbors=32, metric="jensenshannon"), tsne).fit_transform(clusters)
    truth = cdist(clusters, clusters, "jensenshannon")
    assert trustworthiness(truth, points, metric="precomputed") > 0.9
