"""scikit-learn's nearest-neighbour estimators, on core."""

import copy
import inspect
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from numbers import Integral, Real
from typing import Any, Literal, Self, overload

import numpy as np
import scipy.sparse
from joblib import effective_n_jobs
from numpy.typing import ArrayLike, NDArray
from sklearn import get_config
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted, validate_data

from vantageknn._arrays import Distances, Indices
from vantageknn._errors import VantageError
from vantageknn._index import Index, is_about_negatives, refuses_negatives

# An array, a SciPy sparse matrix or a DataFrame. Neither library has types that would say so.
Rows = Any
Mode = Literal["connectivity", "distance"]

WIDEST_DENSE = 65_536

# The types of the parameters. Core checks their ranges.
KINDS: dict[str, tuple[type | tuple[type, ...], str]] = {
    "n_neighbors": (Integral, "an integer"),
    "metric": (str, "the name of a distance"),
    "recall": (Real, "a number"),
    "n_jobs": ((Integral, type(None)), "an integer or None"),
    "floor": (Real, "a number"),
    "pseudocount": (Real, "a number"),
    "bucket_size": ((Integral, type(None)), "an integer or None"),
    "seed": (Integral, "an integer"),
}
SEARCH_PARAMETERS = ("n_neighbors", "recall", "n_jobs")


class NearestNeighbors(BaseEstimator):  # type: ignore[misc]
    """Finds the nearest histograms. It is exact unless `recall` is below 1.

    Rows are NumPy arrays, SciPy sparse matrices or DataFrames. They may be raw counts: a distance over probabilities
    divides each row by its sum.

    Parameters
    ----------
    n_neighbors : int, default=10
        How many neighbours a query gets.
    metric : str, default="kl"
        "kl", "js", "js-distance", "hellinger", "bhattacharyya", "jeffreys", "chi-square", "total-variation",
        "wasserstein", "aitchison", "bray-curtis", "itakura-saito", "renyi:ALPHA", "lp:P", "l2", "l2sq" or "cosine".
        SciPy's names work where they mean the same.
    side : {"left", "right"}, default="left"
        "left" ranks by d(row, query), and "right" by d(query, row).
    recall : float, default=1.0
        The share of the true neighbours to find. Each large batch checks it on a sample of its own queries; a batch
        that is too small to repay that is answered exactly.
    n_jobs : int or None, default=1
        How many threads build and search. -1 is all processors.
    floor : float, default=1e-9
        The least value of a bin, for distances that are infinite at zero.
    pseudocount : float, default=0.0
        What is added to every bin of each row and query, before anything else.
    pruner : {"auto", "metric", "linear", "hybrid", "trigen0", "trigen1"}, default="auto"
        The rule that skips rows when `recall` is below 1.
    bucket_size : int or None, default=None
        The most rows in a leaf of the tree. None suits it to the rows.
    seed : int, default=0
        The seed of the build's random choices.

    Attributes
    ----------
    n_samples_fit_, n_features_in_ : int
        The numbers of rows and of bins.
    feature_names_in_ : ndarray of str
        The bins' names, if the rows had any.
    effective_metric_ : str
        Vantage's name for the distance.
    """

    __module__ = "vantageknn"

    def __init__(
        self,
        n_neighbors: int = 10,
        *,
        metric: str = "kl",
        side: str = "left",
        recall: float = 1.0,
        n_jobs: int | None = 1,
        floor: float = 1e-9,
        pseudocount: float = 0.0,
        pruner: str = "auto",
        bucket_size: int | None = None,
        seed: int = 0,
    ) -> None:
        self.n_neighbors = n_neighbors
        self.metric = metric
        self.side = side
        self.recall = recall
        self.n_jobs = n_jobs
        self.floor = floor
        self.pseudocount = pseudocount
        self.pruner = pruner
        self.bucket_size = bucket_size
        self.seed = seed

    def fit(self, X: Rows, y: object = None) -> Self:
        """Indexes a copy of the rows. `y` is ignored. If this fails, an earlier fit goes on answering."""
        self._check_parameters()
        # scikit-learn's checks record the columns on the estimator, so a copy takes them until the index is built.
        draft = copy.copy(self)
        draft._columns = _columns(X)
        with self._naming_negatives():
            rows = draft._checked(X, reset=True)
            draft._adopt(Index.build(rows, self.get_params(), int(effective_n_jobs(self.n_jobs))))
        self.__dict__ = draft.__dict__
        return self

    @classmethod
    def load(cls, path: str | os.PathLike[str], **params: Any) -> Self:
        """Opens a local index folder that Spark built, or a file that `save` wrote.

        A folder's rows are numbered in the order of their ids, which `ids` gives back. `params` may set how it is
        searched, such as `n_neighbors`; the distance and its rules are the index's.
        """
        index = Index.load(path)
        fixed = index.options()
        for name in sorted(params.keys() & fixed.keys()):
            if params[name] != fixed[name]:
                raise VantageError(f"the index was built with {name}={fixed[name]!r}, not {params[name]!r}")
        estimator = cls(**(params | fixed))
        estimator._check_parameters()
        estimator.n_features_in_ = index.dim
        estimator._columns = index.bin_names()
        if estimator._columns:
            estimator.feature_names_in_ = np.array(estimator._columns, object)
        return estimator._adopt(index)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the index to one file, which `load` and Java's `KnnIndex.load` open in this and all later releases.

        Unlike a pickle, it does not keep the names of a DataFrame's columns.
        """
        check_is_fitted(self)
        self._index.save(path)

    def ids(self, indices: ArrayLike | None = None) -> NDArray[Any]:
        """The ids that Spark gave the rows with these indices, or all rows. A row that was fitted here has its index."""
        check_is_fitted(self)
        positions = np.arange(self.n_samples_fit_) if indices is None else np.asarray(indices)
        if positions.dtype.kind not in "iu" or ((positions < 0) | (positions >= self.n_samples_fit_)).any():
            raise VantageError(f"`indices` must be integers from 0 to {self.n_samples_fit_ - 1}")
        return self._index.ids(positions)

    @overload
    def kneighbors(
        self, X: Rows = None, n_neighbors: int | None = None, return_distance: Literal[True] = True
    ) -> tuple[Distances, Indices]: ...

    @overload
    def kneighbors(
        self, X: Rows = None, n_neighbors: int | None = None, *, return_distance: Literal[False]
    ) -> Indices: ...

    @overload
    def kneighbors(
        self, X: Rows = None, n_neighbors: int | None = None, return_distance: bool = True
    ) -> tuple[Distances, Indices] | Indices: ...

    def kneighbors(
        self, X: Rows = None, n_neighbors: int | None = None, return_distance: bool = True
    ) -> tuple[Distances, Indices] | Indices:
        """The distances and indices of each query's neighbours, nearest first. Ties go to the smaller index.

        With no `X`, the queries are the fitted rows, and none is its own neighbour.
        """
        check_is_fitted(self)
        self._check_parameters(SEARCH_PARAMETERS)
        k = self.n_neighbors if n_neighbors is None else n_neighbors
        queries = X if X is None or self._is_ready(X) else self._checked(X, reset=False)
        most = self.n_samples_fit_ - (X is None)
        if not isinstance(k, Integral) or not 1 <= k <= most:
            raise VantageError(
                f"`n_neighbors` must be an integer from 1 to {most}, as n_samples = {self.n_samples_fit_} were fitted;"
                f" this search needs {k!r}"
            )
        with self._naming_negatives():
            found = self._index.search(queries, int(k), float(self.recall), int(effective_n_jobs(self.n_jobs)))
        return found if return_distance else found[1]

    def kneighbors_graph(self, X: Rows = None, n_neighbors: int | None = None, mode: Mode = "connectivity") -> Any:
        """The same as a CSR matrix with a row a query and a column a fitted row. It holds ones, or the distances."""
        _check_mode(mode)
        distances, indices = self.kneighbors(X, n_neighbors)
        values = distances.ravel() if mode == "distance" else np.ones(indices.size)
        starts = np.arange(0, indices.size + 1, indices.shape[1])
        graph = scipy.sparse.csr_matrix((values, indices.ravel(), starts), (len(indices), self.n_samples_fit_))
        return scipy.sparse.csr_array(graph) if get_config().get("sparse_interface") == "sparray" else graph

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle from an earlier release lacks the parameters that were added since. They take their defaults."""
        defaults = {
            name: parameter.default
            for kind in reversed(type(self).__mro__)
            for name, parameter in inspect.signature(kind.__init__).parameters.items()  # type: ignore[misc]
            if parameter.default is not parameter.empty
        }
        super().__setstate__(defaults | state)

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_index")

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        tags.input_tags.positive_only = isinstance(self.metric, str) and refuses_negatives(self.metric)
        return tags

    def _adopt(self, index: Index) -> Self:
        self._index = index
        self.n_samples_fit_ = index.size
        self.effective_metric_ = index.options()["metric"]
        return self

    def _check_parameters(self, names: Iterable[str] = KINDS) -> None:
        for name in names:
            kind, words = KINDS[name]
            if not isinstance(getattr(self, name), kind):
                raise VantageError(f"`{name}` must be {words}, not {getattr(self, name)!r}")

    def _is_ready(self, X: Rows) -> bool:
        """Whether core can take these queries as they are. scikit-learn's checks cost as much as dozens of searches."""
        return (
            type(X) is np.ndarray
            and X.dtype in (np.float64, np.float32)
            and X.flags.c_contiguous
            and X.shape[1:] == (self.n_features_in_,)
            and X.size > 0
            and X.shape[1] <= WIDEST_DENSE
            and not self._columns
        )

    def _checked(self, X: Rows, *, reset: bool) -> Rows:
        if np.ma.isMaskedArray(X) and np.ma.is_masked(X):
            raise VantageError("the array has masked values; fill them first, as with `filled(0)`")
        # Core refuses values that are not finite, and says where they are.
        rows = validate_data(
            self,
            X,
            reset=reset,
            accept_sparse="csr",
            dtype=[np.float64, np.float32],
            order="C",
            ensure_all_finite=False,
        )
        # scikit-learn compares only labels that are text, and a pivot table's are often numbers.
        labels = self.feature_names_in_ if hasattr(self, "feature_names_in_") else self._columns
        for place, (fitted, given) in enumerate(zip(labels, _columns(X), strict=False)):
            if fitted != given:
                raise VantageError(
                    f"column {place} of the queries is {given}, and of the fitted rows {fitted}; give the same columns"
                    " in the same order"
                )
        return scipy.sparse.csr_array(rows) if rows.shape[1] > WIDEST_DENSE else rows

    @contextmanager
    def _naming_negatives(self) -> Iterator[None]:
        """scikit-learn fixes the words with which an estimator refuses negative values."""
        try:
            yield
        except VantageError as error:
            if is_about_negatives(error):
                raise VantageError(f"Negative values in data passed to {type(self).__name__}: {error}") from None
            raise


class KNeighborsTransformer(ClassNamePrefixFeaturesOutMixin, TransformerMixin, NearestNeighbors):  # type: ignore[misc]
    """Turns histograms into the sparse graph that `TSNE`, `DBSCAN` and others take with metric="precomputed".

    Parameters
    ----------
    mode : {"distance", "connectivity"}, default="distance"
        Whether the graph holds distances or ones. A row that was fitted is its own nearest neighbour, so with
        distances each row gets `n_neighbors` + 1 entries, as in scikit-learn.

    The other parameters and the attributes are those of `NearestNeighbors`.
    """

    __module__ = "vantageknn"

    def __init__(
        self,
        *,
        mode: Mode = "distance",
        n_neighbors: int = 5,
        metric: str = "kl",
        side: str = "left",
        recall: float = 1.0,
        n_jobs: int | None = 1,
        floor: float = 1e-9,
        pseudocount: float = 0.0,
        pruner: str = "auto",
        bucket_size: int | None = None,
        seed: int = 0,
    ) -> None:
        super().__init__(
            n_neighbors,
            metric=metric,
            side=side,
            recall=recall,
            n_jobs=n_jobs,
            floor=floor,
            pseudocount=pseudocount,
            pruner=pruner,
            bucket_size=bucket_size,
            seed=seed,
        )
        self.mode = mode

    def transform(self, X: Rows) -> Any:
        """The graph from these rows to the fitted ones."""
        return self.kneighbors_graph(X, self.n_neighbors + (self.mode == "distance"), self.mode)

    def fit_transform(self, X: Rows, y: object = None) -> Any:
        """Indexes the rows and returns their graph. If either step fails, an earlier fit goes on answering."""
        draft = copy.copy(self)
        graph = draft.fit(X, y).transform(X)
        self.__dict__ = draft.__dict__
        return graph

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.transformer_tags.preserves_dtype = ["float64"]
        return tags

    @property
    def _n_features_out(self) -> int:
        return self.n_samples_fit_

    def _check_parameters(self, names: Iterable[str] = KINDS) -> None:
        super()._check_parameters(names)
        _check_mode(self.mode)


def _columns(rows: Rows) -> list[str]:
    """The labels of a DataFrame's columns. An Arrow table has its values under `columns`, and its labels apart."""
    # The class is asked, since a pandas frame has each of its columns as an attribute.
    labels = rows.column_names if hasattr(type(rows), "column_names") else getattr(rows, "columns", ())
    return [str(label) for label in labels]


def _check_mode(mode: object) -> None:
    if mode not in ("connectivity", "distance"):
        raise VantageError(f"`mode` must be connectivity or distance, not {mode!r}")
