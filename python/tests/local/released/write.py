"""Writes pickled estimators and their answers into the working folder.

The folder 2bb895e was written by running this with that release installed. Never write its files again: they stand for
the pickles that users have. A new release gets a new folder. The index text-ids beside them is from that release's
`vantage build --distance kl`, on the rows Zürich (1, 9), 007 (5, 5) and 東京 (9, 1).
"""

import pickle

import numpy as np
import pandas as pd
import pyarrow
import scipy.sparse

from vantageknn import KNeighborsTransformer, NearestNeighbors

rng = np.random.default_rng(7)
dense = rng.integers(1, 99, (64, 6)).astype(float)
wide = rng.integers(1, 99, (64, 400)) * (rng.random((64, 400)) < 0.15).astype(float)
frame = pd.DataFrame(dense).add_prefix("topic")
OPTIONS = {"n_neighbors": 3, "side": "right", "seed": 5}

for name, kind in (("neighbors", NearestNeighbors), ("transformer", KNeighborsTransformer)):
    for form, metric, rows, given in (
        ("dense", "kl", dense, dense),
        ("sparse", "hellinger", wide, scipy.sparse.csr_array(wide)),
        ("pandas", "kl", dense, frame),
        ("arrow", "kl", dense, pyarrow.table(frame)),
    ):
        model = kind(metric=metric, **OPTIONS).fit(given[:60])
        with open(f"{name}-{form}.pickle", "wb") as file:
            pickle.dump(model, file)
        distances, indices = model.kneighbors(rows[60:])
        np.savez_compressed(
            f"{name}-{form}.npz", rows=rows[:60], queries=rows[60:], distances=distances, indices=indices
        )
