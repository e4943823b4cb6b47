"""Our own time on a numpy that has no BLAS, as in QGIS for Windows, beside that on the same numpy with one."""

from __future__ import annotations

import os
import subprocess
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path

from harness import DATA, measure
from matrix_jobs import JOBS
from rows import HERE, PEERS_PYTHON, Row, same

NUMPY = "numpy==1.26.4"
_WITHOUT = ["-Csetup-args=-Dblas=none", "-Csetup-args=-Dlapack=none", "-Csetup-args=-Dallow-noblas=true"]


@cache
def numpy_folder(has_blas: bool) -> Path:
    """Building one without BLAS takes some minutes, and a C++ compiler."""
    folder = DATA / ("numpy_with_blas" if has_blas else "numpy_without_blas")
    if not folder.exists():
        building = [] if has_blas else ["--no-binary", "numpy", *_WITHOUT]
        subprocess.run([PEERS_PYTHON, "-m", "pip", "install", "-q", "--target", folder, *building, NUMPY], check=True)
    return folder


def without_blas(name: str) -> Row:
    command = [PEERS_PYTHON, HERE / "matrix_jobs.py", name]
    mine, usual = (measure(command, {**os.environ, "PYTHONPATH": str(numpy_folder(each))}) for each in (False, True))
    job = f"{name}, {JOBS[name][0]:,} sites, without BLAS"
    return Row(job, mine, "ours, with BLAS", usual, 2, same(mine.answer, usual.answer, 1e-3))


WITHOUT_BLAS: dict[str, Callable[[], Row]] = {f"noblas-{name}": partial(without_blas, name) for name in JOBS}
