"""A report's map, scale, files, methods paragraph and call."""

import csv
import re
import shutil
from xml.etree import ElementTree

import numpy as np
import pytest
from browser import download
from PIL import Image
from pyproj import Geod, Transformer
from pytest import approx
from report_checks import clipped_labels, command_of, paragraph_of, slips_in, tables_of, text_of
from scipy.spatial import cKDTree
from spatial_autocorrelation import frames
from spatial_autocorrelation.reports.citing import cited
from spatial_autocorrelation.reports.frame import Findings, Table, p_text
from spatial_autocorrelation.reports.methods import Origin, methods_paragraph
from spatial_autocorrelation.tools.running.repeating import without_secrets
from support import example

MEUSE = example("meuse")
LONG = "Wet meadow with a very long name, as the national habitat survey of 2019 spells it: "


def scale_of(figure):
    """The bar's ends at the map's middle height, and its words."""
    (axes,) = [axes for axes in figure.axes if not axes.axison]
    parts = {each.get_gid(): each for each in axes.get_children()}
    if "scale-bar" not in parts:
        return None
    return parts["scale-bar"].get_xdata(), np.mean(axes.get_ylim()), parts["scale-length"].get_text().split()


@pytest.mark.parametrize(
    ("epsg", "keywords"),
    [
        (28992, {}),
        (4326, {}),
        (4326, {"metric": "planar"}),
        (3857, {"metric": "planar"}),
        (2263, {}),
        (2263, {"units": "feet"}),
    ],
)
def test_a_scale_bar_is_as_long_on_the_ground_as_it_says(epsg, keywords):
    layer = MEUSE.to_crs(epsg) if epsg != 2263 else MEUSE.set_crs(epsg, allow_override=True)
    ends, y, (count, unit, *_) = scale_of(frames.weights(layer, **keywords).figures[0])
    lon, lat = Transformer.from_crs(epsg, 4326, always_xy=True).transform(ends, [y, y])
    metres = float(count.replace(",", "")) * {"m": 1, "km": 1000, "ft": 0.3048}[unit]
    assert Geod(ellps="WGS84").line_length(lon, lat) == approx(metres, rel=0.005)
    assert (unit == "ft") == ("units" in keywords)


def test_a_map_with_no_unit_has_no_scale_bar():
    layer = MEUSE.copy()
    layer.geometry.array.crs = None
    assert scale_of(frames.weights(layer).figures[0]) is None


def test_the_map_follows_the_finding_and_its_doubts():
    layer = MEUSE.assign(zinc=MEUSE["zinc"].where(MEUSE.index != 3, -9999))
    report = frames.explore(layer, "zinc").html
    before, first = report.split("</svg>")[0].split("<svg")
    assert re.findall("<h2>(.*?)</h2>", before) == ["Warning: check the data before you trust this"]
    assert first.count('id="scale-bar"') == 1


def test_long_names_stay_inside_their_figures():
    layer = MEUSE.assign(kind=LONG + MEUSE["ffreq"].astype(str))
    report = frames.categorycorrelogram(layer, "kind", permutations=0).html
    assert "Wet meadow" in report.partition("<svg")[2].rpartition("</svg>")[0]
    assert not clipped_labels(report)


def test_a_csv_keeps_every_digit_and_runs_no_formula():
    rows = [("=1+1", 0.1 + 0.2), ("-x, “é”", np.int64(1234567)), ("-5", np.nan), ("@a", -1e-20)]
    assert list(csv.reader(Table("", ("+name", "value"), rows).csv.splitlines())) == [
        ["'+name", "value"],
        ["'=1+1", "0.30000000000000004"],
        ["'-x, “é”", "1234567"],
        ["-5", ""],
        ["'@a", "-1e-20"],
    ]


def test_no_p_value_reads_as_zero():
    assert Table("", ("Count", "Normal p"), [(0, 0.0), (0, 0.5)]).shown_rows == [["0", "< 1e−300"], ["0", "0.5"]]
    assert Table("", ("", "Lag"), [("Its p", 0.0)]).shown_rows == [["Its p", "< 1e−300"]]
    assert p_text(0.0) == "p < 1e−300"


def test_the_proofreader_sees_the_slips_that_it_is_for():
    for slip in ("Over 1 steps", "the given dissimilarities grows with", "(p = 0).", "p = 0.00,", "is nan"):
        assert slips_in(slip), slip
    assert not slips_in("21 steps, p = 0.002 and p = 0.5")


def test_no_limit_of_gearys_c_is_negative():
    layer = MEUSE.iloc[:8].assign(value=[0, 0, 0, 0, 0, 0, 0, 9.0])
    result = frames.geary(layer, "value", neighbors="nearest", k=1, alpha=1e-6)
    (limits,) = [table for table in tables_of(result.html) if "Estimate" in table[0]]
    assert float(limits[2][2]) == 0
    assert not slips_in(text_of(result.html))


def test_the_paragraph_gives_the_settings_as_resolved():
    result = frames.moran(MEUSE, "zinc", neighbors="band", permutations=99, seed=7, missing_values=-1)
    paragraph = paragraph_of(result.html)
    band = float(re.search(r"sites within ([\d.]+) m", paragraph)[1])
    xy = np.column_stack([MEUSE.geometry.x, MEUSE.geometry.y])
    assert band == approx(cKDTree(xy).query(xy, 2)[0].max(), abs=0.1)
    for words in ("“zinc”", "(Moran 1950; Cliff and Ord 1981)", "99 permutations (random seed 7)", "-1 were treated"):
        assert words in paragraph
    assert re.search(r"Spatial Autocorrelation \d+\.\d+", paragraph)


def test_a_tool_with_no_sentences_of_its_own_still_gets_a_paragraph():
    rows = [("Statistic", "Ripley's K"), ("Edges", "By translation")]
    findings = Findings("", [], method=rows, references=["cressie"], origin=Origin("new", "New", "“oaks”"))
    assert methods_paragraph(findings) == "We analysed “oaks” with Ripley's K (Cressie 1991). Edges: by translation."
    assert cited(["peresneto", "roberts", "assuncao"]) == (
        "(Assunção and Reis 1999; Peres-Neto et al. 2006; Roberts et al. 2017)"
    )


def test_the_call_repeats_the_run():
    layer = MEUSE.rename(columns={"zinc": 'it\'s "zinc"'})
    first = frames.correlogram(layer, 'it\'s "zinc"', directions=(0, 90), seed=3, permutations=49, values="ranks")
    variables = {"layer": layer}
    exec(command_of(first.html), variables)
    assert variables["result"].table.equals(first.table)


@pytest.mark.parametrize(
    "source",
    [
        r"dbname='a' user='me' password='s3 \'cret' table=kept",
        "PG:dbname=a password=s3cret table=kept",
        "MSSQL:server=a;PWD=s3cret; kept",
        "postgresql://me:s3cret@host/kept",
        "/vsicurl/https://host/a.tif?token=s3cret&kept=1",
        "OCI:me/s3cret@kept",
    ],
)
def test_a_source_loses_only_its_secret(source):
    assert "cret" not in without_secrets(source)
    assert "kept" in without_secrets(source)


@pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed")
def test_the_buttons_save_files_in_a_browser(tmp_path):
    result = frames.moran(MEUSE, "zinc", report=tmp_path / "report.html")
    download(tmp_path / "report.html", ("figure button", "figure button + button", "[data-csv] button"), tmp_path)
    drawing = ElementTree.parse(tmp_path / "Moran-s-I-zinc-figure-1.svg").getroot()
    picture = Image.open(tmp_path / "Moran-s-I-zinc-figure-1.png")
    assert picture.info["dpi"] == approx((300, 300), abs=0.01)
    assert picture.width == approx(float(drawing.get("viewBox").split()[2]) / 72 * 300, abs=1)
    assert np.asarray(picture.convert("L")).std() > 10
    table = (tmp_path / "Moran-s-I-zinc-table-1.csv").read_text("utf-8")
    assert table.startswith("\ufeffNull hypothesis,")
    assert repr(float(result.variance)) in table
