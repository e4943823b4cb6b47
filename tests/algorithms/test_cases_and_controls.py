"""Hot spots of cases among their controls."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from shapely.geometry import Point
from spatial_autocorrelation import frames
from spatial_autocorrelation.algorithms.incidents.relative_risk import odds_ratios
from spatial_autocorrelation.algorithms.incidents.shared_labels import shared_labels
from support import points, shapes, squares

pytestmark = pytest.mark.filterwarnings("ignore::spatial_autocorrelation.frames.AnalysisWarning")


def people(extra=25, n=600):
    """Half live in a town. The extra cases lie around (700, 700), in the last year."""
    random = np.random.default_rng(0)
    homes = [random.normal(300, 50, (n // 2, 2)), random.uniform(0, 1000, (n // 2, 2))]
    xy = np.vstack([*homes, random.normal(700, 10, (extra, 2))])
    kind = np.where(np.r_[random.random(n) < 0.15, [True] * extra], "ill", "well")
    return points(xy, kind=kind, year=np.r_[random.integers(2017, 2021, n), [2020] * extra].astype(int))


def test_each_neighborhood_gets_fishers_test_and_odds_ratio():
    layer = people()
    cells = frames.incidenthotspots(layer, case_field="kind", category="ill", alternative="positive")
    cases = (layer["kind"] == "ill").sum()
    controls = len(layer) - cases
    assert (cells["count"].sum(), cells["controls"].sum()) == (cases, controls)
    for cell in cells[cells["near_count"] > 0][::4].itertuples():
        table = [[cell.near_count, cell.near_ctrl], [cases - cell.near_count, controls - cell.near_ctrl]]
        assert (cell.rel_risk, cell.gi_p) == approx(tuple(stats.fisher_exact(table, "greater")))


def test_the_cluster_is_hot_and_the_town_is_not_and_the_finding_gives_its_risk():
    cells = frames.incidenthotspots(people(), case_field="kind", category="ill")
    hot = cells[cells["gi_bin"] > 1]
    assert hot.distance(Point(700, 700)).min() == 0
    assert hot.distance(Point(300, 300)).min() > 200
    clearest = cells.loc[cells["gi_p"].idxmin()]
    summary = cells.attrs["summary"]
    assert "hot spots of “ill”" in summary and "the other events (“well” in “kind”)" in summary
    assert f"{clearest.near_count} of the {clearest.near_count + clearest.near_ctrl} events are “ill”" in summary
    assert f"relative risk of about {clearest.rel_risk:.2g}" in summary


def test_the_labels_have_no_say_in_the_cells_or_their_neighbors():
    layer = people()
    shuffled = layer.assign(kind=np.random.default_rng(1).permutation(layer["kind"]))
    first, second = (frames.incidenthotspots(each, case_field="kind", category="ill") for each in (layer, shuffled))
    assert first["near_exp"].tolist() == second["near_exp"].tolist()
    assert first["near_exp"].min() >= 10


def test_households_that_share_a_label_count_once():
    layer = people()
    households = layer.iloc[np.repeat(np.arange(len(layer)), np.random.default_rng(1).geometric(0.4, len(layer)))]
    options = {"areas": shapes(squares(10, 10)), "case_field": "kind", "category": "ill"}
    together = frames.incidenthotspots(households, **options)
    assert together["gi_p"].tolist() == approx(frames.incidenthotspots(layer, **options)["gi_p"].tolist(), nan_ok=True)
    assert any("as in a household" in warning for warning in together.attrs["warnings"])


@pytest.mark.parametrize("sharing", [0, 0.7])
def test_the_agreement_is_the_correlation_within_a_household(sharing):
    random = np.random.default_rng(0)
    home = np.repeat(np.arange(5000), 3)
    labels = np.where(random.random(15_000) < sharing, (random.random(5000) < 0.3)[home], random.random(15_000) < 0.3)
    assert shared_labels(home, labels).agreement == approx(sharing**2, abs=0.02)


def test_a_count_of_zero_gives_a_finite_risk_on_the_right_side_of_one():
    risks = odds_ratios(np.array([0, 3, 0]), np.array([3, 0, 0]), 50, 950)
    assert 0 < risks[0] < 1 < risks[1] < np.inf and np.isnan(risks[2])


def test_merging_keeps_a_case_and_a_control_of_one_position():
    layer = people(0, 60)
    both = points(np.tile([(each.x, each.y) for each in layer.geometry], (3, 1)), ill=np.repeat([0, 0, 1], 60))
    cells = frames.incidenthotspots(both, case_field="ill", merge=True)
    assert (cells["count"].sum(), cells["controls"].sum()) == (60, 60)


def test_over_time_each_step_has_fishers_test_and_the_cluster_is_new():
    layer = people(30, 2000)
    options = {"case_field": "kind", "category": "ill", "areas": shapes(squares(10, 10))}
    result = frames.emerginghotspots(layer, time_field="year", alternative="positive", **options)
    square = result.layer.distance(Point(705, 705)).idxmin()
    assert result.layer["ehs_class"][square].startswith("New hot")
    last = layer[layer["year"] == 2020]
    alone = frames.incidenthotspots(last, alternative="positive", **options)
    steps = result.outputs["steps"].query("step == 4")
    assert steps["gi_p"].tolist() == approx(alone["gi_p"].fillna(1).tolist())


def test_controls_and_a_population_are_refused_together():
    areas = shapes(squares(10, 10), people=np.arange(100) + 1)
    with pytest.raises(frames.AnalysisError, match="Clear one"):
        frames.incidenthotspots(people(), areas=areas, population="people", case_field="kind", category="ill")
