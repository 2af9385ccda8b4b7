"""What every engine is given, and what it hands back."""

import sys
from dataclasses import dataclass
from pathlib import Path

from .dataset import Dataset
from .truth import Truth
from .worker import Timing, Worker


@dataclass(frozen=True)
class Run:
    """One data set, with the truth under KL for all its queries."""

    dataset: Dataset
    truth: Truth
    target: float
    timing: Timing
    work: Path
    java_options: list[str]

    def micros(self, worker: Worker) -> float:
        return 1e6 * worker.batch_seconds(self.timing) / len(self.dataset.queries)

    def say(self, progress: str) -> None:
        print(f"{self.dataset.name}: {progress}", file=sys.stderr)


@dataclass(frozen=True)
class Result:
    engine: str
    setting: str
    recall: float
    target: float
    micros: float
    build_seconds: float
    build_cached: bool = False
    distance: str = "kl"
    kernel: str = ""
    disk_bytes: int | None = None
    heap_bytes: int | None = None
