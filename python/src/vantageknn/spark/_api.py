"""The entry point, and indexes."""

import json
import os
from collections.abc import Callable
from datetime import timedelta
from typing import Any, Unpack

from pyspark.sql import SparkSession, types

from vantageknn.spark._bridge import Closeable, Wrapper, hadoop_settings, java_class, refusals
from vantageknn.spark._options import (
    AppendOptions,
    Data,
    IndexOptions,
    InputOptions,
    Location,
    QueryOptions,
    SearchOptions,
    plain,
    to_input,
    with_options,
)
from vantageknn.spark._results import (
    CleanResult,
    Described,
    EvaluationResult,
    GenerateResult,
    IndexInfo,
    InputInfo,
    JobReport,
    KnnResult,
    ProfileResult,
    TuneResult,
)


class Searchable(Wrapper):
    def self_join(self, **options: Unpack[SearchOptions]) -> KnnResult:
        """Finds each row's neighbours other than itself: the k-NN graph.

        The `SearchOptions` are k, max_distance, groups, recall, alphas and seed.
        """
        return self._run(with_options(self._spark, self._call("selfJoin"), options, SearchOptions))

    def _search(self, method: str, queries: Data, options: QueryOptions) -> KnnResult:
        search = self._call(method, to_input(self._spark, queries, options, QueryOptions))
        return self._run(with_options(self._spark, search, options, QueryOptions))

    def _run(self, search: Any) -> KnnResult:
        with refusals():
            return KnnResult(self._spark, search.run())


class SparkIndex(Searchable, Described, Closeable):
    """An index on the cluster. Its shards stay in Spark's cache until it is closed; results outlive it."""

    def query(self, queries: Data, **options: Unpack[QueryOptions]) -> KnnResult:
        """Finds the neighbours of each row of a DataFrame or of files, now.

        It takes the `SearchOptions`, such as k, max_distance and recall, and the queries' `InputOptions`.
        """
        return self._search("query", queries, options)

    def save(self, path: Location, *, overwrite: bool = False) -> None:
        """Writes the index to a folder on any Hadoop file system."""
        self._call("save", os.fspath(path), bool(overwrite))

    @property
    def id_type(self) -> types.DataType:
        """The type of the neighbours' ids."""
        field = {"name": "id", "type": json.loads(self._call("idType").json()), "nullable": False, "metadata": {}}
        return types.StructField.fromJson(field).dataType


class IndexBuilder(Searchable):
    """Data, a distance and options, from `Vantage.index`. Nothing is read until a method is called."""

    def join(self, queries: Data, **options: Unpack[QueryOptions]) -> KnnResult:
        """Finds the nearest rows of the data for each query, now, and keeps no index.

        It takes the `SearchOptions`, such as k, max_distance and recall, and the queries' `InputOptions`.
        """
        return self._search("join", queries, options)

    def build(self) -> SparkIndex:
        """Builds the index in Spark's cache."""
        return SparkIndex(self._spark, self._call("build"))

    def save(self, path: Location, *, overwrite: bool = False) -> JobReport:
        """Builds the index into a folder. One that it overwrites answers until the new one is whole."""
        return JobReport(self._spark, self._call("save", os.fspath(path), bool(overwrite)))

    def profile(self) -> ProfileResult:
        """Measures how far the distance is from a metric, on a sample of the data."""
        return ProfileResult(self._spark, self._call("profile"))

    def tune(self) -> TuneResult:
        """Learns the pruner's parameters for the recall, which here is 0.95 by default."""
        return TuneResult(self._spark, self._call("tune"))

    def evaluate(self, queries: Data | None = None, **options: Unpack[InputOptions]) -> EvaluationResult:
        """Compares all pruners, on a sample of the queries or else on rows that it holds out."""
        if queries is None and options:
            raise TypeError(f"{', '.join(options)} would describe the queries, and there are none")
        given = [] if queries is None else [to_input(self._spark, queries, options)]
        return EvaluationResult(self._spark, self._call("evaluate", *given))


class Vantage(Wrapper):
    """The entry point. It works in your session, and raises `VantageError` for a wrong call or bad input.

    Wherever it takes data, that is a DataFrame, or the path of a file, a folder or a glob on any Hadoop file system.
    `on_stage` is told each stage's name as the stage begins.
    """

    def __init__(self, spark: SparkSession, *, on_stage: Callable[[str], object] | None = None) -> None:
        super().__init__(spark, java_class(spark, "spark.Vantage").on(spark._jsparkSession))
        if on_stage is not None:
            # A Spark Connect client has no such module.
            from pyspark.java_gateway import ensure_callback_server_started

            ensure_callback_server_started(spark.sparkContext._gateway)  # type: ignore[no-untyped-call]
            self._java = self._call("onStage", _Listener(on_stage))

    def index(self, data: Data, distance: str, **options: Unpack[IndexOptions]) -> IndexBuilder:
        """Begins an index, a k-NN join or a self-join under a distance such as "kl", "js" or "hellinger".

        It takes the `IndexOptions`, such as side, pseudocount and recall, and the data's `InputOptions`, such as
        id_column, vector_column and skip_bad_rows.
        """
        rows = to_input(self._spark, data, options, IndexOptions)
        builder = self._call("index", rows, plain("distance", distance, str))
        return IndexBuilder(self._spark, with_options(self._spark, builder, options, IndexOptions))

    def load(self, path: Location) -> SparkIndex:
        """Opens the newest version of a saved index. Later changes to the folder do not affect it."""
        return SparkIndex(self._spark, self._call("load", os.fspath(path)))

    def append(self, path: Location, data: Data, **options: Unpack[AppendOptions]) -> JobReport:
        """Adds rows to a saved index, all or none. Ids that it has are refused, but a whole repeat changes nothing.

        With `delete_ids` it deletes rows in the same commit.
        """
        return self._add("append", path, data, options)

    def replace(self, path: Location, data: Data, **options: Unpack[AppendOptions]) -> JobReport:
        """Appends rows that have ids. One whose id is in the index takes the place of that row."""
        return self._add("replace", path, data, options)

    def delete(self, path: Location, ids: Data, **options: Unpack[InputOptions]) -> JobReport:
        """Removes the rows with these ids: a table of one column, or text with one a line. Unknown ids are counted."""
        return JobReport(self._spark, self._call("delete", os.fspath(path), to_input(self._spark, ids, options)))

    def compact(self, path: Location) -> JobReport:
        """Folds all changes into the shards. After it and `clean`, no file holds a deleted row."""
        return JobReport(self._spark, self._call("compact", os.fspath(path)))

    def clean(self, path: Location, *, older_than: timedelta = timedelta(hours=24)) -> CleanResult:
        """Removes the files that a saved index no longer needs, but for those that a younger job may be using."""
        assert self._spark._jvm is not None
        age = self._spark._jvm.java.time.Duration.ofMillis(older_than // timedelta(milliseconds=1))
        return CleanResult(self._spark, self._call("clean", os.fspath(path), age, hadoop_settings(self._spark)))

    def info(self, path: Location, *, verify: bool = False) -> IndexInfo:
        """Describes a saved index. With `verify` the driver reads every file and checks its checksum."""
        return IndexInfo(self._spark, self._call("info", os.fspath(path), bool(verify), hadoop_settings(self._spark)))

    def describe(self, data: Data, **options: Unpack[InputOptions]) -> InputInfo:
        """Reads and checks an input, and says how it is understood. It searches nothing."""
        return InputInfo(self._spark, self._call("describe", to_input(self._spark, data, options)))

    def generate(self, rows: int, dim: int, *, seed: int = 0) -> GenerateResult:
        """Draws rows uniformly from the simplex. Row i depends only on i and the seed."""
        numbers = (plain("rows", rows, int), plain("dim", dim, int), plain("seed", seed, int))
        return GenerateResult(self._spark, self._call("generate", *numbers))

    def _add(self, method: str, path: Location, data: Data, options: AppendOptions) -> JobReport:
        inputs = [to_input(self._spark, data, options, AppendOptions)]
        if (ids := options.get("delete_ids")) is not None:
            reading = {
                "format": options.get("delete_format"),
                "id_column": options.get("delete_id_column"),
                "skip_bad_rows": options.get("skip_bad_rows"),
            }
            inputs.append(to_input(self._spark, ids, reading))
        return JobReport(self._spark, self._call(method, os.fspath(path), *inputs))


class _Listener:
    def __init__(self, on_stage: Callable[[str], object]) -> None:
        self._on_stage = on_stage

    def accept(self, stage: str) -> None:
        self._on_stage(stage)

    class Java:
        implements = ("java.util.function.Consumer",)
