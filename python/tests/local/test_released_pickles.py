"""Pickles that releases wrote must keep opening. released/write.py says how they were made."""

import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow
import pytest
import scipy.sparse
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import cdist
from scipy.special import rel_entr
from sklearn.base import clone

from vantageknn import KNeighborsTransformer, NearestNeighbors

RELEASED = Path(__file__).parent / "released" / "2bb895e"
KINDS = {"neighbors": NearestNeighbors, "transformer": KNeighborsTransformer}
FORMS = {
    "dense": np.asarray,
    "sparse": scipy.sparse.csr_array,
    "pandas": lambda rows: pd.DataFrame(rows).add_prefix("topic"),
    "arrow": lambda rows: pyarrow.table(FORMS["pandas"](rows)),
}


def true_distances(metric, queries, rows):
    queries, rows = (each / each.sum(axis=1, keepdims=True) for each in (queries, rows))
    if metric == "kl":
        return rel_entr(queries[:, None], rows).sum(axis=2)
    return cdist(queries**0.5, rows**0.5) / 2**0.5


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("kind", KINDS)
def test_a_released_pickle_answers_as_it_did_and_is_a_whole_estimator(kind, form):
    model = pickle.loads((RELEASED / f"{kind}-{form}.pickle").read_bytes())
    then = np.load(RELEASED / f"{kind}-{form}.npz")
    metric = "hellinger" if form == "sparse" else "kl"
    assert_array_equal(then["indices"], true_distances(metric, then["queries"], then["rows"]).argsort()[:, :3])

    fresh = KINDS[kind](n_neighbors=3, metric=metric, side="right", seed=5)
    assert (type(model), repr(model), model.get_params()) == (type(fresh), repr(fresh), fresh.get_params())
    for each in (model, pickle.loads(pickle.dumps(model)), clone(model).fit(FORMS[form](then["rows"]))):
        distances, indices = each.kneighbors(FORMS[form](then["queries"]))
        assert_array_equal(indices, then["indices"])
        assert_allclose(distances, then["distances"], rtol=1e-6)
    if kind == "transformer":
        assert_array_equal(model.transform(FORMS[form](then["queries"])).indices.reshape(4, 4)[:, :3], then["indices"])


@pytest.mark.parametrize("kind", KINDS)
def test_a_parameter_that_is_newer_than_the_pickle_takes_its_default(kind, monkeypatch):
    def with_one_more(self, *, n_neighbors=10, seed=0, newer=1.5):
        self.n_neighbors, self.seed, self.newer = n_neighbors, seed, newer

    monkeypatch.setattr(KINDS[kind], "__init__", with_one_more)
    model = pickle.loads((RELEASED / f"{kind}-dense.pickle").read_bytes())
    assert clone(model).get_params() == {"n_neighbors": 3, "seed": 5, "newer": 1.5}
    assert repr(model) == f"{KINDS[kind].__name__}(n_neighbors=3, seed=5)"
