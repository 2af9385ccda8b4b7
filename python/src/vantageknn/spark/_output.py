"""Writing results as the command line does."""

import os
from collections.abc import Iterable
from typing import Any, Self

from pyspark.sql import SparkSession

from vantageknn.spark._bridge import Closeable, hadoop_settings, java_class, refusals
from vantageknn.spark._options import Location
from vantageknn.spark._results import EvaluationResult, GenerateResult, JobReport, KnnResult


class Output(Closeable):
    """A place for a result. Opening it checks, before any work, that it can be written.

    What is written appears at `commit`; until then an earlier output stands. Use it in a `with` block, which discards
    what was not committed. `inputs` are paths that the job uses, which the output must neither be nor hold.
    """

    @classmethod
    def file(
        cls, spark: SparkSession, path: Location, *, overwrite: bool = False, inputs: Iterable[Location] = ()
    ) -> Self:
        """Opens one file on any Hadoop file system. Tables go into it as CSV."""
        return cls._open(spark, "file", path, bool(overwrite), inputs)

    @classmethod
    def folder(
        cls, spark: SparkSession, path: Location, *, overwrite: bool = False, inputs: Iterable[Location] = ()
    ) -> Self:
        """Opens a folder. Tables go into it as Parquet."""
        return cls._open(spark, "folder", path, bool(overwrite), inputs)

    @classmethod
    def side_file(
        cls, spark: SparkSession, path: Location, *, outputs: Iterable[Location] = (), inputs: Iterable[Location] = ()
    ) -> Self:
        """Opens a file that accompanies other outputs, such as a report. It replaces an earlier file."""
        return cls._open(spark, "sideFile", path, _paths(outputs), inputs)

    @classmethod
    def bad_rows(
        cls, spark: SparkSession, path: Location, *, overwrite: bool = False, others: Iterable[Location] = ()
    ) -> Self:
        """Opens x.csv or a Parquet folder for `write_bad_rows`. It replaces an earlier list of bad rows.

        `others` are paths that the job reads or writes, which it must not be, hold or lie within.
        """
        return cls._open(spark, "badRows", path, bool(overwrite), others)

    @classmethod
    def stream(cls, spark: SparkSession) -> Self:
        """Prints tables at once, as CSV, on the standard output of the driver's JVM."""
        outputs = java_class(spark, "spark.Output")
        assert spark._jvm is not None
        return cls(spark, outputs.stream(spark._jvm.java.lang.System.out))

    def write(
        self, result: KnnResult | GenerateResult | EvaluationResult | str, *, escape_formulas: bool = False
    ) -> None:
        """Writes neighbours, histograms, an evaluation's table and page, or text.

        With `escape_formulas`, an id in CSV that a spreadsheet would run gets an apostrophe.
        """
        if isinstance(result, KnnResult):
            self._call("write", result._java, bool(escape_formulas))
        elif isinstance(result, (GenerateResult, EvaluationResult, str)):
            self._call("write", result if isinstance(result, str) else result._java)
        else:
            raise TypeError(f"expected a job's result or text, not {type(result).__name__}")

    def write_bad_rows(self, report: JobReport, *, escape_formulas: bool = True) -> None:
        """Writes the id, place and reason of every row that a job skipped."""
        self._call("writeBadRows", report._java, bool(escape_formulas))

    def commit(self) -> None:
        """Puts what was written in its place."""
        self._call("commit")

    @classmethod
    def _open(cls, spark: SparkSession, method: str, path: Location, second: Any, inputs: Iterable[Location]) -> Self:
        opener = getattr(java_class(spark, "spark.Output"), method)
        with refusals():
            return cls(spark, opener(os.fspath(path), second, _paths(inputs), hadoop_settings(spark)))


def _paths(paths: Iterable[Location]) -> list[str]:
    # A lone string would otherwise be taken letter by letter, and protect nothing.
    return [paths] if isinstance(paths, str) else [os.fspath(path) for path in paths]
