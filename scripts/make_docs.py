#!/usr/bin/python3
"""Writes the tool reference and the Python API's stub, and the manual's pictures from the tutorials' commands."""

from __future__ import annotations

import os
import re
import tempfile
from importlib import import_module
from pathlib import Path

from build_zip import PACKAGE, ROOT
from make_reference import write_all
from profiles import Profile
from qgis import core
from tutorials import PAGES, printed_by, steps_of

IMAGES = ROOT / "docs" / "images"
MAPS = ("boston_lisa.gpkg", "meuse_zinc.tif", "gorilla_spots.gpkg", "gorilla_change.gpkg", "sids_spots.gpkg")
DPI = 90
MARGIN = 2  # millimetres
FIGURES = ("meuse_variogram", "mite_correlogram", "mite_regression", "wind_synchrony")


def draw_map(source: Path, picture: Path) -> None:
    """The map and the legend of the file's print layout. The page gives the finding itself."""
    project = core.QgsProject.instance()
    kind = core.QgsRasterLayer if source.suffix == ".tif" else core.QgsVectorLayer
    layer = project.addMapLayer(kind(str(source), source.stem))
    if kind is core.QgsRasterLayer:  # as the desktop does
        layer.loadDefaultMetadata()
        import_module(f"{PACKAGE}.ui.desktop.band_headings").head_legend(layer)
    layout = import_module(f"{PACKAGE}.ui.explorer.print_layout").make_layout(project, layer)
    page = layout.pageCollection().page(0).rect()
    page.setBottom(layout.itemById("map").sceneBoundingRect().bottom() + MARGIN)
    core.QgsLayoutExporter(layout).renderRegionToImage(page, dpi=DPI).save(str(picture))
    project.clear()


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
