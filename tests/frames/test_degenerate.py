"""Data and settings at the edge get a plain finding or a refusal: no traceback, and no “nan” or “inf” in a sentence."""

import pytest
from degenerate import SETTINGS, VECTOR_TOOLS, faults, run_on_cells, run_on_points, takes
from spatial_autocorrelation import frames
from spatial_autocorrelation.reports import frame

pytestmark = pytest.mark.filterwarnings("ignore::spatial_autocorrelation.frames.AnalysisWarning")

EDGES = [
    ("a square", "nearly constant", "defaults"),
    ("a ring", "one stands out", "defaults"),
    ("a line", "a plane", "defaults"),
    ("a line", "counts", "defaults"),
    ("eight sites", "all different", "all are neighbors, with decay"),
    ("eight sites", "counts", "one class"),
    ("scattered", "counts", "few pairs"),
    ("scattered", "counts", "few neighbors"),
]
WITH_CLASSES = [tool for tool in VECTOR_TOOLS if takes(tool, {"classes": 1})]
CORRELOGRAMS = [tool for tool in WITH_CLASSES if tool.endswith("correlogram")]


@pytest.mark.parametrize("tool", VECTOR_TOOLS)
def test_every_tool_at_the_edges(tool, tmp_path, monkeypatch, shared_tables):
    # Only the words are read, and drawing is slow.
    monkeypatch.setattr(frame, "_drawn", lambda picture: frame._Drawn("", picture.caption, False))
    for places, values, settings in EDGES:
        if takes(tool, SETTINGS[settings]):
            assert not faults(tmp_path / "report.html", tool, places, values, SETTINGS[settings]), (
                places,
                values,
                settings,
            )


@pytest.mark.parametrize("tool", WITH_CLASSES)
def test_a_slip_in_units_is_named_either_way(tool):
    with pytest.raises(frames.AnalysisError, match=r"Every pair of sites falls in one class.*Check the units"):
        run_on_points(tool, "scattered", "counts", {"max_distance": 1e5})
    with pytest.raises(frames.AnalysisError, match=r"No pair of sites falls in any class.*check the units"):
        run_on_points(tool, "scattered", "counts", {"max_distance": 1e-3})


@pytest.mark.parametrize("tool", ["rastercorrelogram", "rastervariogram", "rastercorrelationtest"])
def test_a_slip_in_units_on_a_raster(tool):
    pytest.importorskip("rioxarray")
    with pytest.raises(frames.AnalysisError, match="Every pair of sites falls in one class"):
        run_on_cells(tool, "a block", "counts", {"max_distance": 1e5})


@pytest.mark.parametrize("permutations", [None, 0])
@pytest.mark.parametrize("tool", CORRELOGRAMS)
def test_a_single_class_needs_pairs_outside_it(tool, permutations):
    settings = {"classes": 1, "permutations": permutations}
    with pytest.raises(frames.AnalysisError, match="near cannot be compared with far"):
        run_on_points(tool, "scattered", "counts", settings)
    assert run_on_points(tool, "scattered", "counts", {**settings, "max_distance": 300}).summary


def test_a_wide_first_class_is_no_slip_if_a_remote_site_lies_beyond_it():
    result = run_on_points("correlogram", "one far site", "counts", {"breaks": "0,1000,200000"})
    assert list(result.table["pairs"]) == [29 * 28 / 2, 29]


def test_a_correlogram_that_cannot_vary_finds_nothing():
    """On a ring every site has the same distances to the rest, so it is all one which of them stands out."""
    result = run_on_points("correlogram", "a ring", "one stands out", {})
    assert result.values["p_global"] == 1


@pytest.mark.parametrize(
    ("places", "values", "settings", "cause"),
    [
        ("scattered", "all different", {}, "a category of its own"),
        ("a ring", "one stands out", {"neighbors": "nearest", "k": 2}, "However the categories"),
    ],
)
def test_join_counts_that_cannot_vary_are_refused(places, values, settings, cause):
    with pytest.raises(frames.AnalysisError, match=cause):
        run_on_points("joincounts", places, values, settings)


def test_a_mantel_r_that_cannot_vary_is_no_finding():
    result = run_on_points("mantel", "a square", "one stands out", {"permutations": 0})
    assert result.details.p == 1
    assert "no clear evidence" in result.summary
