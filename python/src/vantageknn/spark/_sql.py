"""The SQL functions, for DataFrames."""

from pyspark.sql import Column, functions


def vantage_distance(
    distance: str, x: Column | str, y: Column | str, *, floor: float = 1e-9, pseudocount: float = 0.0
) -> Column:
    """d(x, y) for two columns of arrays, ML vectors or maps, or NULL where either is NULL.

    As the ranking of `DataFrame.nearestByJoin` it runs on an index. It also works over Spark Connect.
    """
    return _call("vantage_distance", distance, x, y, floor, pseudocount)


def try_vantage_distance(
    distance: str, x: Column | str, y: Column | str, *, floor: float = 1e-9, pseudocount: float = 0.0
) -> Column:
    """The same as `vantage_distance`, but NULL where that would refuse a row."""
    return _call("try_vantage_distance", distance, x, y, floor, pseudocount)


def _call(function: str, distance: str, x: Column | str, y: Column | str, floor: float, pseudocount: float) -> Column:
    constants = (functions.lit(float(floor)), functions.lit(float(pseudocount)))
    return functions.call_function(function, functions.lit(distance), x, y, *constants)
