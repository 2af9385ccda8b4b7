#!/usr/bin/python3
"""Draws the README's plot from what benchmarks/peers printed: plot.py PEERS.md PLOT.svg"""

import sys
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

# Label, engine, how its setting begins, and colour.
SERIES: list[tuple[str, str, str, str]] = [
    ("Vantage, recall 0.95", "Vantage", "recall", "#56b4e9"),
    ("Vantage, exact", "Vantage", "exact", "#0072b2"),
    ("Faiss HNSW, recall 0.95", "Faiss HNSW", "", "#e69f00"),
    ("hnswlib-core, recall 0.95", "hnswlib-core", "", "#999999"),
]


def speeds(section: str) -> list[float]:
    """Each series' multiple of Faiss flat's speed under KL, in one data set's table."""
    rows = [[cell.strip() for cell in line.split("|")[1:]] for line in section.splitlines() if "| `kl` |" in line]
    return [
        next(float(row[5].rstrip("×")) for row in rows if row[0] == engine and row[2].startswith(setting))
        for _, engine, setting, _ in SERIES
    ]


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    sections = Path(sys.argv[1]).read_text(encoding="utf-8").split("### ")[1:]
    table = [speeds(section) for section in sections]
    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "vantage"})
    figure = Figure(figsize=(8, 3.2), layout="tight")
    axes = figure.subplots()
    for i, (label, _, _, colour) in enumerate(SERIES):
        places = [place + 0.21 * (i - 1.5) for place in range(len(table))]
        heights = [row[i] for row in table]
        axes.bar_label(axes.bar(places, heights, 0.2, label=label, color=colour), fmt="%.1f", fontsize=8)
    axes.set_xticks(range(len(table)), [section.splitlines()[0] for section in sections])
    axes.set_ylabel("Queries a second ÷ Faiss flat's")
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False)
    figure.savefig(sys.argv[2], metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main()
