"""Importing this makes the checkout, or the one that CHECKOUT names, importable. It also measures commands."""

from __future__ import annotations

import importlib.util
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
DATA = ROOT / "build" / "benchmarks"
sys.path.append(str(ROOT / "scripts"))
_spec = importlib.util.spec_from_file_location(
    "spatial_autocorrelation", Path(os.environ.get("CHECKOUT", ROOT), "__init__.py")
)
sys.modules[_spec.name] = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(sys.modules[_spec.name])


@dataclass(frozen=True)
class Measurement:
    seconds: float
    megabytes: float
    answer: Any


def measure(command: Sequence[Any], environment: Mapping[str, str] | None = None) -> Measurement:
    """The command's output, from its first brace, is JSON. If that has ``seconds``, they replace the wall time."""
    with tempfile.TemporaryDirectory() as folder:
        # GNU time starts the command from a small process, so that our own memory is not counted in its peak.
        timed = ["/usr/bin/time", "-f", "%M", "-o", f"{folder}/peak", *map(str, command)]
        start = time.perf_counter()
        done = subprocess.run(
            timed, env=environment or os.environ, cwd=DATA, capture_output=True, text=True, check=False
        )
        seconds = time.perf_counter() - start
        if done.returncode:
            raise RuntimeError(f"{command} failed:\n{done.stderr[-3000:]}{done.stdout[-1000:]}")
        megabytes = int(Path(folder, "peak").read_text()) / 1024
    said = json.loads(done.stdout[done.stdout.index("{") :]) if "{" in done.stdout else {}
    return Measurement(said.get("seconds", seconds), megabytes, said.get("answer", said.get("results")))


def measure_tool(profile: Any, tool: str, **parameters: Any) -> Measurement:
    from profiles import program

    arguments = [
        f"{name}={item}"
        for name, value in parameters.items()
        for item in (value if isinstance(value, list) else [value])
    ]
    return measure([program("qgis_process"), "--json", "run", tool, "--", *arguments], profile.environment)


def report_best(work: Any, answer: Any) -> None:
    """Print the shortest of some runs, and the answer.

    Slow work is run only once, and quick work for some seconds, since a shared machine has slow spells of that length.
    """
    times: list[float] = []
    while sum(times) < (12 if len(times) < 3 else 6):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    print(json.dumps({"seconds": min(times), "answer": answer(result)}, default=lambda array: array.tolist()))
