"""Vantage for PySpark. The work runs in Spark's JVMs, and rows never pass through Python.

>>> spark = configure(SparkSession.builder).getOrCreate()
>>> result = Vantage(spark).index(topics, "kl").join(fresh, k=10)
>>> result.neighbors.show()
"""

import importlib.util

if importlib.util.find_spec("pyspark") is None:
    raise ImportError("vantageknn.spark needs PySpark: run `pip install pyspark`.")

from vantageknn._errors import VantageError
from vantageknn.spark._api import IndexBuilder, SparkIndex, Vantage
from vantageknn.spark._options import AppendOptions, IndexOptions, InputOptions, QueryOptions, SearchOptions
from vantageknn.spark._output import Output
from vantageknn.spark._results import (
    CleanResult,
    EvaluationResult,
    GenerateResult,
    IndexInfo,
    InputInfo,
    JobReport,
    KnnResult,
    ProfileResult,
    TuneResult,
)
from vantageknn.spark._session import JAR, configure
from vantageknn.spark._sql import try_vantage_distance, vantage_distance

__all__ = [
    "JAR",
    "AppendOptions",
    "CleanResult",
    "EvaluationResult",
    "GenerateResult",
    "IndexBuilder",
    "IndexInfo",
    "IndexOptions",
    "InputInfo",
    "InputOptions",
    "JobReport",
    "KnnResult",
    "Output",
    "ProfileResult",
    "QueryOptions",
    "SearchOptions",
    "SparkIndex",
    "TuneResult",
    "Vantage",
    "VantageError",
    "configure",
    "try_vantage_distance",
    "vantage_distance",
]
