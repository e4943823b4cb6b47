"""What must change nothing: row order, units, translation, thread count, and NULL in place of deletion."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from spatial_autocorrelation import frames
from spatial_autocorrelation.algorithms.progress import THREADS_VARIABLE
from support import points, scattered, shapes, squares

pytestmark = pytest.mark.usefixtures("shared_tables")
SEEDS = st.integers(0, 10_000)
TEST = {"permutations": 99}
# Each takes a layer, the length of a metre in the units, and the units; and returns numbers that have no unit.
ANALYSES = {
    "moran": lambda layer, m, **u: [(r := frames.moran(layer, "v", **TEST, **u)).statistic, r.z_score, r.p],
    "geary": lambda layer, m, **u: [(r := frames.geary(layer, "v", neighbors="gabriel", **TEST, **u)).statistic, r.p],
    "lisa": lambda layer, m, **u: by_row(
        frames.lisa(layer, "v", neighbors="nearest", k=3, **TEST, **u), "lisa_i", "lisa_padj"
    ),
    "hotspots": lambda layer, m, **u: by_row(
        frames.hotspots(layer, "v", distance=300 * m, decay="inverse", **TEST, **u), "gi_z", "gi_p"
    ),
    "localgeary": lambda layer, m, **u: by_row(frames.localgeary(layer, ["v", "u"], **TEST, **u), "geary_c", "geary_p"),
    "variogram": lambda layer, m, **u: (
        frames.variogram(layer, "v", breaks=np.array([100, 200, 500]) * m, directions=[0, 90], angle_tolerance=45, **u)
        .table[["pairs", "gamma"]]
        .to_numpy()
    ),
    "correlogram": lambda layer, m, **u: (
        frames.correlogram(layer, "v", classes=5, **TEST, **u).table[["pairs", "moran_z", "geary_p"]].to_numpy()
    ),
    "mantel": lambda layer, m, **u: [
        (r := frames.mantel(layer, "v", correlation="spearman", **TEST, **u)).statistic,
        r.p,
    ],
    "regression": lambda layer, m, **u: frames.regression(layer, "v", "u", model="sar", **u).chosen.estimates,
}


def by_row(layer, *columns):
    return layer[layer["v"].notna()].sort_index()[list(columns)].to_numpy()


@st.composite
def layers(draw):
    """Scattered points, points that tie and coincide on a lattice, or squares."""
    random, kind = np.random.default_rng(draw(SEEDS)), draw(st.sampled_from(["scattered", "lattice", "squares"]))
    columns = {"v": random.poisson(3, 42).astype(float), "u": random.normal(size=42)}
    if kind == "squares":
        return shapes(squares(7, 6), "EPSG:32633", **columns).pipe(moved, 5e5, 5e6)
    xy = random.uniform(0, 700, (42, 2)) if kind == "scattered" else 100 * random.integers(0, 8, (42, 2))
    return points(xy + [5e5, 5e6], "EPSG:32633", **columns)


def moved(layer, east, north):
    return layer.set_geometry(layer.translate(east, north))


@pytest.mark.parametrize("name", ANALYSES)
@settings(max_examples=8)
@given(layers(), SEEDS)
def test_row_order_units_and_translation_change_nothing(name, layer, seed):
    analyse = ANALYSES[name]
    expected = approx(np.array(analyse(layer, 1)), rel=1e-5, abs=1e-8, nan_ok=True)
    assert np.array(analyse(layer.sample(frac=1, random_state=seed), 1)) == expected
    assert np.array(analyse(layer, 1 / 1609.344, units="miles")) == expected
    assert np.array(analyse(moved(layer, seed * 1.2345, -seed * 0.777), 1)) == expected


@pytest.mark.parametrize("name", ANALYSES)
@settings(max_examples=6)
@given(layers(), st.sets(st.integers(0, 41), min_size=1, max_size=8))
def test_null_equals_deletion(name, layer, gone):
    with_gaps = layer.assign(v=layer["v"].mask(layer.index.isin(gone)))
    np.testing.assert_array_equal(ANALYSES[name](with_gaps, 1), ANALYSES[name](layer.drop(list(gone)), 1))


@given(layers(), st.booleans())
def test_local_moran_sums_to_the_global(layer, row_standardize):
    options = {"distance": 150, "row_standardize": row_standardize}
    total_weight = frames.weights(layer, **options).table["weight"].sum()
    assert frames.lisa(layer, "v", **options)["lisa_i"].sum() / total_weight == approx(
        frames.moran(layer, "v", **options).statistic
    )


def test_the_thread_count_changes_nothing(monkeypatch):
    layer, found = scattered(6000), []
    for threads in (1, 3):
        monkeypatch.setenv(THREADS_VARIABLE, str(threads))
        tables = [frames.lisa(layer, "v", decay="inverse", **TEST)[["lisa_p"]], frames.variogram(layer, "v").table]
        tables += [
            pd.DataFrame(frames.moran(layer, "v", **TEST).null),
            frames.mantelcorrelogram(layer[:900], "v", **TEST).table,
        ]
        found.append(tables)
    for one, many in zip(*found):
        pd.testing.assert_frame_equal(one, many, check_exact=True)
