"""What jobs return."""

import json
from typing import Any

from pyspark.sql import DataFrame

from vantageknn._spelling import constant, distance_name, respell
from vantageknn.spark._bridge import Wrapper, java_class
from vantageknn.spark._options import Pruner


class Printable(Wrapper):
    def __repr__(self) -> str:
        return respell(self._call("toString"))


class JobReport(Printable):
    """What a job did. Printing it gives a summary of a few lines."""

    @property
    def rows(self) -> int:
        """The number of rows in the index."""
        return int(self._call("rows"))

    @property
    def queries(self) -> int:
        """The number of queries that were answered."""
        return int(self._call("queries"))

    @property
    def skipped_rows(self) -> int:
        """How many bad rows were left out, of the data and the queries together."""
        return int(self._call("skippedRows"))

    @property
    def bad_rows(self) -> DataFrame:
        """All of those rows, in the text columns id, place and reason."""
        return DataFrame(self._call("badRows"), self._spark)

    @property
    def appended_rows(self) -> int:
        """How many rows with new ids were added."""
        return int(self._call("appendedRows"))

    @property
    def replaced_rows(self) -> int:
        """How many rows took the place of one with their id."""
        return int(self._call("replacedRows"))

    @property
    def deleted_rows(self) -> int:
        """How many rows were removed."""
        return int(self._call("deletedRows"))

    @property
    def unknown_ids(self) -> int:
        """How many of the ids to delete the index did not have."""
        return int(self._call("unknownIds"))

    @property
    def shards(self) -> int:
        """The number of shards in the index."""
        return int(self._call("shards"))

    @property
    def pruner(self) -> str:
        """How a search pruned: exact, boxes or a named pruner. Other jobs give the index's."""
        return str(self._call("pruner"))

    @property
    def recall_target(self) -> float | None:
        """The recall that was aimed at; None where the pruner's parameters were given."""
        return self._optional("recallTarget")

    @property
    def recall_measured(self) -> float | None:
        """A search's recall on a sample of its queries, or 1 if it was exact."""
        return self._optional("recallMeasured")

    @property
    def evaluations_per_query(self) -> float:
        """How many rows, pivots and boxes a query was compared with, on average."""
        return float(self._call("evaluationsPerQuery"))

    @property
    def shards_per_query(self) -> float:
        """How many shards a query searched, on average."""
        return float(self._call("shardsPerQuery"))

    @property
    def seconds(self) -> dict[str, float]:
        """The time of each stage, in the order in which they ran."""
        return dict(self._call("seconds"))

    def to_json(self) -> str:
        """All the figures, as the command line's report has them."""
        return str(self._call("toJson"))

    def to_dict(self) -> dict[str, Any]:
        """The same, parsed."""
        return dict(json.loads(self.to_json()))


class Result(Wrapper):
    @property
    def report(self) -> JobReport:
        """What the job did."""
        return JobReport(self._spark, self._call("report"))


class KnnResult(Result):
    """The neighbours that a search found. They lie in Spark's shuffle files, so it needs no closing."""

    @property
    def neighbors(self) -> DataFrame:
        """One row a neighbour: query_id, rank, neighbor_id and distance. Rank counts from 1."""
        return DataFrame(self._call("neighbors"), self._spark)

    def queries_with_neighbors(self, column: str = "neighbors") -> DataFrame:
        """The queries' own DataFrame with one more column: an array of (neighbor_id, distance), nearest first.

        It is NULL for a query that was skipped as bad. The queries need no id, and may repeat one.
        """
        return DataFrame(self._call("queriesWithNeighbors", column), self._spark)


class Described(Printable):
    """What an open index and a saved one both tell."""

    @property
    def rows(self) -> int:
        """The number of rows."""
        return int(self._call("rows"))

    @property
    def dim(self) -> int:
        """The number of bins in a row."""
        return int(self._call("dim"))

    @property
    def shards(self) -> int:
        """The number of shards."""
        return int(self._call("shards"))

    @property
    def distance(self) -> str:
        """The name of the distance."""
        return distance_name(self._call("distance"))

    @property
    def side(self) -> str:
        """Which argument of the distance the rows take: left or right."""
        return str(self._call("side").name()).lower()

    @property
    def pruner(self) -> str:
        """The pruner that the index was built for."""
        return str(self._call("pruner").name()).lower()


class IndexInfo(Described, Result):
    """A saved index, as its manifest describes it."""

    @property
    def generation(self) -> int:
        """A number that grows with each change to the index."""
        return int(self._call("generation"))

    @property
    def bytes(self) -> int:
        """The size of the files that are in use."""
        return int(self._call("bytes"))


class InputInfo(Printable, Result):
    """How an input is understood. Printing it also shows the first rows."""

    @property
    def format(self) -> str:
        """The format that was given or detected."""
        return str(self._call("format"))

    @property
    def rows(self) -> int:
        """The number of rows."""
        return int(self._call("rows"))

    @property
    def dim(self) -> int:
        """The number of bins in a row."""
        return int(self._call("dim"))

    @property
    def id_column(self) -> str | None:
        """The column of ids, or None where rows are numbered."""
        name = self._call("idColumn")
        return str(name.get()) if name.isPresent() else None

    @property
    def bin_names(self) -> list[str]:
        """The bins' names, if they have any."""
        return self._texts("binNames")

    @property
    def columns_left_out(self) -> list[str]:
        """The columns that are neither the id nor bins."""
        return self._texts("columnsLeftOut")

    @property
    def notes(self) -> list[str]:
        """What was assumed or changed in reading it."""
        return [respell(note) for note in self._texts("notes")]


class CleanResult(Result):
    """What was removed from an index's folder."""

    @property
    def removed(self) -> list[str]:
        """The names of the files."""
        return self._texts("removed")


class GenerateResult(Result):
    """Random histograms, which Spark draws whenever they are used."""

    @property
    def histograms(self) -> DataFrame:
        """The columns id and histogram."""
        return DataFrame(self._call("histograms"), self._spark)


class ProfileResult(Printable, Result):
    """How far a distance is from a metric, on random triplets of rows. Printing it says what that means."""

    @property
    def triangle_violations(self) -> float:
        """The share of triplets that break the triangle inequality."""
        return float(self._call("triangleViolations"))

    @property
    def triangle_violations_of_root(self) -> float:
        """That share for the square root of the distance."""
        return float(self._call("triangleViolationsOfRoot"))

    @property
    def asymmetry(self) -> float:
        """The mean of |d(x, y) - d(y, x)| / (d(x, y) + d(y, x))."""
        return float(self._call("asymmetry"))

    @property
    def intrinsic_dimensionality(self) -> float:
        """The distances' squared mean over twice their variance. The higher it is, the less a pruner can skip."""
        return float(self._call("intrinsicDimensionality"))

    def to_json(self) -> str:
        """All the figures."""
        return str(self._call("toJson"))


class TuneResult(Result):
    """A pruner's learned parameters."""

    def to_json(self) -> str:
        """The text of a parameter file, for the option `params`."""
        return str(self._call("toJson"))


class EvaluationResult(Result):
    """All pruners compared on one data set: recall against time."""

    @property
    def recommendation(self) -> str:
        """The fastest way to the recall target, and the reason."""
        return str(self._call("recommendation"))

    def micros_per_query(self, pruner: Pruner, recall: float) -> float | None:
        """The time a query of a pruner's fastest setting that reached a recall, if one did."""
        chosen = constant("pruner", pruner, java_class(self._spark, "Pruner").values())
        return self._optional("microsPerQuery", chosen, float(recall))

    def to_csv(self) -> str:
        """Every measurement, one a line."""
        return str(self._call("toCsv"))

    def to_html(self) -> str:
        """A page with plots, which needs no other file."""
        return str(self._call("toHtml"))
