"""Jobs as a user waits for them: in qgis_process from its start to its end, or as one call in a notebook."""

from __future__ import annotations

import os
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

import datasets
import numpy as np
from harness import DATA, ROOT, Measurement, measure
from osgeo import gdal
from rows import FOUR, HERE, OUT, PEERS_PYTHON, Row, column, profile, python_peer, r_peer, same, tool

LOADING = """
import json, time
from qgis.core import QgsApplication
app = QgsApplication([], False)
app.initQgis()
start = time.perf_counter()
import spatial_autocorrelation
plugin = spatial_autocorrelation.classFactory(None)
plugin.initProcessing()
print(json.dumps({"seconds": time.perf_counter() - start, "answer": len(plugin.provider.algorithms())}))
plugin.unload()
app.exitQgis()
"""


def whole_lisa(source: Path, repeats: int = 3) -> Measurement:
    return tool("autocorr:lisa", repeats, INPUT=source, FIELD="v", OUTPUT=OUT / "lisa.gpkg", REPORT=OUT / "lisa.html")


def process_lisa(kind: str, count: int, suffix: str, most: float) -> Row:
    source = getattr(datasets, kind)(count, suffix)
    repeats = 3 if count < 1_000_000 else 2
    mine = whole_lisa(source, repeats)
    theirs = tool(
        "native:fieldcalculator",
        repeats,
        INPUT=source,
        FIELD_NAME="one",
        FIELD_TYPE=0,
        FIELD_LENGTH=0,
        FIELD_PRECISION=0,
        FORMULA=1,
        OUTPUT=OUT / "copy.gpkg",
    )
    agree = same(column(OUT / "lisa.gpkg", "v"), column(OUT / "copy.gpkg", "v"))
    job = f"`lisa` in qgis_process, {count:,} {kind} in a .{suffix}"
    return Row(job, mine, "`native:fieldcalculator`", theirs, most, agree, mine.megabytes < 2000)


def process_variogram() -> Row:
    settings = {
        "MAX_DISTANCE": 47_000,
        "CLASSES": 15,
        "DIRECTIONS": "0,45,90,135",
        "OUTPUT": OUT / "classes.gpkg",
        "REPORT": OUT / "table.html",
    }
    mine, theirs = (
        tool("autocorr:variogram", INPUT=datasets.points(20_000), FIELD="v", **settings),
        r_peer("whole_variogram", *FOUR),
    )
    agree = same(column(OUT / "classes.gpkg", "gamma"), theirs.answer)
    return Row(
        "`variogram` in qgis_process, 20,000 points, four directions", mine, "Rscript with gstat", theirs, 0.25, agree
    )


def beside_a_copy(name: str, side: int, bands: int, most: float) -> Row:
    source = datasets.raster(side, bands)
    mine = tool(f"autocorr:{name}", 2, INPUT=source, OUTPUT=OUT / "classes.tif", REPORT=OUT / "classes.html")
    options = (word for each in ("COMPRESS=DEFLATE", "TILED=YES", "NUM_THREADS=2") for word in ("-co", each))
    theirs = measure(["gdal_translate", "-q", *options, source, OUT / "copy.tif"])
    classes, copy = (gdal.Open(str(OUT / each)) for each in ("classes.tif", "copy.tif"))
    agree = np.array_equal(classes.ReadAsArray() == -128, copy.GetRasterBand(bands).ReadAsArray() == -9999)
    job = f"`{name}` in qgis_process, {side:,}² cells" + f" × {bands} steps" * (bands > 1)
    return Row(job, mine, "a DEFLATE copy", theirs, most, agree, mine.megabytes < 2000)


def process_million() -> Row:
    small, large = whole_lisa(datasets.points(100_000)), whole_lisa(datasets.points(1_000_000), 1)
    size = (OUT / "lisa.html").stat().st_size / 1e6
    job = f"`lisa` in qgis_process, 1,000,000 points (report {size:.2f} MB)"
    return Row(
        job,
        large,
        "ours, 100,000 points",
        small,
        12,
        large.answer["N"] == 1_000_000,
        large.megabytes < 2000 and size < 2,
    )


def loading() -> Row:
    environment = {**profile().environment, "PYTHONPATH": str(OUT / "plugins")}
    mine = min((measure([sys.executable, "-c", LOADING], environment) for _ in range(3)), key=lambda run: run.seconds)
    return Row("Loading the plugin", mine, "the limit", Measurement(0.1, 0, None), 1, mine.answer >= 49)


def process_incidents() -> Row:
    source, cells = datasets.events(1_000_000), OUT / "cells.gpkg"
    mine = tool("autocorr:incidenthotspots", INPUT=source, OUTPUT=cells, REPORT=OUT / "cells.html")
    theirs = tool("native:countpointsinpolygon", POLYGONS=cells, POINTS=source, OUTPUT=OUT / "counted.gpkg")
    agree = same(column(cells, "count"), column(OUT / "counted.gpkg", "NUMPOINTS"))
    return Row(
        "`incidenthotspots` in qgis_process, 1,000,000 events", mine, "Count points in polygon", theirs, 3, agree
    )


def process_mantel() -> Row:
    """The target is one of memory alone."""
    mine = tool("autocorr:mantel", 1, INPUT=datasets.points(10_000), FIELDS=["v", "u"], REPORT=OUT / "mantel.html")
    limit = Measurement(mine.seconds, 1500, None)
    job = "`mantel` in qgis_process, 10,000 sites"
    return Row(job, mine, "the memory limit", limit, 1, mine.answer["N"] == 10_000, mine.megabytes < limit.megabytes)


def notebook(*arguments: object, python: object = sys.executable, checkout: Path = ROOT) -> Measurement:
    return measure([python, HERE / "notebook.py", *arguments], {**os.environ, "CHECKOUT": str(checkout)})


def frames_lisa() -> Row:
    mine, theirs = notebook("lisa", python=PEERS_PYTHON), python_peer("pygeoda_whole")
    agree = np.abs(np.subtract(mine.answer, theirs.answer)).mean() < 0.01
    return Row("`frames.lisa`, from 100,000 polygons to classes", mine, "pygeoda", theirs, 1 / 25, agree)


def frames_explore() -> Row:
    mine, lisa = (notebook(name, 100_000, python=PEERS_PYTHON) for name in ("explore", "lisa_of_points"))
    return Row("`frames.explore`, 100,000 points", mine, "`frames.lisa`", lisa, 4, mine.answer is not None)


def beside_commit(commit: str, most: float, job: str, *arguments: object, python: object = sys.executable) -> Row:
    """A job gives its classes and its largest distance, since the defaults have changed."""
    release = DATA / commit
    if not release.exists():
        archive = subprocess.check_output(["git", "-C", ROOT, "archive", f"--prefix={commit}/", commit])
        subprocess.run(["tar", "-x", "-C", DATA], input=archive, check=True)
    mine, theirs = (notebook(*arguments, python=python, checkout=checkout) for checkout in (ROOT, release))
    return Row(job, mine, f"commit {commit}", theirs, most, same(mine.answer, theirs.answer, 1e-3))


def on_busy_cores(name: str, job: str) -> Row:
    idle = notebook(name)
    loads = [subprocess.Popen([sys.executable, "-c", "while True: pass"]) for _ in os.sched_getaffinity(0)]
    try:
        busy = notebook(name)
    finally:
        for load in loads:
            load.kill()
    return Row(f"{job}, with every core busy", busy, "ours, idle", idle, 3, same(busy.answer, idle.answer))


WHOLE_RUNS: dict[str, Callable[[], Row]] = {
    "process-lisa": partial(process_lisa, "polygons", 100_000, "gpkg", 1.5),
    "process-shapefile": partial(process_lisa, "polygons", 100_000, "shp", 1.5),
    "million-gpkg": partial(process_lisa, "points", 1_000_000, "gpkg", 1),
    "million-shapefile": partial(process_lisa, "points", 1_000_000, "shp", 1.2),
    "process-variogram": process_variogram,
    "process-incidents": process_incidents,
    "process-raster": partial(beside_a_copy, "rasterhotspots", 10_000, 1, 5),
    "process-rasterlisa": partial(beside_a_copy, "rasterlisa", 10_000, 1, 5),
    "process-emerging": partial(beside_a_copy, "rasteremerginghotspots", 1000, 24, 8),
    "process-mantel": process_mantel,
    "process-million": process_million,
    "frames-lisa": frames_lisa,
    "frames-correlogram": partial(
        beside_commit, "8639642", 1 / 3, "`frames.correlogram`, 10,000 points", "correlogram"
    ),
    "frames-spline": partial(beside_commit, "8639642", 1 / 3, "`frames.splinecorrelogram`, 2,000 points", "spline"),
    "frames-million": partial(
        beside_commit,
        "e532907",
        1 / 2,
        "`frames.lisa`, 1,000,000 points",
        "lisa_of_points",
        1_000_000,
        python=PEERS_PYTHON,
    ),
    "frames-explore": frames_explore,
    "busy-spline": partial(on_busy_cores, "mites", "`frames.splinecorrelogram`, 70 sites"),
    "busy-regression": partial(on_busy_cores, "meuse", "`frames.regression`, 155 sites"),
    "loading": loading,
}
