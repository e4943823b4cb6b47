"""A row of the comparison, and the ways to measure its two sides."""

from __future__ import annotations

import os
import sqlite3
import sys
import tempfile
from contextlib import closing
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import datasets
import numpy as np
from harness import ROOT, Measurement, measure, measure_tool
from profiles import Profile

HERE, FOUR = ROOT / "benchmarks", (0, 45, 90, 135)
PEERS_PYTHON = ROOT / ".venvs/peers/bin/python"
SCRATCH = tempfile.TemporaryDirectory()
OUT = Path(SCRATCH.name)


@dataclass(frozen=True)
class Row:
    """``most`` is the target for our time over theirs. ``within`` is false if a limit on memory or size is passed."""

    job: str
    ours: Measurement
    peer: str
    theirs: Measurement
    most: float
    agree: bool
    within: bool = True

    def __str__(self) -> str:
        def ratio(value: float) -> str:
            return f"{1 / value:.3g} × faster" if value < 1 else f"{value:.3g} × the time"

        met = self.ours.seconds <= self.most * self.theirs.seconds and self.within
        sides = [f"{side.seconds:.3g} s, {side.megabytes:,.0f} MB" for side in (self.ours, self.theirs)]
        cells = (
            self.job,
            sides[0],
            self.peer,
            sides[1],
            ratio(self.ours.seconds / self.theirs.seconds),
            ratio(self.most),
        )
        return "| " + " | ".join([*cells, "yes" if met else "**missed**", "yes" if self.agree else "**no**"]) + " |"


def ours(*arguments: Any) -> Measurement:
    return measure([sys.executable, HERE / "ours.py", *arguments])


def python_peer(*arguments: Any) -> Measurement:
    return _at_its_best([PEERS_PYTHON, HERE / "peers.py", *arguments])


def r_peer(*arguments: Any) -> Measurement:
    return _at_its_best(["Rscript", HERE / "peers.R", *arguments])


def _at_its_best(command: list[Any]) -> Measurement:
    """With one BLAS thread or two. A second thread spins while it waits, which halves the speed of some peers."""
    runs = (measure(command, {**os.environ, "OPENBLAS_NUM_THREADS": threads}) for threads in "12")
    return min(runs, key=lambda run: run.seconds)


@cache
def profile() -> Profile:
    """Run once first, so that bytecode and the font cache exist, as they do after any first use."""
    made = Profile(OUT)
    measure_tool(
        made,
        "autocorr:lisa",
        INPUT=datasets.points(1000),
        FIELD="v",
        OUTPUT=OUT / "warm.gpkg",
        REPORT=OUT / "warm.html",
    )
    return made


def tool(name: str, repeats: int = 3, **parameters: Any) -> Measurement:
    return min((measure_tool(profile(), name, **parameters) for _ in range(repeats)), key=lambda run: run.seconds)


def column(path: Path, name: str) -> np.ndarray:
    with closing(sqlite3.connect(path)) as database:
        return np.array(database.execute(f"select {name} from {path.stem} order by fid").fetchall()).ravel()


def same(one: Any, other: Any, rtol: float = 1e-5) -> bool:
    return np.shape(one) == np.shape(other) and bool(np.allclose(one, other, rtol=rtol, atol=1e-9))


def side_by_side(job: str, mine: Measurement, peer: str, theirs: Measurement, most: float) -> Row:
    return Row(job, mine, peer, theirs, most, same(mine.answer, theirs.answer))
