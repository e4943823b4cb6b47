"""The list of clusters, against connected components found by other means, and its stability against reruns."""

import numpy as np
import pytest
from scipy import ndimage, sparse
from shapely import wkb
from shapely.geometry import box
from shapely.ops import unary_union
from spatial_autocorrelation import frames
from spatial_autocorrelation.algorithms import limits
from spatial_autocorrelation.algorithms.clusters.cell_groups import CellGroups
from spatial_autocorrelation.algorithms.clusters.grouping import group_sites
from spatial_autocorrelation.algorithms.clusters.listing import Marks
from spatial_autocorrelation.algorithms.distances.reference import WGS84
from spatial_autocorrelation.algorithms.grids.grid import Frame, Raster, make_grid
from support import example, points, shapes, squares

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def two_patches(n=600):
    random = np.random.default_rng(0)
    xy = random.uniform(0, 1000, (n, 2))
    values = random.normal(size=n)
    values[np.argsort(np.hypot(*(xy - 250).T))[:25]] += 4
    values[np.argsort(np.hypot(*(xy - 750).T))[:40]] += 4
    return points(xy, v=values)


def test_groups_come_from_plain_arrays_with_outliers_last():
    kinds = np.array([1, 1, 0, 1, 2, 2, 3])
    p = np.array([0.02, 0.01, 0.5, 0.03, 1e-3, 1e-4, 1e-20])
    chain = sparse.eye(7, k=1)
    assert [sites.tolist() for sites in group_sites(kinds, p, chain, [3])] == [[5, 4], [1, 0], [3], [6]]
    assert group_sites(0 * kinds, p, chain) == []


@pytest.mark.parametrize("neighbors", [{}, {"distance": 800, "decay": "inverse_squared", "permutations": 0}])
def test_two_patches_are_two_clusters_even_in_a_band_that_spans_both(neighbors):
    layer = two_patches()
    sites = frames.hotspots(layer, "v", **neighbors)
    clusters = frames.hotspots(layer, "v", clusters=True, **neighbors)
    assert (clusters["sites"] >= 10).sum() == 2
    assert clusters.geometry[0].contains(box(740, 740, 760, 760))
    assert clusters["sites"].tolist() == sites["cluster"].value_counts().sort_index().tolist()
    assert clusters["mean"].tolist() == pytest.approx(sites.groupby("cluster")["v"].mean().tolist())
    assert clusters["padj"].tolist() == sites.groupby("cluster")["gi_padj"].min().tolist()
    assert sites["cluster"].notna().tolist() == (sites["gi_bin"].abs() >= 2).tolist()
    assert f"is a hot spot of {clusters['sites'][0]} sites, clearest in the north-east" in sites.attrs["summary"]


def test_cases_are_summed_over_the_dissolved_counties():
    counties = example("sids")
    sites = frames.hotspots(counties, "SID74", population="BIR74")
    clusters = frames.hotspots(counties, "SID74", population="BIR74", clusters=True)
    dissolved = sites.dropna(subset=["cluster"]).dissolve("cluster", {"SID74": "sum", "BIR74": "sum"})
    assert clusters["observed"].tolist() == dissolved["SID74"].tolist()
    assert clusters["expected"].tolist() == pytest.approx((dissolved["BIR74"] * 667 / 329_962).tolist())
    assert all(ours.equals(theirs) for ours, theirs in zip(clusters.geometry, dissolved.geometry))
    assert set(clusters["names"][1].split(", ")) == set(sites["NAME"][sites["cluster"] == 2])
    assert clusters["class"].tolist() == ["Hot spot"] * 3 + ["Cold spot"] * 2
    assert "of 3 hot spots, has 7 sites around “Northampton”, with 56 cases against 28" in sites.attrs["summary"]
    assert "the patch at cluster 1 exceeds" in sites.attrs["summary"]


def test_a_site_that_is_marked_for_its_neighbors_is_quoted_with_them():
    cases = np.full((9, 9), 20)
    cases[3:6, 3:6] = 30
    cases[4, 4] = 18
    layer = shapes(squares(9, 9), cases=cases.ravel(), people=np.full(81, 1000))
    summary = frames.hotspots(layer, "cases", population="people", correction="bonferroni").attrs["summary"]
    assert "the only hot spot, has 1 site in the middle" in summary
    assert f"with its neighbors it has 258 cases against {cases.sum() / 9:.0f} expected" in summary


def test_a_map_without_clusters_has_an_empty_list():
    clusters = frames.lisa(example("sids"), "rate", clusters=True)
    assert len(clusters) == 0
    assert {"cluster", "class", "sites", "area", "mean", "names"} <= set(clusters)
    assert "Cluster 1" not in clusters.attrs["summary"]


def test_north_carolinas_low_clusters_come_and_go_with_the_neighbors():
    counties = example("sids")
    found = frames.lisa(counties, "SID74", "BIR74", stability=True)
    assert "over 7 choices of neighbors" in found.attrs["summary"]
    assert "low clusters hold 0 to 8 sites" in found.attrs["summary"]
    with_eight = frames.lisa(counties, "SID74", "BIR74", neighbors="nearest", k=8)
    assert (found["stability"][with_eight["lisa_class"] == "Low-Low"] >= 1 / 7).all()
    assert found["stability"].max() < 0.5
    assert "stability" not in with_eight


def test_strong_patches_survive_every_choice():
    clusters = frames.lisa(two_patches(300), "v", stability=True, permutations=0, clusters=True)
    assert clusters["stability"][:2].tolist() == [1, 1]
    assert "all find clusters 1 and 2" in clusters.attrs["summary"]


def test_lisa_of_rates_points_to_hot_spots_only_without_a_high_cluster():
    expected = np.full((12, 12), 20.0)
    expected[:4, :4] = 50
    layer = shapes(squares(12, 12), cases=np.random.default_rng(0).poisson(expected).ravel(), people=np.full(144, 1000))
    summary = frames.lisa(layer, "cases", "people").attrs["summary"]
    assert "has high values at" in summary
    assert "hotspots" not in summary


def test_a_hot_spot_of_events_survives_other_cells():
    random = np.random.default_rng(0)
    events = points(np.vstack([random.uniform(0, 1000, (400, 2)), random.normal(300, 25, (80, 2))]))
    cells = frames.incidenthotspots(events)
    clusters = frames.incidenthotspots(events, stability=True, clusters=True)
    own = cells[cells["cluster"] == 1]
    assert clusters["observed"][0] == own["count"].sum()
    assert clusters["expected"][0] == pytest.approx(own["expected"].sum())
    assert clusters["area"][0] == pytest.approx(own.area.sum())
    assert "Of 7 choices of cells, all find cluster 1" in clusters.attrs["summary"]


def test_emerging_clusters_each_have_one_pattern():
    values = np.random.default_rng(0).normal(size=(6, 12, 12))
    values[:, :4, :4] += 4
    found = frames.emerginghotspots(
        shapes(squares(12, 12), **{f"y{2000 + k}": values[k].ravel() for k in range(6)}),
        [f"y{2000 + k}" for k in range(6)],
    )
    clusters = found.outputs["clusters"]
    assert found.layer.groupby("cluster")["ehs_class"].agg(lambda each: "".join(set(each))).tolist() == list(
        clusters["class"]
    )
    assert clusters["sites"].sum() == found.significant
    assert "hot spot (persistent)" in found.summary
    assert "step" in found.table


def streamed(kinds, p, rows, frame=None, reference=None):
    """The clusters of an image of kinds, given so many rows at a time. Where p is NaN there are no data."""
    groups = CellGroups(make_grid(Raster.from_array(p, frame, reference)))
    for top in range(0, len(kinds), rows):
        valid = np.isfinite(p[top : top + rows])
        own = p[top : top + rows][valid]
        groups.add(top, valid, Marks(kinds[top : top + rows][valid], own, own, own))
    clusters, labels = groups.finish()
    return clusters, labels.outlines(clusters.sites)


def random_marks(height, width):
    random = np.random.default_rng(2)
    p = np.where(random.random((height, width)) < 0.05, np.nan, random.random((height, width)))
    return random.choice([-1, 0, 1], p.shape, p=[0.2, 0.35, 0.45]).astype(np.int8) * np.isfinite(p), p


def whole_image_clusters(kinds, p):
    masks = []
    for kind in (-1, 1):
        labels, count = ndimage.label(kinds == kind, np.ones((3, 3)))
        masks += [labels == number for number in range(1, count + 1)]
    return sorted(masks, key=lambda mask: np.log(p[mask]).sum())


@pytest.mark.parametrize("rows", [1, 7, 30])
def test_strips_give_the_clusters_of_the_whole_raster(rows):
    kinds, p = random_marks(30, 25)
    clusters, outlines = streamed(kinds, p, rows)
    masks = whole_image_clusters(kinds, p)
    assert clusters.sites.tolist() == [mask.sum() for mask in masks]
    assert clusters.means == pytest.approx([p[mask].mean() for mask in masks])
    assert clusters.adjusted.tolist() == [p[mask].min() for mask in masks]
    assert outlines.areas == pytest.approx(clusters.sites)
    for mask, packed in zip(masks, outlines.shapes.to_wkb()[0]):
        assert wkb.loads(packed).is_valid
        assert wkb.loads(packed).equals(unary_union([box(x, -y - 1, x + 1, -y) for y, x in np.argwhere(mask)]))


def test_a_large_raster_lists_its_strongest_with_true_sizes_and_coarse_outlines(monkeypatch):
    monkeypatch.setattr(limits, "LISTED_CLUSTERS", 40)
    monkeypatch.setattr(limits, "OUTLINED_CELLS", 200)
    kinds, p = random_marks(40, 32)
    clusters, outlines = streamed(kinds, p, 7)
    masks = whole_image_clusters(kinds, p)
    assert sum(clusters.counts.values()) == len(masks) > 40
    assert outlines.areas == pytest.approx([mask.sum() for mask in masks[:40]])
    assert all(wkb.loads(packed).is_valid for packed in outlines.shapes.to_wkb()[0])


def test_a_cluster_runs_round_the_globe_and_has_its_true_area():
    kinds = np.zeros((18, 36), np.int8)
    kinds[:9, [0, -1]] = 1
    p = np.random.default_rng(0).random(kinds.shape)
    clusters, outlines = streamed(kinds, p, 4, Frame(18, 36, -180, 90, 10, 10), WGS84)
    assert clusters.sites.tolist() == [18]
    assert outlines.areas == pytest.approx([510_065_622e6 / 36], rel=1e-5)


def test_explore_outlines_its_clusters_in_python_only_on_request():
    layer = two_patches()
    assert "clusters" not in frames.explore(layer, "v").outputs
    assert (frames.explore(layer, "v", clusters=True).outputs["clusters"]["sites"] >= 10).sum() == 2
