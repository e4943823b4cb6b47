"""Times LISA of 100,000 polygons in qgis_process with the layer of clusters, and without it.

The first may take at most half as long again, within 2 GB. The argument is the number of runs, of which the best counts.
"""

from __future__ import annotations

import resource
import sys
from pathlib import Path

import datasets
from harness import DATA, measure_tool
from rows import OUT, column, profile

MOST_RATIO = 1.5


def children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def one_run(source: Path, **outputs: Path) -> tuple[float, float, float]:
    """Seconds on the clock, seconds of CPU, and megabytes."""
    ready = profile()
    before = children_cpu()
    run = measure_tool(ready, "autocorr:lisa", INPUT=source, FIELD="v", OUTPUT=OUT / "lisa.gpkg", **outputs)
    return run.seconds, children_cpu() - before, run.megabytes


def main(repeats: int) -> None:
    DATA.mkdir(parents=True, exist_ok=True)
    source = datasets.polygons(100_000)
    clusters = OUT / "clusters.gpkg"
    pairs = [(one_run(source, CLUSTERS=clusters), one_run(source)) for _ in range(repeats)]
    ours, without = ([min(each) for each in zip(*runs)] for runs in zip(*pairs))
    sizes = column(clusters, "sites")
    print(f"{len(sizes):,} clusters of {sizes.sum():,} polygons")
    for name, (seconds, cpu, megabytes) in (("with CLUSTERS", ours), ("without", without)):
        print(f"{name}: {seconds:.1f} s, {cpu:.1f} s of CPU, {megabytes:,.0f} MB")
    print(f"ratio: {ours[0] / without[0]:.2f}, of CPU {ours[1] / without[1]:.2f}; at most {MOST_RATIO}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 3)
