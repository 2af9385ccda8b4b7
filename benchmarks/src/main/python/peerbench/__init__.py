"""Runs Vantage core beside Faiss and hnswlib, and checks everyone's recall."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]
Doubles = NDArray[np.float64]
Positions = NDArray[np.int64]

K = 10


class BenchmarkError(Exception):
    """A wrong call, bad input or a failed engine, to be shown without a traceback."""
