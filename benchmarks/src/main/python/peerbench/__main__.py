"""Runs Vantage core beside Faiss and hnswlib under KL, one after another on one thread, with k = 10.

Checks everyone's recall against float64 brute force, and prints Markdown tables.
"""

import argparse
import importlib.util
import sys
from pathlib import Path

from . import BenchmarkError, flat, graphs, tables, vantage
from .dataset import Dataset
from .distances import Distance
from .run import Result, Run
from .truth import Truth
from .worker import HOME, Timing

ENGINES = ("faiss-flat", "faiss-hnsw", "hnswlib", "vantage")
KL = Distance("kl")


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text} is not at least 1")
    return int(text)


def names(text: str) -> list[str]:
    return text.split(",")


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="benchmarks/peers", description=__doc__)
    add = parser.add_argument
    add("files", nargs="+", type=Path, metavar="DATA.npy QUERIES.npy", help="one pair or more")
    add("--engines", type=names, default=ENGINES, metavar="A,B", help=f"some of {','.join(ENGINES)} (all)")
    add("--distances", type=names, default=[], metavar="A,B", help="Vantage's distances besides kl")
    add("--checked", type=positive, default=200, metavar="N", help="queries checked under those (%(default)s)")
    add("--avx2", action="store_true", help="run Vantage under -XX:UseAVX=2 too")
    add("--sizes", action="store_true", help="report Vantage's index bytes on disk and on the heap")
    add("--recall", type=float, default=0.95, metavar="R", help="the approximate target (%(default)s)")
    add("--rows", type=positive, metavar="N", help="use only the first rows of the data")
    add("--warm-up", type=float, default=2, metavar="S", help="seconds before timing (%(default)s)")
    add("--repetitions", type=positive, default=5, metavar="N", help="least timed batches (%(default)s)")
    add("--hnsw-m", type=positive, default=16, metavar="M", help="links a node (%(default)s)")
    add("--hnsw-ef-construction", type=positive, default=100, metavar="EF", help="build effort (%(default)s)")
    add("--rebuild", action="store_true", help="build and time the HNSW graphs even if they are cached")
    add("--java-option", action="append", default=[], metavar="FLAG", help="as in --java-option=-Xmx8g")
    add("--work", type=Path, default=HOME / "work", metavar="DIR", help="for caches (benchmarks/work)")

    args = parser.parse_intermixed_args()
    if len(args.files) % 2:
        parser.error("files come in pairs: DATA.npy QUERIES.npy")
    if missing := [str(file) for file in args.files if not file.is_file()]:
        parser.error(f"no such file: {', '.join(missing)}")
    if unknown := set(args.engines) - set(ENGINES):
        parser.error(f"--engines takes {', '.join(ENGINES)}, not {', '.join(sorted(unknown))}")
    if not 0 < args.recall < 1:
        parser.error(f"--recall must be between 0 and 1, not {args.recall}")
    if args.hnsw_m < 2:
        parser.error("--hnsw-m must be at least 2")
    if "vantage" not in args.engines and (args.distances or args.avx2 or args.sizes):
        parser.error("--distances, --avx2 and --sizes need vantage among the --engines")
    if any(engine.startswith("faiss") for engine in args.engines):
        for module in ("faiss", "threadpoolctl"):
            if importlib.util.find_spec(module) is None:
                parser.error(f"{sys.executable} has no {module}: install python3-{module}, or set PYTHON")
    return args


def compare(dataset: Dataset, distances: list[Distance], args: argparse.Namespace) -> list[Result]:
    truth = Truth.of(dataset, KL, len(dataset.queries), args.work)
    timing = Timing(args.warm_up, args.repetitions, seconds=args.warm_up / 2)
    run = Run(dataset, truth, args.recall, timing, args.work, args.java_option)
    graph = graphs.Graph(args.hnsw_m, args.hnsw_ef_construction, args.rebuild)
    results: list[Result] = []

    def keep(*fresh: Result) -> None:
        for result in fresh:
            run.say(f"{result.engine}, {result.distance}, {result.setting}: {result.micros:.1f} µs")
        results.extend(fresh)

    # The yardstick and Vantage run back to back, so that a drifting machine skews their ratio least.
    if "faiss-flat" in args.engines:
        keep(flat.measure(run))
    if "vantage" in args.engines:
        keep(*vantage.measure(run, truth, args.sizes))
    if args.avx2:
        keep(*vantage.measure(run, truth, False, "Vantage on AVX2", ["-XX:UseAVX=2"]))
    for distance in distances:
        keep(*vantage.measure(run, Truth.of(dataset, distance, args.checked, args.work), args.sizes))
    if "faiss-hnsw" in args.engines:
        keep(graphs.measure_faiss(run, graph))
    if "hnswlib" in args.engines:
        keep(graphs.measure_hnswlib(run, graph))
    return results


def main() -> int:
    args = parse()
    try:
        distances = [each for each in dict.fromkeys(map(Distance.named, args.distances)) if each != KL]
        args.work.mkdir(parents=True, exist_ok=True)
        for data, queries in zip(args.files[::2], args.files[1::2]):
            dataset = Dataset.load(data, queries, args.rows)
            print(tables.render(dataset, compare(dataset, distances, args), args.checked), flush=True)
    except (BenchmarkError, OSError) as error:
        print(f"benchmarks/peers: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
