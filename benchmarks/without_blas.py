"""Our own time on a numpy that has no BLAS, as in QGIS for Windows, beside that on the same numpy with one."""

from __future__ import annotations

import os
import subprocess
import sys
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path

from harness import DATA, ROOT, measure
from matrix_jobs import JOBS
from rows import HERE, Row, same

NUMPY = "numpy==1.26.4"
_LIBRARIES = ["scipy", "geopandas", "matplotlib", "jinja2", "tqdm", "rasterio"]
_WITHOUT = ["-Csetup-args=-Dblas=none", "-Csetup-args=-Dlapack=none", "-Csetup-args=-Dallow-noblas=true"]


@cache
def python() -> Path:
    """Has the same version of numpy, with BLAS, and libraries that suit it."""
    folder = ROOT / ".venvs" / "blas"
    if not folder.exists():
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        subprocess.run([folder / "bin/pip", "install", "-q", "--upgrade", "pip"], check=True)
        subprocess.run([folder / "bin/pip", "install", "-q", NUMPY, *_LIBRARIES], check=True)
    return folder / "bin/python"


@cache
def bare_numpy() -> Path:
    """Building it takes some minutes, and a C++ compiler."""
    folder = DATA / "numpy_without_blas"
    if not folder.exists():
        building = ["--target", folder, "--no-binary", "numpy", *_WITHOUT, NUMPY]
        subprocess.run([python(), "-m", "pip", "install", "-q", *building], check=True)
    return folder


def without_blas(name: str) -> Row:
    command = [python(), HERE / "matrix_jobs.py", name]
    mine = measure(command, {**os.environ, "PYTHONPATH": str(bare_numpy())})
    usual = measure(command)
    job = f"{name}, {JOBS[name][0]:,} sites, without BLAS"
    return Row(job, mine, "ours, with BLAS", usual, 2, same(mine.answer, usual.answer, 1e-3))


WITHOUT_BLAS: dict[str, Callable[[], Row]] = {f"noblas-{name}": partial(without_blas, name) for name in JOBS}
