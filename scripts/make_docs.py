#!/usr/bin/python3
"""Writes the tool reference and the Python API's stub, and the manual's pictures from the tutorials' commands."""

from __future__ import annotations

import os
import re
import tempfile
from pathlib import Path

from build_zip import ROOT
from make_reference import write_all
from profiles import Profile
from qgis import core
from qgis.PyQt.QtCore import QRectF
from tutorials import PAGES, printed_by, steps_of

IMAGES = ROOT / "docs" / "images"
MAPS = ("boston_lisa.gpkg", "meuse_zinc.tif", "gorilla_spots.gpkg", "gorilla_change.gpkg", "sids_spots.gpkg")
FIGURES = ("meuse_variogram", "mite_correlogram", "mite_regression", "wind_synchrony")


def draw_map(source: Path, picture: Path) -> None:
    """The file as QGIS opens it, with its stored style and its legend."""
    project = core.QgsProject()
    layer = project.addMapLayer(
        (core.QgsRasterLayer if source.suffix == ".tif" else core.QgsVectorLayer)(str(source), source.stem)
    )
    layout = core.QgsPrintLayout(project)
    layout.initializeDefaults()
    layout.pageCollection().page(0).setPageSize(core.QgsLayoutSize(200, 115))
    view, legend = core.QgsLayoutItemMap(layout), core.QgsLayoutItemLegend(layout)
    view.attemptSetSceneRect(QRectF(3, 3, 124, 109))
    view.setCrs(layer.crs())
    view.setLayers([layer])
    view.zoomToExtent(layer.extent().buffered(layer.extent().height() / 50))
    legend.setWrapString(": ")
    legend.attemptMove(core.QgsLayoutPoint(128, 25))
    for item in (view, legend):
        layout.addLayoutItem(item)
    settings = core.QgsLayoutExporter.ImageExportSettings()
    settings.dpi, settings.exportMetadata = 110, False
    core.QgsLayoutExporter(layout).exportToImage(str(picture), settings)
    picture.with_suffix(".png.aux.xml").unlink(missing_ok=True)


def main(scratch: Path) -> None:
    write_all()
    profile = Profile(scratch)
    for page in PAGES:
        for step in steps_of(page):
            said = printed_by(step.arguments, profile, scratch / "work")
            print(re.search("SUMMARY:.*", said)[0])
    for name in MAPS:
        draw_map(scratch / "work" / name, IMAGES / f"{Path(name).stem}.png")
    for name in FIGURES:
        report = (scratch / "work" / f"{name}.html").read_text("utf-8")
        (IMAGES / f"{name}.svg").write_text(re.search("<svg.*?</svg>", report, re.S)[0], "utf-8")


if __name__ == "__main__":
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    app = core.QgsApplication([], True)
    app.initQgis()
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
    app.exitQgis()
