"""Local statistics against R, exact enumeration and brute-force permutation counts."""

from itertools import permutations

import numpy as np
import pytest
from pytest import approx
from spatial_autocorrelation import frames
from spatial_autocorrelation.algorithms.inference.conditional import ConditionalNull, LocalSums, draw_tables
from spatial_autocorrelation.algorithms.inference.corrections import Tally, adjust
from spatial_autocorrelation.algorithms.options import Correction
from spatial_autocorrelation.frames import AnalysisWarning
from support import R, dense_weights, example, scattered

TINY = scattered(7, v=[3.0, 1, 4, 1, 5, 9, 2], u=[2.0, 7, 1, 8, 2, 8, 1])
X, Y = (((TINY[name] - TINY[name].mean()) / TINY[name].std(ddof=0)).to_numpy() for name in "vu")
CONTRIBUTIONS = {
    "lisa": (["v"], "lisa_i", np.outer(X, X)),
    "bivariatelisa": (["v", "u"], "lisa_i", np.outer(X, Y)),
    "localgeary": (["v"], "geary_c", np.subtract.outer(X, X) ** 2),
    "localgeary both": ([["v", "u"]], "geary_c", (np.subtract.outer(X, X) ** 2 + np.subtract.outer(Y, Y) ** 2) / 2),
}


@pytest.mark.parametrize("decay", ["none", "inverse"])
@pytest.mark.parametrize("name", CONTRIBUTIONS)
def test_statistic_z_and_p_match_exact_conditional_enumeration(name, decay):
    fields, column, contribution = CONTRIBUTIONS[name]
    w = dense_weights(frames.weights(TINY, k=3, decay=decay), 7)
    result = getattr(frames, name.split()[0])(TINY, *fields, k=3, decay=decay, permutations=99_999)
    prefix = column.split("_")[0]
    for site in range(7):
        draws = np.array(list(permutations(np.delete(range(7), site), 3)))
        every, observed = contribution[site][draws] @ w[site][w[site] > 0], w[site] @ contribution[site]
        tail = min((every >= observed - 1e-12).mean(), (every <= observed + 1e-12).mean())
        assert result[column][site] == approx(observed)
        assert result[f"{prefix}_z"][site] == approx((observed - every.mean()) / every.std())
        assert result[f"{prefix}_p"][site] == approx(min(1, 2 * tail), abs=0.012)


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("n", [12, 60, 400])
def test_the_shared_table_gives_the_brute_force_counts(n, weighted):
    random = np.random.default_rng(n)
    values, counts = random.integers(0, 4, n).astype(float), random.integers(0, 11 if n < 400 else 30, n)
    weights = np.sort(random.integers(1, 4, (n, 30)))[:, ::-1].astype(float) if weighted else np.ones((n, 30))
    observed = np.array([weights[site, :k] @ random.choice(values, k) for site, k in enumerate(counts)])
    (table,) = draw_tables(n, counts.max(), 600, seed=1)
    assert all(len(set(row)) == len(row) for row in table)
    rows = (lambda sites, k: weights[sites, :k]) if weighted else None
    sums = LocalSums(np.arange(n), counts, observed, np.full(n, 1e-9), None, rows)
    tails = ConditionalNull(table, values[table][None]).count_tails(sums)
    for site in np.flatnonzero(counts):
        k = counts[site]
        null = values[np.where(table[:, :k] == site, table[:, [k]], table[:, :k])] @ weights[site, :k]
        assert tuple(tails[:, site]) == ((null >= observed[site]).sum(), (null <= observed[site]).sum())


def test_gi_star_with_decay_follows_ord_and_getis():
    w, x = dense_weights(frames.weights(TINY, k=3, decay="inverse", row_standardize=False), 7), TINY["v"].to_numpy()
    w += np.diag(w.max(axis=1))
    expected = (w @ x - x.mean() * w.sum(axis=1)) / (
        x.std() * np.sqrt((7 * (w**2).sum(axis=1) - w.sum(axis=1) ** 2) / 6)
    )
    assert frames.hotspots(TINY, "v", k=3, decay="inverse")["gi_z"].to_numpy() == approx(expected)


def test_multivariate_local_geary_matches_spdep():
    result = frames.localgeary(example("columbus"), ["CRIME", "INC", "HOVAL"])
    assert result["geary_c"].to_numpy() * 48 / 49 == approx(R["local_geary"])  # spdep's variance is over n - 1
    assert set(result["geary_cls"]) == {"Positive", "Not significant"}


def test_lisa_of_rates_matches_spdep():
    assert frames.lisa(example("sids"), "SID74", "BIR74")["lisa_i"].to_numpy() == approx(R["rate_lisa"])


def test_classes_follow_the_quadrant_and_the_adjusted_p():
    result = frames.lisa(scattered(400), "v", correction="none", alpha=0.2)
    names = np.char.add(np.where(result.lisa_std > 0, "High-", "Low-"), np.where(result.lisa_lag > 0, "High", "Low"))
    assert list(result.lisa_class) == list(np.where(result.lisa_padj <= 0.2, names, "Not significant"))
    assert result.lisa_class.nunique() == 5


@pytest.mark.parametrize("name", ["fdr", "holm", "bonferroni"])
def test_corrections_match_r(name):
    p = np.array([*R["adjusted"]["p"], np.nan])
    assert adjust(p, Correction[name.upper()]) == approx([*R["adjusted"][name], np.nan], nan_ok=True)


def test_a_coarse_tally_is_within_its_rounding_of_the_exact_fdr():
    p, tally = np.append(np.random.default_rng(0).uniform(size=50_000) ** 4, [0, 1, np.nan]), Tally(coarse=True)
    for part in np.array_split(p, 7):
        tally.add(tally.condense(part))
    assert tally.adjuster(Correction.FDR)(p) == approx(adjust(p, Correction.FDR), rel=1e-5, abs=0, nan_ok=True)


def test_too_few_permutations_for_the_correction_are_warned_of():
    layer = scattered(49)
    layer["v"] = layer.geometry.x
    with pytest.warns(AnalysisWarning, match="Too few permutations.*at least 1,959"):
        result = frames.lisa(layer, "v", permutations=1958, correction="bonferroni")
    assert set(result["lisa_class"]) == {"Not significant"}
    assert frames.lisa(layer, "v", permutations=1959, correction="bonferroni")["lisa_padj"].min() == approx(0.05)


def test_skewed_values_are_warned_of_under_the_normal_test():
    layer = scattered(300)
    with pytest.warns(AnalysisWarning, match="too skewed"):
        frames.hotspots(layer.assign(v=np.exp(2 * layer.v)), "v", permutations=0)
