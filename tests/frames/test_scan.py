"""The scan's baselines, outputs and sentences."""

import geopandas
import numpy as np
import pandas as pd
import pytest
from pytest import approx
from shapely.geometry import LineString, box
from spatial_autocorrelation import frames
from support import example

pytestmark = pytest.mark.filterwarnings("ignore")
SQUARE = geopandas.GeoDataFrame(geometry=[box(0, 0, 1000, 1000)])


def points(xy, **columns):
    return geopandas.GeoDataFrame(columns, geometry=geopandas.points_from_xy(*np.transpose(xy)))


def scan(layer, *fields, **settings):
    return frames.scan(layer, *fields, permutations=99, **settings)


def with_heap(rng, n=200, extra=20):
    return np.vstack([rng.uniform(0, 1000, (n, 2)), rng.normal(800, 8, (extra, 2))])


def test_north_carolina_matches_a_search_of_every_circle():
    result = scan(example("sids"), "SID74", "BIR74")
    first = result.outputs["clusters"].iloc[0]
    assert (result.statistic, first.observed, first.expected) == approx((13.8690457946, 371, 303.087361575))
    assert result.layer.SID74[result.layer.cluster.eq(1).fillna(False)].sum() == 371
    assert "“Onslow”" in result.summary
    assert "371 cases against 303 expected" in result.summary
    anson = result.outputs["clusters"].iloc[1]
    assert (anson.names, anson["class"]) == ("Anson", "High, no patch")


def test_risks_that_differ_at_random_are_no_patch_and_a_raised_region_among_them_is():
    rng = np.random.default_rng(0)
    xy = rng.uniform(0, 1000, (100, 2))
    risk = rng.lognormal(0, 0.3, 100)
    scattered = scan(points(xy, cases=rng.poisson(60 * risk), people=1000), "cases", "people")
    assert scattered.p_value <= 0.05 < scattered.p_patch
    assert "no clear patch" in scattered.summary
    risk[np.hypot(*(xy - 500).T) < 200] *= 2.5
    raised = scan(points(xy, cases=rng.poisson(60 * risk), people=1000), "cases", "people")
    assert raised.p_patch <= 0.05
    assert "even allowing for risks that differ" in raised.summary


def test_strata_explain_an_old_west_and_low_clusters_come_on_request():
    rng = np.random.default_rng(1)
    xy = np.tile(rng.uniform(0, 1000, (40, 2)), (2, 1))
    is_old = np.arange(80) >= 40
    people = np.where(is_old == (xy[:, 0] < 400), 3000, 1000)
    layer = points(xy, cases=rng.poisson(people * np.where(is_old, 0.02, 0.004)), people=people, old=is_old * 1)
    low = scan(layer, "cases", "people", merge=True, scan_for=1)
    assert low.outputs["clusters"].ratio[0] < 0.8
    assert "low numbers of “cases”" in low.summary
    adjusted = scan(layer, "cases", "people", strata=["old"], scan_for=2)
    assert adjusted.significant == 0
    assert "allowing for “old”" in adjusted.summary


def test_a_heap_of_events_is_a_cluster_but_busy_addresses_are_not():
    rng = np.random.default_rng(2)
    heap = scan(points(with_heap(rng)), boundary=SQUARE)
    assert heap.outputs["clusters"].geometry[0].intersects(box(790, 790, 810, 810))
    assert "There is a cluster of events, compared with an even spread" in heap.summary
    false_alarms = 0
    for _ in range(10):
        addresses = rng.uniform(0, 1000, (150, 2))
        repeated = np.repeat(addresses, [*rng.geometric(0.3, 149), 200], axis=0)
        false_alarms += scan(points(repeated), boundary=SQUARE).significant > 0
    assert false_alarms <= 2  # at a level of 0.05, more has a chance of 1%. Repeats taken singly would give 10


def test_events_in_areas_are_compared_with_their_population_and_named():
    cells = [box(x, y, x + 250, y + 250) for x in range(0, 1000, 250) for y in range(0, 1000, 250)]
    areas = geopandas.GeoDataFrame({"people": [0] + [100] * 15, "name": list("ABCDEFGHIJKLMNOP")}, geometry=cells)
    xy = with_heap(np.random.default_rng(3), extra=40)
    result = scan(points(xy[xy.max(axis=1) > 250]), areas=areas, population="people", name_field="name")
    assert result.outputs["clusters"].names[0] == "P"
    assert result.layer.cluster.iloc[-1] == 1


def test_events_on_streets_are_compared_with_their_length():
    rng = np.random.default_rng(4)
    streets = geopandas.GeoDataFrame(geometry=[LineString([(0, y), (1000, y)]) for y in (0, 20, 40, 900)])
    xy = np.c_[rng.uniform(0, 1000, 300), rng.choice([0, 20, 40, 900], 300)]
    assert scan(points(xy), network=streets).significant == 0
    result = scan(points(np.vstack([xy, np.c_[rng.uniform(500, 520, 25), [900] * 25]])), network=streets)
    assert result.outputs["clusters"].geometry[0].intersects(box(500, 899, 520, 901))
    assert "along the lines" in result.summary


def test_cases_among_controls_are_marked_row_by_row_and_not_named():
    rng = np.random.default_rng(5)
    ill = np.r_[rng.random(200) < 0.15, [True] * 20] * 1
    layer = points(with_heap(rng), ill=ill, name=[f"patient {row}" for row in range(220)])
    result = scan(layer, case_field="ill")
    assert result.layer.cluster[200:].eq(1).all()
    assert "(“0” in “ill”)" in result.summary
    assert "patient" not in result.summary
    assert not result.is_bunched
    assert "Merge rows" in scan(pd.concat([layer] * 3), case_field="ill").warnings[0]


def test_an_outbreak_has_its_period_and_is_not_recent():
    rng = np.random.default_rng(6)
    months = np.r_[rng.integers(0, 12, 200), [3] * 20]
    layer = points(with_heap(rng), day=[f"2021-{month + 1:02}-{rng.integers(1, 29):02}" for month in months])
    result = scan(layer, time_field="day", time_step="1 month")
    first = result.outputs["clusters"].iloc[0]
    assert (str(first.start)[:10], str(first.end)[:10]) == ("2021-04-01", "2021-05-01")
    assert result.layer.cluster.eq(1).sum() == first.observed
    assert "in 2021-04, with" in result.summary
    assert scan(layer, time_field="day", time_step="1 month", recent=True).significant == 0
    assert scan(layer, time_field="day", time_step="1 month", recent=True, end="2021-04").significant == 1


def test_a_field_of_counts_by_time_is_as_many_events():
    rng = np.random.default_rng(7)
    cases = rng.poisson(5, (20, 6))
    cases[7, 4] += 30
    xy = np.repeat(rng.uniform(0, 1000, (20, 2)), 6, axis=0)
    layer = points(
        xy, cases=cases.ravel(), week=np.tile(np.arange(1, 7), 20), town=np.repeat(list("ABCDEFGHIJKLMNOPQRST"), 6)
    )
    result = scan(layer, "cases", time_field="week")
    assert result.statistic == approx(scan(layer.loc[layer.index.repeat(layer.cases)], time_field="week").statistic)
    assert "in “H”, at time 5, with" in result.summary


def test_a_map_without_any_excess_has_no_cluster():
    layer = points(np.mgrid[:4, :4].reshape(2, -1).T, cases=[5] * 16, people=100)
    result = scan(layer, "cases", "people", max_distance=0.5)
    assert (result.statistic, result.p_value, result.p_patch, len(result.outputs["clusters"])) == (0, 1, 1, 0)
    assert "There is no significant cluster" in result.html


@pytest.mark.parametrize(
    ("settings", "remedy"),
    [
        ({"field": "SID74"}, "COUNT_FIELD instead"),
        ({"population": "BIR74"}, "choose the field of cases"),
        ({"field": "SID74", "population": "BIR74", "time_field": "SID74"}, "Clear one"),
        ({"field": "SID74", "population": "BIR74", "max_share": 1e-6}, "Raise the largest share"),
        ({"field": "SID74", "population": "BIR74", "alpha": 0.001}, "at least 999"),
        ({"field": "SID74", "population": "BIR74", "cell_size": 10}, "own features are the districts"),
    ],
)
def test_what_cannot_be_scanned_is_refused_with_a_remedy(settings, remedy):
    with pytest.raises(frames.AnalysisError, match=remedy):
        scan(example("sids"), **settings)
