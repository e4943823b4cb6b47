"""Time and memory at the stated sizes and at ten times the usual ones, and how soon a cancel takes effect.

Run with /usr/bin/python3. Arguments pick parts: large, growth, cancel, panel.
"""

from __future__ import annotations

import os
import sys
import tempfile
import threading
import time
from pathlib import Path
from typing import Any

import datasets
from harness import DATA, measure_tool
from profiles import Profile

SCRATCH = tempfile.TemporaryDirectory()
OUT = Path(SCRATCH.name)
V, BOTH, PAIR = {"FIELD": "v"}, {"FIELDS": ["v", "u"]}, {"FIELD": "v", "FIELD2": "u"}
LAYER, RASTER = {"OUTPUT": OUT / "out.gpkg"}, {"OUTPUT": OUT / "out.tif"}
MODEL = {**V, "PREDICTORS": ["u"], **LAYER}
Job = tuple[str, str, int, dict[str, Any]]  # tool, data set, its size, settings

LARGE: list[Job] = [
    ("rastermoran", "raster", 10_000, {}),
    ("rasterlisa", "raster", 10_000, {**RASTER, "STATISTICS": OUT / "statistics.tif"}),
    ("regression", "polygons", 100_000, {**MODEL, "MODEL": 2}),
    ("regression", "polygons", 100_000, {**MODEL, "MODEL": 3}),
    ("regression", "polygons", 100_000, {**MODEL, "MODEL": 4}),
    ("kriging", "points", 50_000, {**V, **RASTER, "CELL_SIZE": 100, "EXTENT": "400000,500000,5000000,5100000"}),
]
GROWTH: list[tuple[Job, int, str]] = [  # with the smaller size, and what the method needs
    (("moran", "polygons", 100_000, V), 10_000, "n"),
    (("hotspots", "points", 100_000, {**V, **LAYER, "NEIGHBORS": 5}), 10_000, "n"),
    (("localgeary", "points", 100_000, {**BOTH, **LAYER}), 10_000, "n"),
    (("explore", "points", 100_000, {**V, **LAYER}), 10_000, "n"),
    (("variogram", "points", 50_000, {**V, **LAYER}), 5000, "n² time, n memory"),
    (("correlogram", "points", 10_000, {**V, **LAYER}), 1000, "n² time, n memory"),
    (("correlationtest", "points", 20_000, PAIR), 2000, "n² time, n memory"),
    (("mantel", "points", 10_000, BOTH), 1000, "n²"),
    (("mantelcorrelogram", "points", 5000, {**BOTH, **LAYER}), 500, "n²"),
    (("splinecorrelogram", "points", 5000, {"FIELDS": ["v"], **LAYER}), 500, "n²"),
    (("rasterhotspots", "raster", 3162, RASTER), 1000, "n time, fixed memory"),
    (("rastervariogram", "raster", 3162, LAYER), 1000, "n log n"),
]
CANCELLED: list[Job] = [
    *LARGE[1::2],
    *(job for job, _, _ in GROWTH),
    ("lisa", "polygons", 100_000, {**V, **LAYER}),
    ("lisa", "points", 1_000_000, {**V, **LAYER}),
    ("weights", "points", 100_000, {**LAYER, "NEIGHBORS": 6}),
    ("regression", "points", 2000, {**MODEL, "MODEL": 5}),
    ("crosscorrelogram", "points", 10_000, {**PAIR, **LAYER}),
    ("correlationtest", "points", 5000, {**PAIR, "METHOD": 2}),
    ("rastercorrelogram", "raster", 3162, LAYER),
    ("periodogram", "raster", 3162, LAYER),
]


def parameters_of(job: Job) -> dict[str, Any]:
    _, kind, size, settings = job
    given = {"INPUT": getattr(datasets, kind)(size), "REPORT": OUT / "report.html", **settings}
    return {name: str(value) if isinstance(value, Path) else value for name, value in given.items()}


def name_of(job: Job) -> str:
    tool, kind, size, settings = job
    model = f" model {settings['MODEL']}" if "MODEL" in settings else ""
    return f"`{tool}`{model}, {size:,}{'² cells' if kind == 'raster' else ' ' + kind}"


def cost(profile: Profile, job: Job) -> str:
    run = measure_tool(profile, f"autocorr:{job[0]}", **parameters_of(job))
    return f"{run.seconds:.0f} s, {run.megabytes:,.0f} MB"


def large() -> None:
    profile = Profile(OUT / "large")
    for job in LARGE:
        print(f"| {name_of(job)} | {cost(profile, job)} |", flush=True)


def growth() -> None:
    profile = Profile(OUT / "growth")
    for job, tenth, needs in GROWTH:
        print(
            f"| {name_of(job)} | {cost(profile, job)} | {cost(profile, (*job[:2], tenth, job[3]))} | {needs} |",
            flush=True,
        )


def cancel() -> None:
    """The longest stretch of a run in which nothing looks at the cancel flag. Long runs are cancelled after 40 s."""
    from qgis.core import QgsProcessingContext, QgsProcessingFeedback

    class Watcher(QgsProcessingFeedback):
        def isCanceled(self) -> bool:
            if threading.current_thread() is threading.main_thread():
                looks.append(time.perf_counter())
            return looks[-1] - looks[0] > 40

    for job in CANCELLED:
        parameters, tool = parameters_of(job), plugin.provider.algorithm(job[0]).create()
        looks = [time.perf_counter()]
        try:
            tool.processAlgorithm(parameters, QgsProcessingContext(), Watcher())
        except Exception as error:
            if "Cancelled" not in str(error):
                raise
        looks.append(time.perf_counter())
        print(
            f"| {name_of(job)} | {max(later - earlier for earlier, later in zip(looks, looks[1:])):.1f} s |", flush=True
        )


def panel() -> None:
    from qgis.core import QgsProcessingContext, QgsProcessingFeedback, QgsProject, QgsVectorLayer
    from qgis.PyQt.QtWidgets import QApplication
    from spatial_autocorrelation.ui.explorer.journal import Journal
    from spatial_autocorrelation.ui.explorer.panel import ExplorerPanel

    sys.path.append(str(Path(__file__).resolve().parents[1] / "tests" / "ui"))
    from panel_support import Window, drag

    parameters = parameters_of(("lisa", "polygons", 100_000, {**V, **LAYER}))
    plugin.provider.algorithm("lisa").run(parameters, QgsProcessingContext(), QgsProcessingFeedback())
    window, layer = Window(QgsProject.instance()), QgsVectorLayer(parameters["OUTPUT"])
    journal = Journal()
    dock = ExplorerPanel(window, journal)
    dock.show_tab(dock.results)
    dock.show()
    page = dock.results.clusters
    steps = {
        "load the layer": lambda: QgsProject.instance().addMapLayer(layer),
        "change the level": lambda: page.alpha.setValue(0.1),
        "select half the points": lambda: drag(page.plot, (0, -9), (9, 9)),
        "explain a first site": lambda: layer.selectByIds([500]),
        "explain another": lambda: layer.selectByIds([600]),
    }
    for name, step in steps.items():
        looks = [time.perf_counter()]
        step()
        while len(looks) < 2 or dock.is_busy:
            QApplication.processEvents()
            time.sleep(0.002)
            looks.append(time.perf_counter())
        frozen = max(later - earlier for earlier, later in zip(looks, looks[1:]))
        print(f"| {name} | {looks[-1] - looks[0]:.2f} s | frozen for {frozen:.2f} s at most |", flush=True)
    dock.release()
    journal.release()
    QgsProject.instance().clear()


if __name__ == "__main__":
    DATA.mkdir(parents=True, exist_ok=True)
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    import spatial_autocorrelation
    from qgis.core import QgsApplication

    app = QgsApplication([], True)
    app.initQgis()
    plugin = spatial_autocorrelation.classFactory(None)
    plugin.initProcessing()
    for part in sys.argv[1:] or ("large", "growth", "cancel", "panel"):
        globals()[part]()
    plugin.unload()
    app.exitQgis()
