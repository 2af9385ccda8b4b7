"""k-nearest-neighbour search over histograms, under KL, Hellinger, Jensen-Shannon and other distances.

`NearestNeighbors` and `KNeighborsTransformer` keep scikit-learn's contracts and need no Spark. `vantageknn.spark` has
the same search for PySpark.
"""

from typing import TYPE_CHECKING

# It must see any fork, so it is imported before the libraries that load slowly.
from vantageknn import _fork  # noqa: F401
from vantageknn._errors import VantageError

__all__ = ["KNeighborsTransformer", "NearestNeighbors", "VantageError"]

if TYPE_CHECKING:
    from vantageknn._neighbors import KNeighborsTransformer, NearestNeighbors
else:
    # scikit-learn takes a second to import, and neither PySpark's users nor the command need it.
    def __getattr__(name: str) -> type:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from vantageknn import _neighbors

        return getattr(_neighbors, name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
