"""The table of imports in docs/architecture.md, and what it takes to add a tool."""

import ast
import shutil
import subprocess
import sys
from pathlib import PurePosixPath

import pytest
from sources import FOLDERS, nodes
from spatial_autocorrelation.tools.describing.catalogue import all_tools
from spatial_autocorrelation.tools.describing.neighborhoods import K
from spatial_autocorrelation.tools.describing.settings import SettingValues
from support import ROOT, data_path

MAY_IMPORT = {
    "ui": {"processing_provider", "tools", "reports", "algorithms"},
    "processing_provider": {"tools", "reports", "algorithms"},
    "frames": {"tools", "reports", "algorithms"},
    "tools": {"reports", "algorithms"},
    "reports": {"algorithms"},
    "algorithms": set(),
}
# Libraries that only some folders may use. The plugin's own files, in the root, count as the desktop.
ONLY_IN = {
    **dict.fromkeys(("qgis", "osgeo", "processing"), ("ui", "processing_provider")),
    **dict.fromkeys(("geopandas", "pandas", "rasterio", "rioxarray", "xarray", "tqdm"), ("frames",)),
    **dict.fromkeys(("pyproj.CRS", "pyproj.Transformer"), ("frames",)),  # they crash Qt's worker threads
    **dict.fromkeys(("matplotlib", "jinja2"), ("reports", "frames", "ui")),
    **dict.fromkeys(("PyQt5", "PyQt6", "matplotlib.pyplot", "multiprocessing", "spatial_autocorrelation"), ()),
}


def imports():
    """Each as its file, the dotted name that it imports, and whether that is the project's own."""
    for path, node in nodes(ast.Import):
        yield from ((path, alias.name, False) for alias in node.names)
    for path, node in nodes(ast.ImportFrom):
        base = PurePosixPath(path).parents[node.level - 1].parts if node.level else ()
        for alias in node.names:
            yield path, ".".join(filter(None, [*base, node.module, alias.name])), bool(node.level)


def folder_of(path):
    return path.split("/")[0] if "/" in path else "ui"


def test_no_import_runs_up_the_table():
    own = {(folder_of(path), name.split(".")[0]) for path, name, is_own in imports() if is_own}
    crossings = {(folder, other) for folder, other in own if other in FOLDERS and other != folder}
    assert crossings == {(folder, other) for folder, others in MAY_IMPORT.items() for other in others}


def test_libraries_keep_to_their_folders():
    for path, name, is_own in imports():
        for library, folders in ONLY_IN.items():
            assert is_own or not f"{name}.".startswith(f"{library}.") or folder_of(path) in folders, (path, name)


def test_the_job_and_the_adapters_name_no_tool_and_no_parameter():
    names = {tool.id for tool in all_tools()} - {"weights"}
    names |= {each.name for tool in all_tools() for each in (*tool.settings, *tool.outputs)}
    shared = ("frames/", "processing_provider/", "tools/running/job.py", "tools/running/request.py")
    named = [(path, node.value) for path, node in nodes(ast.Constant) if node.value in names]
    assert [found for found in named if found[0].startswith(shared)] == []


def test_a_setting_that_a_tool_lacks_fails_at_once():
    assert SettingValues({}).get(K) == 8
    with pytest.raises(KeyError):
        SettingValues({})[K]


def test_a_copy_of_a_tools_file_is_a_new_tool_and_is_described_without_numpy(tmp_path):
    copy = tmp_path / "spatial_autocorrelation"
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "tests", "docs", "examples", "build", "dist"))
    source = (ROOT / "tools/geary.py").read_text().replace('id="geary"', 'id="mine"')
    source = source.replace("TOOL = ", "from ..algorithms.limits import LEAST_SITES\nTWICE = 2 * LEAST_SITES\nTOOL = ")
    (copy / "tools/mine.py").write_text(source.replace('"Geary\'s c"', 'f"From {TWICE} sites"'))
    code = f"""
import sys
from spatial_autocorrelation.tools.describing.catalogue import all_tools
print([tool.title for tool in all_tools() if tool.id == "rastermine"], "numpy" in sys.modules)
import geopandas
from spatial_autocorrelation import frames
print(round(frames.mine(geopandas.read_file({data_path("columbus.gpkg")!r}), "CRIME").statistic, 4))
"""
    said = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True, check=True).stdout
    assert said == "['From 8 sites of a raster'] False\n0.5405\n"
