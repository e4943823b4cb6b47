"""Screening many variables: against enumeration, and against the tools for one variable."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from spatial_autocorrelation import frames
from spatial_autocorrelation.algorithms import limits
from spatial_autocorrelation.algorithms.errors import AnalysisError
from spatial_autocorrelation.algorithms.progress import THREADS_VARIABLE
from support import (
    coordinates,
    data_path,
    dense_weights,
    example,
    patchy,
    patchy_image,
    points,
    scattered,
    shapes,
    squares,
)

pytestmark = pytest.mark.filterwarnings("ignore::spatial_autocorrelation.frames.AnalysisWarning")

PATCHES = patchy(120, 0, 400)


def by_field(result):
    return result.table.set_index("field")


def assert_same_moran(row, alone):
    assert row["n"] == alone.n
    assert [row["moran_i"], row["z"]] == pytest.approx([alone.statistic, alone.z_score], rel=1e-9)


def test_p_values_of_tied_counts_match_enumeration():
    layer = scattered(16)
    weights = dense_weights(frames.weights(layer, k=3), 16)
    maps = np.array([np.isin(np.arange(16), present) for present in combinations(range(16), 3)]) - 3 / 16
    null = np.einsum("mi,ij,mj->m", maps, weights, maps)
    chosen = np.argsort(null)[[0, 20, 200, 520, 550, 559]]
    tails = [min(np.mean(null >= each - 1e-12), np.mean(null <= each + 1e-12)) for each in null[chosen]]
    fields = {f"f{number}": maps[number] for number in chosen}
    result = frames.screen(layer.assign(**fields), list(fields), k=3, permutations=40_000, described=0)
    errors = by_field(result)["p"][list(fields)].to_numpy() / 2 - tails
    assert (np.abs(errors) < 4 * np.sqrt(np.array(tails) / 40_000)).all()


def test_two_patterns_among_many_pass_on_more_draws_than_noise_gets():
    noise = np.random.default_rng(1).normal(size=(300, 120))
    layer = pd.concat([PATCHES, pd.DataFrame(noise.T).add_prefix("f")], axis=1)
    result = frames.screen(layer, described=0)
    assert set(result.table["field"][result.table["padj"] <= 0.05]) == {"a", "b"}
    assert result.table["moran_i"].is_monotonic_decreasing
    assert np.median(result.tests.draws) < 100
    assert result.summary.startswith("A spatial pattern shows in 2 of the 303 fields")


def test_rare_counts_fool_only_the_normal_approximation():
    counts = np.random.default_rng(2).poisson(0.03, (150, 200))
    layer = scattered(200, **{f"f{number}": row for number, row in enumerate(counts)})
    assert frames.screen(layer, permutations=0, described=0).significant
    assert "in none of the" in frames.screen(layer).summary


def test_a_very_strong_pattern_takes_cantellis_bound():
    layer = scattered(600)
    result = frames.screen(layer.assign(wave=np.sin(coordinates(layer)[:, 0] / 150)), described=0)
    row = by_field(result).loc["wave"]
    assert row["p"] == pytest.approx(2 / (1 + row["z"] ** 2))
    assert sorted(result.tests.draws > 0) == [False, True]


def test_threads_change_nothing(monkeypatch):
    tables = []
    for threads in "13":
        monkeypatch.setenv(THREADS_VARIABLE, threads)
        tables.append(frames.screen(PATCHES, permutations=30_000, described=0).table)
    pd.testing.assert_frame_equal(*tables)


@pytest.mark.parametrize(("name", "field"), [("meuse", "zinc"), ("columbus", "CRIME")])
def test_a_field_with_gaps_agrees_with_the_tools_for_one(name, field):
    layer = example(name)
    layer["gappy"] = layer[field].where(np.arange(len(layer)) % 7 > 0)
    result = frames.screen(layer, [field, "gappy"])
    for each, row in by_field(result).iterrows():
        classes = frames.lisa(layer, each)["lisa_class"]
        assert_same_moran(row, frames.moran(layer, each, permutations=0))
        assert row["reach"] == frames.correlogram(layer, each).values["reach"]
        assert [row["high"], row["low"]] == [(classes == "High-High").sum(), (classes == "Low-Low").sum()]
    assert any("where they have a value" in warning and "gappy" in warning for warning in result.warnings)
    assert len(result.figures) == 2


def test_groups_at_the_same_places_are_merged_and_tested_apart():
    parts = {"patchy": PATCHES["a"], "noise": PATCHES["v"], "tiny": PATCHES["v"][:3], None: PATCHES["v"][:5]}
    rows = [PATCHES.iloc[: len(values)].assign(v=values, kind=kind) for kind, values in parts.items()]
    layer = pd.concat([*rows, rows[0]], ignore_index=True)
    result = frames.screen(layer, ["v"], "kind", merge=True, described=0)
    table = result.table.set_index("group")
    assert list(table.index) == ["patchy", "noise", "tiny"]
    assert_same_moran(table.loc["patchy"], frames.moran(PATCHES, "a", permutations=0))
    assert_same_moran(table.loc["noise"], frames.moran(PATCHES, "v", permutations=0))
    assert result.summary.startswith("A spatial pattern of “v” shows in 1 of the 2 groups")
    assert any("no group in “kind”: 5" in warning for warning in result.warnings)


def test_groups_take_their_links_from_a_file_of_the_whole_layer():
    layer = example("columbus")
    settings = {"weights_file": data_path("columbus.gal"), "id_field": "POLYID", "permutations": 0}
    table = frames.screen(layer, ["CRIME"], "CP", described=0, **settings).table
    for _, row in table.iterrows():
        own = layer.assign(CRIME=layer["CRIME"].where(layer["CP"] == int(row["group"])))
        assert_same_moran(row, frames.moran(own, "CRIME", **settings))
    assert len(table) == 2


def test_fields_without_a_test_keep_a_row_and_do_not_count():
    layer = PATCHES.assign(same=9999, words="oak", empty=np.nan)
    result = frames.screen(layer, ["same", "words", "empty", "v"])
    table = by_field(result)
    assert table["moran_i"].notna().to_dict() == {"v": True, "words": False, "same": False, "empty": False}
    assert table["padj"]["v"] == table["p"]["v"]
    assert [warning.split(":")[0] for warning in result.warnings] == ["Not tested"] * 3
    with pytest.raises(AnalysisError, match="constant"):
        frames.screen(layer, ["same", "empty"])


def test_ids_coordinates_and_words_are_passed_over():
    xy = coordinates(PATCHES)
    random = np.random.default_rng(0)
    others = {"plot_id": np.arange(120) // 4, "order": random.permutation(120), "EW": xy[:, 0], "name": "oak"}
    kept = {"y": PATCHES["a"], "y_1990": xy[:, 1] + random.normal(0, 50, 120), "as_text": PATCHES["v"].astype(str)}
    result = frames.screen(points(xy, lat=np.sqrt(xy[:, 1]), **others, **kept), described=0)
    assert set(result.table["field"]) == set(kept)
    with pytest.raises(AnalysisError, match="no numeric field"):
        frames.screen(points(xy, **others))


def test_neighbors_that_differ_are_not_called_alike():
    board = np.indices((8, 8)).sum(axis=0).ravel() % 2
    layer = shapes(squares(8, 8), board=board, v=np.random.default_rng(0).normal(size=64))
    summary = frames.screen(layer, neighbors="rook").summary
    assert "In “board”, neighbors differ" in summary
    assert "alike" not in summary


def test_only_the_strongest_are_described_and_a_warning_says_so():
    result = frames.screen(PATCHES, described=1)
    assert result.table["high"].notna().tolist() == [True, False, False]
    assert any("DESCRIBED" in warning for warning in result.warnings)


def test_too_many_tests_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "SCREENED_VARIABLES", 2)
    with pytest.raises(AnalysisError, match="fewer fields"):
        frames.screen(PATCHES)


def test_bands_keep_their_own_gaps_and_agree_with_the_tools_for_one():
    xarray = pytest.importorskip("xarray")
    pytest.importorskip("rioxarray")
    bands = np.array(
        [patchy_image(0, 16, 5).reshape(16, 16), np.random.default_rng(0).normal(size=(16, 16)), np.ones((16, 16))]
    )
    bands[0, :4, :4] = np.nan
    axes = {"band": [1, 2, 3], "y": 5e6 - 30.0 * np.arange(16), "x": 5e5 + 30.0 * np.arange(16)}
    raster = xarray.DataArray(bands, axes, ("band", "y", "x")).rio.write_crs(32633)
    result = frames.rasterscreen(raster)
    patches, noise, constant = (row for _, row in result.table.iterrows())
    assert_same_moran(patches, frames.rastermoran(raster, 1, permutations=0))
    assert_same_moran(noise, frames.rastermoran(raster, 2, permutations=0))
    classes = frames.rasterlisa(raster, 1).raster
    assert [patches["high"], patches["low"]] == [(classes == 1).sum(), (classes == 2).sum()]
    assert patches["reach"] == frames.rastercorrelogram(raster, 1).values["reach"]
    assert np.isnan(constant["p"])
    assert result.significant == 1
