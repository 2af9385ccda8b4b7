"""The keyword arguments. Each is the Java option of the same name, whose default holds unless it is given."""

import os
import re
from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any, Literal, TypedDict, get_args, get_origin, get_type_hints

import numpy as np
from pyspark.sql import DataFrame, SparkSession

from vantageknn._spelling import constant
from vantageknn.spark._bridge import java_class, refusals

Location = str | os.PathLike[str]
Data = DataFrame | Location
Pruner = Literal["auto", "metric", "linear", "hybrid", "trigen0", "trigen1"]
Groups = Literal["all", "same", "other"]


class InputOptions(TypedDict, total=False):
    """How a DataFrame or files are read. What is not given is detected, where that is unambiguous.

    format: the files' format, such as "csv:no-header".
    id_column: the column of ids, or "none" to number the rows.
    vector_column: the column of arrays, vectors or maps, or the columns of bins, as in "topic_*".
    group_column: the column of each row's group.
    bin_column: in a long table, which has a line an (id, bin, value), the column that names the bin.
    value_column: in a long table, the column of values.
    dim: the number of bins, which a sparse format may not show.
    skip_bad_rows: whether bad rows are left out and reported. By default the first one stops the job.
    """

    format: str
    id_column: str
    vector_column: str
    group_column: str
    bin_column: str
    value_column: str
    dim: int
    skip_bad_rows: bool


class IndexOptions(InputOptions, total=False):
    """How an index is built, and the `InputOptions` of its data.

    side: "left" (the default) ranks by d(data, query), and "right" by d(query, data).
    floor: the least value of a bin, for distances that are infinite at zero; 1e-9.
    pseudocount: what is added to every bin of rows and queries, before anything else; 0.
    groups: whose rows a query gets unless it asks otherwise: those of its "same" group, of "other" ones, or "all".
    recall: what queries get unless they ask otherwise; 1, or 0.95 for a named pruner.
    tune_for_k: the number of neighbours to tune for; 10.
    pruner: one of the paper's pruners; "auto".
    alphas: the linear or hybrid pruner's (left, right), in place of a recall.
    trigen_accuracy: the share of triplets that TriGen makes metric, in place of a recall.
    trigen_sample: the (rows, triplets) that TriGen samples; (5000, 10000).
    params: the path of a file with what `tune` learned.
    shards: the number of shards; by default it suits the data and the executors' memory.
    bucket_size: the most rows in a leaf of a tree.
    seed: the seed of all random choices; 0.
    sample_rows: the most rows that `evaluate` indexes on the driver.
    """

    side: Literal["left", "right"]
    floor: float
    pseudocount: float
    groups: Groups
    recall: float
    tune_for_k: int
    pruner: Pruner
    alphas: tuple[float, float]
    trigen_accuracy: float
    trigen_sample: tuple[int, int]
    params: Location
    shards: int
    bucket_size: int
    seed: int
    sample_rows: int


class SearchOptions(TypedDict, total=False):
    """What a search asks for.

    k: the number of neighbours; 10.
    max_distance: leaves out neighbours farther than this. A query still gets at most k.
    exclude_self: whether a query never gets the indexed row that has its own id. Neither side's ids may be positions.
    groups: whether neighbours are of the query's "same" group, of "other" ones, or of "all".
    recall: the share of the true neighbours to find, which the job checks on a sample of the queries; the index's.
    alphas: the linear or hybrid pruner's (left, right), in place of a recall.
    seed: the seed that samples the queries for that check; the index's.
    """

    k: int
    max_distance: float
    exclude_self: bool
    groups: Groups
    recall: float
    alphas: tuple[float, float]
    seed: int


class QueryOptions(SearchOptions, InputOptions, total=False):
    """The `SearchOptions`, and the `InputOptions` of the queries."""


class AppendOptions(InputOptions, total=False):
    """What is deleted in the same commit, and the `InputOptions` of the new rows.

    delete_ids: a list of ids, as `Vantage.delete` takes. An id that is both added and listed is deleted.
    delete_format: the list's format.
    delete_id_column: the list's column of ids.
    """

    delete_ids: Data
    delete_format: str
    delete_id_column: str


def to_input(spark: SparkSession, data: Data, options: Mapping[str, object], allowed: type = InputOptions) -> Any:
    """A Java `Input`. Of the options, which must all be among the allowed ones, it takes those for reading."""
    check_names(options, allowed)
    inputs = java_class(spark, "spark.Input")
    with refusals():
        if isinstance(data, DataFrame):
            java_class(data.sparkSession, "spark.Input")
            java = inputs.of(data._jdf)
        elif isinstance(data, (str, os.PathLike)):
            java = inputs.files(os.fspath(data))
        else:
            raise TypeError(
                f"expected a Spark DataFrame or a path, not {type(data).__module__}.{type(data).__name__};"
                " spark.createDataFrame makes one of a pandas DataFrame"
            )
    reading = {name: value for name, value in options.items() if name in InputOptions.__annotations__}
    return _apply(spark, java, reading, InputOptions)


def with_options(spark: SparkSession, java: Any, options: Mapping[str, object], allowed: type) -> Any:
    """Gives a Java builder the options that are not for reading."""
    check_names(options, allowed)
    others = {name: value for name, value in options.items() if name not in InputOptions.__annotations__}
    return _apply(spark, java, others, allowed)


def check_names(options: Mapping[str, object], allowed: type) -> None:
    for name in options.keys() - allowed.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {name!r}; the options are {', '.join(allowed.__annotations__)}")


def _apply(spark: SparkSession, java: Any, options: Mapping[str, object], allowed: type) -> Any:
    kinds = get_type_hints(allowed)
    for name, value in options.items():
        if value is None:
            continue
        kind = kinds[name]
        if get_origin(kind) is Literal:
            arguments = [constant(name, value, java_class(spark, name.title()).values())]
        elif get_origin(kind) is tuple:
            if not isinstance(value, (tuple, list)) or len(value) != 2:
                raise TypeError(f"`{name}` must be a pair, not {value!r}")
            arguments = [plain(name, each, get_args(kind)[0]) for each in value]
        else:
            arguments = [plain(name, value, kind)]
        with refusals():
            java = getattr(java, re.sub("_(.)", lambda letter: letter[1].upper(), name))(*arguments)
    return java


def plain(name: str, value: object, kind: object) -> object:
    """The value as a type that Py4J can send. Py4J would answer a wrong one with a trace."""
    if kind is bool and isinstance(value, (bool, np.bool_)):
        return bool(value)
    if kind is int and isinstance(value, Integral) and not isinstance(value, bool):
        if abs(int(value)) >= 2 ** (63 if name in ("seed", "rows") else 31):
            raise OverflowError(f"`{name}` is far too large: {value}")
        return int(value)
    if kind is float and isinstance(value, Real):
        return float(value)
    if kind in (str, Location) and isinstance(value, (str, os.PathLike)):
        return os.fspath(value)
    raise TypeError(f"`{name}` must be {getattr(kind, '__name__', 'a path')}, not {value!r}")
