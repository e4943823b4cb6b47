"""The Python API's own promises. Its statistics are tested under algorithms/."""

import inspect
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import spatial_autocorrelation
from pytest import approx
from spatial_autocorrelation import frames
from support import ROOT, example

RELEASED = {
    "bivariatelisa": "layer field field2",
    "bivariatemoran": "layer field field2",
    "correlationtest": "layer field field2 simulations anisotropic",
    "correlogram": "layer field cumulative small_sample steps trend_degree",
    "crosscorrelogram": "layer field field2 trend_degree",
    "explore": "layer field seed",
    "gamma": "layer field",
    "geary": "layer field",
    "generalg": "layer field",
    "hotspots": "layer field include_self",
    "joincounts": "layer field",
    "kriging": "layer field at max_points",
    "lisa": "layer field population",
    "localgeary": "layer fields",
    "mantel": "layer fields fields2 control_fields partial",
    "mantelcorrelogram": "layer fields",
    "moran": "layer field",
    "multispati": "layer fields axes negative_axes scale",
    "ratemoran": "layer field population",
    "regression": "layer field predictors block_field log",
    "screen": "layer fields group_field",
    "simulate": "layer count seed",
    "splinecorrelogram": "layer fields df max_distance bootstraps",
    "synchrony": "layer fields fields2 time_field site_field",
    "trendsurface": "layer field degree",
    "variogram": "layer field trend_degree",
    "weights": "layer",
}


@pytest.mark.parametrize("name", RELEASED)
def test_released_functions_keep_their_arguments(name):
    released = RELEASED[name].split()
    assert list(inspect.signature(getattr(frames, name)).parameters)[: len(released)] == released


def test_moran_matches_spdep_and_prints_well():
    result = frames.moran(example("columbus"), "CRIME")
    assert result.statistic == approx(0.500188557183)
    assert "statistic=0.500189" in repr(result)


def test_a_local_result_keeps_the_index_the_crs_and_the_input():
    layer = example("meuse").set_index(pd.Index([f"site {number // 2}" for number in range(155)]))
    layer["zinc"] = layer["zinc"].astype("Int64").mask(np.arange(155) == 3)
    before = layer.copy()
    result = frames.hotspots(frames.lisa(frames.lisa(layer, "elev"), "zinc"), "zinc")
    pd.testing.assert_frame_equal(layer, before)
    pd.testing.assert_frame_equal(result[list(layer.columns)], before)
    assert result.crs == layer.crs
    assert (result["lisa_class"].iloc[3], result["gi_bin"].isna().sum()) == ("No data", 1)
    assert result["lisa_i_1"].to_numpy() == approx(frames.lisa(layer, "elev")["lisa_i"].to_numpy())


def test_explore_picks_a_band_only_where_there_is_clustering():
    meuse = example("meuse")
    with pytest.warns(frames.AnalysisWarning, match="optimistic"):
        result = frames.explore(meuse, "zinc")
    assert result.checks.is_skewed
    assert result.layer["lisa_p"].to_numpy() == approx(
        frames.lisa(meuse, "zinc", distance=result.band)["lisa_p"].to_numpy(), nan_ok=True
    )
    assert frames.explore(meuse.assign(zinc=np.random.default_rng(0).normal(size=155)), "zinc").band is None


def test_mistakes_are_named():
    columbus = example("columbus")
    with pytest.raises(TypeError, match="“neighbours”"):
        frames.moran(columbus, "CRIME", neighbours="rook")
    with pytest.raises(frames.AnalysisError, match="“rook”"):
        frames.moran(columbus, "CRIME", neighbors="castle")
    with pytest.raises(frames.AnalysisError, match="no field “crime”"):
        frames.moran(columbus, "crime")


def test_qgis_is_never_imported(tmp_path):
    (tmp_path / "spatial_autocorrelation").symlink_to(spatial_autocorrelation.__path__[0])
    code = f"""
import sys, geopandas
from spatial_autocorrelation import frames
frames.lisa(geopandas.read_file({str(ROOT / "examples/data/columbus.gpkg")!r}), "CRIME")
print(sorted({{"qgis", "PyQt5", "PyQt6"}} & set(sys.modules)))
"""
    assert (
        subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True, check=True).stdout
        == "[]\n"
    )
