"""Folds against scipy's clustering and distances, and against the true error of simulated maps."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import cdist
from shapely.geometry import Point, box
from spatial_autocorrelation import frames
from spatial_autocorrelation.algorithms.errors import AnalysisError
from spatial_autocorrelation.algorithms.options import FoldMethod
from spatial_autocorrelation.algorithms.progress import silent
from spatial_autocorrelation.algorithms.validation.folds import spatial_folds
from spatial_autocorrelation.algorithms.validation.prediction_places import prediction_places
from spatial_autocorrelation.algorithms.validation.ward import ward
from spatial_autocorrelation.frames import AnalysisWarning
from support import LONLAT, coordinates, example, lattice, points, random_fields, sample_of, shapes

SQUARE = shapes([box(0, 0, 1000, 1000)])


def clustered(random, n=120, clusters=12):
    return random.uniform(30, 970, (clusters, 2))[np.arange(n) % clusters] + random.normal(0, 10, (n, 2))


def is_same_grouping(one, other):
    return len(set(zip(one, other))) == len(set(one)) == len(set(other))


def test_the_clusters_are_those_of_scipys_ward():
    xy = clustered(np.random.default_rng(0), 1500, 40)
    ours, theirs = ward(xy, np.random.default_rng(0), silent), linkage(xy, "ward")
    for count in (2, 5, 40, 300, 1400):
        assert is_same_grouping(ours.cut(count), fcluster(theirs, count, "maxclust"))


def test_the_distances_and_their_comparison_match_brute_force_and_scipy():
    folds = spatial_folds(sample_of(clustered(np.random.default_rng(0))), 5)
    xy, match = folds.sample.xy, folds.chosen.match
    tested = np.where(folds.numbers[:, None] == folds.numbers, np.inf, cdist(xy, xy)).min(axis=1)
    predicted = cdist(folds.places, xy).min(axis=1)
    assert (*match.tested, *match.predicted) == approx((*np.sort(tested), *np.sort(predicted)))
    assert match.mismatch == approx(stats.wasserstein_distance(tested, predicted))
    for p, side in ((match.p_nearer, "greater"), (match.p_further, "less")):
        gap = stats.ks_2samp(tested, predicted, side).statistic
        assert p == approx(np.exp(-2 * gap**2 * 120 * len(predicted) / (120 + len(predicted))))


@pytest.mark.parametrize("is_clustered", [True, False])
def test_the_error_estimate_beats_random_folds_on_clusters_and_equals_them_otherwise(is_clustered):
    def squared_errors(xy, values, known, wanted):
        weights = cdist(xy[wanted], xy[known]) ** -3
        return (weights @ values[known] / weights.sum(axis=1) - values[wanted]) ** 2

    ratios, sites = [], np.arange(120)
    for seed in range(8):
        random = np.random.default_rng(seed)
        xy = np.vstack(
            [clustered(random) if is_clustered else random.uniform(0, 1000, (120, 2)), lattice(15, 15) * 66 + 38]
        )
        values = random_fields(random, xy, 400, nugget=0.1)[0]
        true = squared_errors(xy, values, sites, np.arange(120, len(xy))).mean()
        for folds in (frames.folds(points(xy[:120]), area=SQUARE)["fold"].to_numpy(int), random.permutation(120) % 5):
            errors = [squared_errors(xy, values, sites[folds != fold], sites[folds == fold]) for fold in set(folds)]
            ratios.append(np.sqrt(np.concatenate(errors).mean() / true))
    ours, at_random = np.abs(np.reshape(ratios, (-1, 2)) - 1).mean(axis=0)
    assert ours < (at_random / 2 if is_clustered else at_random + 0.02)


def test_repeated_visits_share_a_fold_and_row_order_changes_nothing():
    random = np.random.default_rng(0)
    for xy in (clustered(random, 60, 6), random.uniform(0, 1000, (60, 2))):
        visits = points(np.repeat(xy, 3, axis=0))
        folds = frames.folds(visits, folds=3)["fold"]
        assert not np.ptp(folds.to_numpy(int).reshape(-1, 3), axis=1).any()
        assert frames.folds(visits.sample(frac=1, random_state=0), folds=3)["fold"].sort_index().equals(folds)


def test_blocks_are_as_wide_as_the_range_and_stay_whole():
    meuse = example("meuse")
    found = frames.folds(meuse, "log_zinc", method="blocks")
    side, xy = found.attrs["values"]["used_block_size"], coordinates(meuse)
    assert side == approx(frames.variogram(meuse, "log_zinc").range)
    blocks = list(zip((xy[:, 0] - xy[:, 0].min()) // side, (xy[:, 1].max() - xy[:, 1]) // side))
    assert len(set(zip(blocks, found["fold"]))) == len(set(blocks))
    assert "may overstate" in found.attrs["summary"]


@pytest.mark.parametrize(("slope", "warning"), [(0, "No range was found"), (1, "too long for 5 folds")])
def test_blocks_without_a_usable_range_say_how_they_were_sized(slope, warning):
    random = np.random.default_rng(0)
    xy = random.uniform(0, 1000, (80, 2))
    with pytest.warns(AnalysisWarning) as caught:
        found = frames.folds(points(xy, v=slope * xy[:, 0] + random.normal(size=80)), "v", method="blocks")
    assert warning in str(caught[0].message)
    assert set(found["fold"]) == {1, 2, 3, 4, 5}


def test_the_globe_is_weighed_by_ground_and_has_no_seam():
    lonlat = lattice(21, 21) * [1, 4] + [170, 0]
    torn, whole = (sample_of((lonlat + [180 + shift, 0]) % 360 - [180, 0], LONLAT) for shift in (0, -100))
    places = prediction_places(torn, None, silent)
    assert np.ptp(places[:, 0]) == approx(20, abs=0.1)
    assert (places[:, 1] < 30).mean() == approx(np.sin(np.radians(30)) / np.sin(np.radians(80)), abs=0.02)
    one, other = (spatial_folds(each, 5, FoldMethod.BLOCKS, block_size=1e6) for each in (torn, whole))
    widths = 20 * 111.195 * np.cos(np.radians(80 - (np.arange(9) + 0.5) * 1000 / 111.195))  # of the bands, in km
    assert one.chosen.groups == other.chosen.groups == np.ceil(widths / 1000).sum()


@pytest.mark.parametrize("rows", [1, 5])
def test_evenly_spaced_plots_are_not_tested_too_near(rows):
    """One row is a transect, whose hull has no area."""
    xy = np.repeat(lattice(5, rows) * 200, 4, axis=0) + np.tile(lattice(4, 1), (5 * rows, 1))
    folds = spatial_folds(sample_of(xy), 5)
    assert folds.random.match.ratio < 0.1 < 2 / 3 < folds.chosen.match.ratio


def test_the_fewest_sites_get_a_fold_each():
    for method in FoldMethod:
        assert sorted(spatial_folds(sample_of(lattice(2, 2)), 4, method).numbers) == [1, 2, 3, 4]


def test_an_area_out_of_reach_and_a_fold_without_presences_are_named():
    xy = clustered(np.random.default_rng(0), 60, 6)
    layer = points(xy, present=np.arange(60) % 6 == 0)
    with pytest.warns(AnalysisWarning):
        wide, away = (
            frames.folds(layer, "present", area=shapes([area])).attrs
            for area in (Point(500, 500).buffer(4000), box(2000, 0, 3000, 1000))
        )
    assert "may understate" in wide["summary"]
    assert "folds have only one of the two values of “present”" in wide["warnings"][-1]
    assert away["warnings"][0].startswith("No site lies in")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"folds": 10}, "distinct positions, which is 9"),
        ({"method": "blocks", "block_size": 5}, "too large for 5 folds"),
        ({"method": "blocks", "block_size": 0}, "must be above 0"),
        ({"area": points(lattice(2, 2))}, "has no polygons"),
    ],
)
def test_what_cannot_be_split_is_refused_with_its_cause(options, cause):
    with pytest.raises(AnalysisError, match=cause):
        frames.folds(points(lattice(3, 3)), **options)
