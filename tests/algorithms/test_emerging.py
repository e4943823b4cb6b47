"""Emerging hot spots: the patterns, the trend, and each way of giving times."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats
from shapely.geometry import box
from spatial_autocorrelation import frames
from spatial_autocorrelation.algorithms.change.patterns import PATTERN_NAMES, patterns_of, with_trends
from spatial_autocorrelation.algorithms.change.trend import mann_kendall
from support import coordinates, dense_weights, lattice, points, scattered, shapes

YEARS = [f"y{year}" for year in range(2001, 2021)]
FIELD = shapes([box(0, 0, 1000, 1000)])
RISE = np.linspace(2.5, 6, 20)
COURSES = {
    "New": [0] * 19 + [4],
    "Consecutive": [0] * 15 + [4] * 5,
    "Intensifying": RISE,
    "Persistent": 4 + 0.5 * np.cos(np.linspace(0, 6 * np.pi, 20)),
    "Diminishing": RISE[::-1],
    "Sporadic": [4, 0, 0, 0] * 4 + [0, 0, 0, 4],
    "Oscillating": [-4] * 3 + [0] * 14 + [4] * 3,
    "Historical": [4] * 19 + [0],
}


def wide(xy, values):
    return points(xy, **dict(zip(YEARS, values)))


def noise(seed, n=150, steps=12):
    return wide(coordinates(scattered(n, seed)), np.random.default_rng([seed, 1]).integers(0, 30, (steps, n)))


def analysed(layer, **settings):
    return frames.emerginghotspots(layer, [name for name in YEARS if name in layer], **settings)


def warned(result, words):
    return any(words in warning for warning in result.warnings)


def planted(name):
    """A hot and a cold patch that follow a course, and the sites at their centres."""
    xy = lattice(20, 20)
    hot, cold = (np.abs(xy - centre).max(axis=1) <= 1 for centre in (5, 14))
    background = np.random.default_rng(0).normal(size=(20, 400)) * ~(hot | cold)
    return wide(xy, (background + np.outer(COURSES[name], hot * 1.0 - cold)).round(1)), [5 * 21, 14 * 21]


@pytest.mark.parametrize("name", COURSES)
def test_each_pattern_and_its_cold_mirror(name):
    layer, centres = planted(name)
    result = analysed(layer)
    assert result.layer["ehs_class"][centres].tolist() == [f"{name} hot spot", f"{name} cold spot"]
    assert f"{(result.layer['ehs_class'] == f'{name} hot spot').sum()} {name.lower()}" in result.summary
    if name == "Intensifying":
        assert result.layer["ehs_trend"][centres[0]] > 3 > -3 > result.layer["ehs_trend"][centres[1]]


def test_shuffled_rows_with_odd_ids_give_what_fields_give():
    layer, random = planted("Diminishing")[0], np.random.default_rng(1)
    layer["plot"] = [f"P{number}" for number in random.permutation(400)]
    rows = pd.DataFrame(layer).melt(["plot", "geometry"], YEARS, "year").sample(frac=1, random_state=0)
    rows = shapes(rows["geometry"], plot=rows["plot"].values, year=rows["year"].str[1:].values, v=rows["value"].values)
    rule = {"site_field": "plot", "distance": 1.5}
    results = analysed(layer, **rule), frames.emerginghotspots(rows, time_field="year", field="v", **rule)
    first, second = (result.layer.set_index("ehs_site").sort_index() for result in results)
    assert first["ehs_class"].equals(second["ehs_class"]) and first.geometry.geom_equals(second.geometry).all()
    first, second = (result.table.sort_values(["site", "step"])[["gi_z", "gi_p"]].to_numpy() for result in results)
    assert first == approx(second)


def by_the_table(states, trend):
    """The documented rules, one site at a time."""
    last = states[-1]
    sign = last or (1 if states.count(1) > states.count(-1) else -1)
    count, kind = states.count(sign), "hot" if sign > 0 else "cold"
    if 10 * count >= 9 * len(states):
        name = ["Diminishing", "Persistent", "Intensifying"][1 + sign * trend] if last else "Historical"
    elif not last:
        return "No pattern"
    elif -sign in states:
        name = "Oscillating"
    elif states[-count:] == [sign] * count:
        name = "New" if count == 1 else "Consecutive"
    else:
        name = "Sporadic"
    return f"{name} {kind} spot"


def test_every_history_of_ten_steps_follows_the_table():
    states = np.indices([3] * 10).reshape(10, -1).astype(np.int8) - 1
    trends = np.arange(states.shape[1]) // 3 % 3 - 1
    codes = with_trends(patterns_of(states, np.ones(states.shape, bool)), trends)
    expected = [by_the_table(each, trend) for each, trend in zip(states.T.tolist(), trends.tolist())]
    assert [PATTERN_NAMES[code] for code in codes.tolist()] == expected and len(set(expected)) == 17


@given(st.lists(st.sampled_from([0, 1, 2, 3.5, np.nan]), min_size=3, max_size=25))
def test_mann_kendall_with_ties_and_gaps(series):
    known = [value for value in series if np.isfinite(value)]
    s, n = sum(np.sign(later - earlier) for earlier, later in combinations(known, 2)), len(known)
    z = mann_kendall(np.array(series)[:, None])[0]
    if s:  # scipy has the same variance, without the correction for continuity
        plain = stats.norm.isf(stats.kendalltau(np.arange(n), known, method="asymptotic")[1] / 2) if n > 2 else 1
        assert z == approx(plain * (s - np.sign(s)) / abs(s))
    else:
        assert z == 0


def test_each_step_is_the_hot_spot_tool_on_the_sites_that_have_a_value():
    layer = noise(0, 60, 4)
    layer.loc[[3, 7], "y2002"] = np.nan
    result = analysed(layer, distance=300)
    for step, name in enumerate(YEARS[:4], 1):
        alone = frames.hotspots(layer, name, distance=300)
        found = result.table[result.table["step"] == step]
        assert found["gi_z"].to_numpy() == approx(alone["gi_z"].to_numpy(), nan_ok=True)
        assert found["gi_p"].to_numpy() == approx(alone["gi_p"].to_numpy(), nan_ok=True)
    p = result.table["gi_p"].dropna().sort_values()
    adjusted = np.minimum.accumulate((p.to_numpy() * len(p) / np.arange(1, len(p) + 1))[::-1])[::-1]
    assert result.table["gi_padj"][p.index].to_numpy() == approx(adjusted) and warned(result, "Gaps: 2 values")


def test_pooled_against_all_steps_is_ord_and_getis_s_formula_and_the_trend_stays_unpooled():
    layer = noise(1, 30, 6)
    values, rule = layer[YEARS[:6]].to_numpy().T, {"neighbors": 4, "k": 3}
    sums = (
        (values - values.mean())
        / values.std()
        @ ((dense_weights(frames.weights(layer, **rule), 30) > 0).T + np.eye(30))
    )
    pooled, single = (analysed(layer, reference=1, time_window=window, **rule) for window in (1, 0))
    expected = (sums[1:] + sums[:-1]) / np.sqrt((180 * 8 - 8**2) / 179)
    assert pooled.table["gi_z"].to_numpy().reshape(30, 6).T[1:] == approx(expected)
    assert pooled.layer["ehs_trend"].to_numpy() == approx(single.layer["ehs_trend"].to_numpy())


def test_growth_everywhere_is_hot_only_against_all_steps():
    layer = noise(2)
    layer[YEARS[:12]] += 8 * np.arange(12)
    assert not analysed(layer).significant
    assert analysed(layer, reference=1).layer["ehs_class"].str.contains("hot").mean() > 0.9


@pytest.mark.parametrize("settings", [{}, {"time_window": 1, "reference": 1}])
def test_random_counts_seldom_show_a_pattern(settings):
    xy = coordinates(scattered(100))
    maps = (wide(xy, np.random.default_rng(seed).poisson(0.3, (10, 100))) for seed in range(8))
    assert sum(bool(analysed(layer, **settings).significant) for layer in maps) <= 1


@pytest.mark.parametrize("correlation", [0, 0.6])
def test_the_trend_s_p_holds_its_level_when_values_persist(correlation):
    values = np.random.default_rng(3).normal(size=(40, 1500))
    for step in range(1, 40):
        values[step] += correlation * values[step - 1]
    result = analysed(wide(coordinates(scattered(1500)), values[20:].round(1)), neighbors=4, k=2)
    assert 0.02 < (result.layer["ehs_p"] <= 0.05).mean() < 0.075
    assert result.serial_correlation == approx(correlation, abs=0.07)
    assert not correlation or (result.layer["ehs_trend"].abs() > 1.96).mean() > 0.2


def dated(seed, n=3000, first="2020-01-01", last="2021-01-01"):
    random, days = np.random.default_rng(seed), np.arange(first, last, dtype="datetime64[D]")
    return points(random.uniform(0, 1000, (n, 2)), day=random.choice(days, n))


def of_events(layer, **settings):
    return frames.emerginghotspots(layer, time_field="day", boundary=FIELD, **settings)


def test_events_are_counted_by_calendar_month_and_an_outbreak_is_new():
    outbreak = points(np.random.default_rng(0).normal(300, 20, (40, 2)), day=np.full(40, np.datetime64("2020-12-15")))
    events = pd.concat([dated(0), outbreak], ignore_index=True)
    result = of_events(events)
    by_month = events["day"].dt.strftime("%Y-%m").value_counts().sort_index()
    assert result.table.groupby("label")["value"].sum().to_dict() == by_month.to_dict()
    found = result.layer[result.layer["ehs_class"] != "No pattern"]
    assert set(found["ehs_class"][found.intersects(box(290, 290, 310, 310))]) == {"New hot spot"}
    assert "12 steps from 2020-01 to 2020-12" in result.summary


@pytest.mark.parametrize("reference", [0, 1])
def test_partly_covered_steps_are_left_out_and_make_no_cold_spot(reference):
    result = of_events(dated(1, first="2020-01-25", last="2021-02-06"), time_step="1 month", reference=reference)
    assert result.step_count == 12 and warned(result, "“2020-01”") and warned(result, "“2021-02”")
    assert not result.significant


def test_steps_without_events_and_events_without_a_date_are_told():
    events = dated(2)
    events = events[events["day"].dt.month != 6].reset_index(drop=True)
    events.loc[:4, "day"] = pd.NaT
    result = of_events(events, time_step="monthly")
    assert warned(result, "no events: “2020-06”") and warned(result, "no time: 5")
    assert result.layer["count"].sum() == len(events) - 5


@pytest.fixture(scope="module")
def counts_by_date():
    return of_events(dated(3, 400)).table["value"]


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%d",
        "%d/%m/%Y",
        "%m/%d/%Y 11:30 PM",
        "%d.%m.%Y",
        "%Y%m%d",
        "%d-%b-%Y",
        "%B %d, %Y",
        "%Y/%m/%d 08:15",
        "%Y-%m-%dT23:30:00-05:00",
    ],
)
def test_dates_as_text_fall_in_the_same_steps(form, counts_by_date, shared_tables):
    events = dated(3, 400)
    as_text = events.assign(day=events["day"].dt.strftime(form))
    assert of_events(as_text).table["value"].equals(counts_by_date)


@pytest.mark.parametrize(
    ("step", "first", "second"),
    [("1 week", "2024-01-01", "2024-01-08"), ("quarter", "2024 Q1", "2024 Q2"), ("2 months", "2024-01", "2024-03")],
)
def test_steps_follow_the_calendar(step, first, second):
    result = of_events(dated(4, 1000, "2024-01-01", "2024-12-30"), time_step=step)
    assert result.table["label"][:2].tolist() == [first, second]
    assert result.table["end"][0] == result.table["start"][1]


def test_fields_are_put_in_the_order_of_their_dates():
    layer = noise(4)
    result = frames.emerginghotspots(layer, YEARS[:12][::-1])
    assert result.layer["ehs_trend"].equals(analysed(layer).layer["ehs_trend"]) and warned(result, "were sorted")
    assert warned(frames.emerginghotspots(layer, [*YEARS[:3], *YEARS[6:12]]), "gap after “2003”")


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({}, "Choose one of these"),
        ({"time_field": "day", "time_step": "a while"}, "cannot be read"),
        ({"time_field": "day", "time_step": "1 year"}, "Too few time steps"),
        ({"time_field": "day", "time_step": "1 hour"}, "too coarse"),
        ({"time_field": "either"}, "day or the month first"),
        ({"time_field": "number", "time_step": "1 month"}, "plain numbers"),
    ],
)
def test_times_that_cannot_be_used_are_refused_with_a_remedy(settings, words):
    layer = dated(0, 120).assign(either=[f"{1 + row % 12}/{1 + row % 5}/2020" for row in range(120)], number=range(120))
    with pytest.raises(frames.AnalysisError, match=words):
        frames.emerginghotspots(layer, **settings)
