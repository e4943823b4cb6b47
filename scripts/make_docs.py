#!/usr/bin/python3
"""Writes docs/tools.md from the tools' own help, and the manual's pictures from the tutorials' commands."""

from __future__ import annotations

import os
import re
import sys
import tempfile
from pathlib import Path
from typing import Any

from build_zip import ROOT
from profiles import Profile
from qgis import core
from qgis.PyQt.QtCore import QRectF
from tutorials import PAGES, run_page

IMAGES = ROOT / "docs" / "images"
MAPS = ("columbus_lisa.gpkg", "meuse_zinc.tif")
FIGURES = ("meuse_variogram", "mite_correlogram", "mite_regression", "wind_synchrony")


def tool_reference(provider: Any) -> str:
    """A parameter that reads the same in three or more tools is described once, at the end."""
    tools = sorted(
        provider.algorithms(), key=lambda tool: (list(type(tool.topic)).index(tool.topic), tool.on_raster, tool.name())
    )
    rows = {
        tool.name(): [_row(each) for each in tool.parameterDefinitions() if each.name() != "REPORT"] for tool in tools
    }
    every = [row for own in rows.values() for row in own]
    common = {row.split("`")[1]: row for row in sorted(dict.fromkeys(every), key=every.count) if every.count(row) >= 3}
    header = ["| parameter | label | default | meaning |", "|---|---|---|---|"]
    lines = [
        "# Tool reference",
        "",
        "Written by `scripts/make_docs.py` from the tools' own help. A tool's full id is `autocorr:` and its name "
        "here.",
        "Every tool also takes `REPORT`, an HTML file. It returns `SUMMARY`, the report's first sentences, and "
        "`WARNINGS`, one on each line.",
    ]
    for tool in tools:
        own = [row for row in rows[tool.name()] if row not in common.values()]
        shared = ", ".join(f"`{row.split('`')[1]}`" for row in rows[tool.name()] if row in common.values())
        is_twin = tool.name() != tool.tool_id
        about = (
            f"As [`{tool.tool_id}`](#{tool.tool_id}), on the cells that have data."
            if is_twin
            else tool.about.replace("\n", " ")
        )
        lines += ["", f"## {tool.name()}", "", f"**{tool.displayName()}.** {about}", ""]
        lines += [*header, *own, ""] if own else []
        lines.append(f"[Shared parameters](#shared-parameters): {shared}.")
        if not is_twin:
            lines += [
                "",
                "Returns "
                + "; ".join(f"`{name}` {label}" for name, label in {**tool.numbers, **tool.texts}.items())
                + ".",
            ]
    return "\n".join([*lines, "", "## Shared parameters", "", *header, *(common[name] for name in sorted(common)), ""])


def _row(parameter: Any) -> str:
    about, default = parameter.help(), parameter.defaultValue()
    if parameter.type() == "enum":
        about += " " + "; ".join(f"{number} {label}" for number, label in enumerate(parameter.options())) + "."
    shown = "" if default is None else str(default).lower().removesuffix(".0")
    return f"| `{parameter.name()}` | {parameter.description()} | {shown} | {about} |"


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
    legend.attemptMove(core.QgsLayoutPoint(128, 25))
    for item in (view, legend):
        layout.addLayoutItem(item)
    settings = core.QgsLayoutExporter.ImageExportSettings()
    settings.dpi, settings.exportMetadata = 110, False
    core.QgsLayoutExporter(layout).exportToImage(str(picture), settings)
    picture.with_suffix(".png.aux.xml").unlink(missing_ok=True)


def main(scratch: Path) -> None:
    profile = Profile(scratch)
    sys.path.append(str(scratch / "plugins"))
    from spatial_autocorrelation.processing_provider.provider import Provider

    provider = Provider()
    provider.refreshAlgorithms()
    (ROOT / "docs" / "tools.md").write_text(tool_reference(provider), "utf-8")
    for page in PAGES:
        for _, said in run_page(page, profile, scratch / "work"):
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
