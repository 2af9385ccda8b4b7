"""Core's index as a Python object that can be pickled."""

import multiprocessing
import os
import tempfile
from collections.abc import Callable
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any, NoReturn, Self

import numpy as np
from numpy.typing import NDArray

from vantageknn._arrays import Distances, Indices, from_java, to_java
from vantageknn._errors import VantageError
from vantageknn._fork import is_forked
from vantageknn._jvm import call, java, java_path
from vantageknn._spelling import constant, distance_name

# An index folder and the sizes of its files. They never change, so any change to the index shows in these.
Folder = tuple[Path, dict[Path, int]]

ID_TYPES: dict[str, Callable[[str], object]] = {
    "str": str,  # A JVM that was started with convertStrings=True returns Python's strings.
    "java.lang.String": str,
    "java.lang.Float": float,
    "java.lang.Double": float,
    "java.math.BigDecimal": Decimal,
    "java.time.LocalDate": date.fromisoformat,
    "java.time.LocalDateTime": datetime.fromisoformat,
    "java.time.Instant": datetime.fromisoformat,
}


class Index:
    """A `KnnIndex`. Like it, this never changes and is safe to share between threads."""

    def __init__(self, index: Any, folder: Folder | None = None) -> None:
        self._index = index
        self._folder = folder
        self._latest: tuple[int, Any] = (0, None)
        self.size = int(index.size())
        self.dim = int(index.dim())

    @classmethod
    def build(cls, rows: Any, options: dict[str, Any], threads: int) -> Self:
        def work() -> Any:
            builder = (
                java("org.vantageknn.KnnIndex")
                .builder(java("org.vantageknn.Distance").named(options["metric"]))
                .side(constant("side", options["side"], java("org.vantageknn.Side").values()))
                .pruner(constant("pruner", options["pruner"], java("org.vantageknn.Pruner").values()))
                .floor(float(options["floor"]))
                .pseudocount(float(options["pseudocount"]))
                .seed(int(options["seed"]))
                .threads(threads)
            )
            if options["bucket_size"] is not None:
                builder.bucketSize(int(options["bucket_size"]))
            return builder.build(to_java(rows))

        return cls(call(work))

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        if "://" in os.fspath(path):
            raise VantageError(f"{path} is not a local path; copy the index here, or search it with vantageknn.spark")
        place = Path(path).absolute()
        folder = _listing(place) if place.is_dir() else None
        return call(lambda: cls(java("org.vantageknn.KnnIndex").load(java_path(place)), folder))

    def save(self, path: str | os.PathLike[str]) -> None:
        call(lambda: self._index.save(java_path(Path(path).absolute())))

    def options(self) -> dict[str, Any]:
        """What defines its distances, as the estimators name it."""

        def work() -> dict[str, Any]:
            space = self._index.space()
            return {
                "metric": distance_name(space.distance()),
                "side": str(self._index.side().name()).lower(),
                "floor": float(space.floor()),
                "pseudocount": float(space.pseudocount()),
            }

        return call(work)

    def bin_names(self) -> list[str]:
        return call(lambda: [str(name) for name in self._index.binNames().toArray()])

    def ids(self, positions: NDArray[np.integer[Any]]) -> NDArray[Any]:
        distinct, inverse = np.unique(positions, return_inverse=True)

        def work() -> NDArray[Any]:
            kind = ID_TYPES.get(type(self._index.id(0)).__name__) if self.size else None
            ids = [(kind or int)(str(self._index.id(position))) for position in distinct.tolist()]
            return np.array(ids, object if kind else np.int64)

        return call(work)[inverse].reshape(positions.shape)

    def search(self, queries: Any, k: int, recall: float, threads: int) -> tuple[Distances, Indices]:
        """With None for the queries, each row's neighbours other than itself."""

        def work() -> tuple[Distances, Indices]:
            # A searcher keeps its working memory between calls.
            latest_k, searcher = self._latest
            if latest_k != k:
                searcher = self._index.searcher(k)
                self._latest = (k, searcher)
            searcher = searcher.recall(recall).threads(threads)
            return from_java(searcher.selfJoin() if queries is None else searcher.search(to_java(queries)), k)

        return call(work)

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return self

    def __reduce__(self) -> tuple[Callable[[Any], object], tuple[object]]:
        # Pickles name these two functions, so they keep their names and their module.
        if self._folder is not None:
            return _from_folder, (self._folder,)
        with tempfile.TemporaryDirectory() as scratch:
            self.save(Path(scratch, "index"))
            return _from_bytes, (Path(scratch, "index").read_bytes(),)


@cache
def refuses_negatives(metric: str) -> bool:
    """Whether a distance is over histograms only. False for a name that is no distance."""

    def measure(row: list[float]) -> None:
        rows = to_java(np.array([row]))
        java("org.vantageknn.Space")(java("org.vantageknn.Distance").named(metric)).between(rows, rows)

    try:
        call(lambda: measure([2.0, -1.0]))
    except VantageError as error:
        return is_about_negatives(error)
    return False


def is_about_negatives(error: VantageError) -> bool:
    return " is negative (" in str(error)


class _Unopened:
    """Stands in for an index that a pool's worker could not unpickle, and raises that error when it is used.

    A worker unpickles a task before it starts to catch errors. If that raised, the worker would die, and its caller
    would wait for ever.
    """

    def __init__(self, error: Exception) -> None:
        self._error = error

    def __getattr__(self, name: str) -> NoReturn:
        raise AttributeError(name) if name.startswith("_") else self._error

    def __reduce__(self) -> NoReturn:
        raise self._error


def _unpickled(load: Callable[[], Index]) -> Index | _Unopened:
    try:
        return load()
    except (VantageError, OSError, MemoryError) as error:
        in_worker = is_forked() or multiprocessing.parent_process() is not None
        if not in_worker or isinstance(error, TimeoutError):
            raise
        return _Unopened(error)


def _from_bytes(content: bytes) -> Index | _Unopened:
    def load() -> Index:
        with tempfile.TemporaryDirectory() as scratch:
            Path(scratch, "index").write_bytes(content)
            return Index.load(Path(scratch, "index"))

    return _unpickled(load)


def _from_folder(folder: Folder) -> Index | _Unopened:
    def load() -> Index:
        index = Index.load(folder[0])
        if _listing(folder[0]) != folder:
            raise VantageError(f"the index in {folder[0]} has changed since it was pickled; open it again with `load`")
        return index

    return _unpickled(load)


def _listing(folder: Path) -> Folder:
    return folder, {file: file.stat().st_size for file in folder.rglob("*") if file.is_file()}
