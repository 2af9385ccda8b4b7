"""Writes the files in this folder. Last run with pandas 3.1.2, pyarrow 26.0.1 and DuckDB 2.0.1.

Each but the last two holds the histograms (0.5, 0.25, 0.25) and (0, 0.75, 0.25).
"""

import datetime
import decimal
import shutil

import duckdb
import numpy
import pandas
import pyarrow
import pyarrow.parquet

ROWS = numpy.array([[0.5, 0.25, 0.25], [0, 0.75, 0.25]])
SEEN = pandas.to_datetime(["2026-01-05 03:00:00.123456789", "2026-01-06 00:00:00.000000001"])

frame = pandas.DataFrame({"id": ["a", "b"], "topics": list(ROWS)})
frame.assign(seen=SEEN, utc=SEEN.tz_localize("UTC"), at=datetime.time(3)).to_parquet("pandas-times.parquet")
frame.assign(seen=SEEN, utc=SEEN.tz_localize("UTC")).to_orc("pandas-times.orc")
frame.assign(topics=list(ROWS.astype("float16"))).to_parquet("pandas-float16-lists.parquet")
columns = pandas.DataFrame(ROWS.astype("float16"), columns=["x", "y", "z"])
columns.assign(id=["a", "b"], seen=SEEN).to_parquet("pandas-float16-columns.parquet")

pyarrow.parquet.write_table(
    pyarrow.table(
        {
            "events": pyarrow.array(
                [[{"at": SEEN[0]}], []], pyarrow.list_(pyarrow.struct([("at", pyarrow.timestamp("ns"))]))
            ),
            "id": ["a", "b"],
            "at": pyarrow.array([1, 2], pyarrow.time64("ns")),
            "price": pyarrow.array([decimal.Decimal(1), None], pyarrow.decimal256(50, 2)),
            "topics": pyarrow.FixedSizeListArray.from_arrays(ROWS.astype("float16").ravel(), 3),
        }
    ),
    "pyarrow-nested.parquet",
    row_group_size=1,
)

duckdb.sql(
    """
    COPY (SELECT *, TIME '03:00' AS "at", INTERVAL 1 DAY AS age, TIMESTAMP_NS '2026-01-05' AS seen
          FROM (VALUES ('a', UUID '00112233-4455-6677-8899-aabbccddeeff', [0.5, 0.25, 0.25]::FLOAT[]),
                       ('b', UUID 'ffeeddcc-bbaa-9988-7766-554433221100', [0, 0.75, 0.25]::FLOAT[])) t(id, token, topics))
    TO 'duckdb.parquet'
    """
)

for name in ["pandas-by-id", "duckdb-by-id", "duckdb-csv-by-id"]:
    shutil.rmtree(name, ignore_errors=True)
frame.to_parquet("pandas-by-id", partition_cols=["id"], basename_template="{i}.parquet")
for name, form in [("duckdb-by-id", "parquet"), ("duckdb-csv-by-id", "csv")]:
    duckdb.sql(f"COPY (SELECT id, topics FROM 'duckdb.parquet') TO '{name}' (FORMAT {form}, PARTITION_BY id)")

pyarrow.parquet.write_table(
    pyarrow.table({"id": ["a", "b"], "topics": list(ROWS)}),
    "pyarrow-byte-stream-split.parquet",
    use_dictionary=False,
    use_byte_stream_split=["topics.list.element"],
)

for name, rows, bins in [("many-long-rows", 2000, 30_000), ("one-huge-row", 1, 10**8)]:
    ones = pyarrow.ListArray.from_arrays(numpy.arange(rows + 1) * bins, numpy.ones(rows * bins))
    pyarrow.parquet.write_table(pyarrow.table({"ones": ones}), f"{name}.parquet")
