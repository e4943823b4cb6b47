"""Tests of Pearson's r between two autocorrelated variables."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...translation import tr
from .. import limits
from ..arrays import Array, dot, ratio, slices
from ..data.doubts import Doubt
from ..data.sample import Sample
from ..distances.classes import ClassTable, unused_class_settings, usual_class_count
from ..distances.pairs import Term
from ..distances.walker import largest_distance
from ..errors import AnalysisError
from ..grids.grid import Grid, select_valid
from ..grids.lags import find_pairs
from ..inference.permutations import generator
from ..inference.pvalues import correlation_p, permutation_p
from ..neighbors.network import Data
from ..options import GLOBAL_PERMUTATIONS, ClassRule, CorrelationMethod, ModelRule, Shape, Significance
from ..progress import Progress, ordered_map, silent, stage
from ..structure.scale import wants_default_classes
from .correlation_models import FieldModel, field_model
from .simulation import CholeskyFields, grid_simulator, simulate

_MOST_DISAGREEMENT = 3  # between two effective sample sizes


@dataclass(frozen=True)
class CorrelationTest:
    """``morans`` has each variable's correlogram over ``table``. ``null`` and ``models`` belong to the simulation.

    ``data`` is what was analysed, which for some rasters is a sample of the cells. ``check`` is Dutilleul's test,
    where the simulation rests on the user's own parameters.
    """

    data: Data
    method: CorrelationMethod
    r: float
    effective_n: float
    p_value: float
    p_naive: float
    scatter: Array
    table: ClassTable | None = None
    morans: Array | None = None
    null: Array | None = None
    models: tuple[FieldModel, ...] = ()
    check: CorrelationTest | None = None
    warnings: tuple[str, ...] = ()


def correlation_test(
    data: Sample | Grid,
    method: CorrelationMethod = CorrelationMethod.DUTILLEUL,
    classes: ClassRule = ClassRule(),
    significance: Significance = Significance(),
    rules: Sequence[ModelRule] = (ModelRule(Shape.EXPONENTIAL),) * 2,
    anisotropic: bool = False,
    progress: Progress = silent,
) -> CorrelationTest:
    """Pearson's r, tested by t on M − 2 degrees of freedom, or by simulation (Liebhold and Sharov 1998).

    The effective size is M = 1 + n² / tr(Rx Ry) (Clifford et al. 1989), where R is a variable's correlation between
    sites. Dutilleul (1993) centres both matrices first. Each variable must have the same mean and variance everywhere.
    The simulation takes each variable's variogram from its one of the ``rules``.
    """
    classes = replace(classes, directions=())
    if method == CorrelationMethod.SIMULATION:
        directions = (0.0, 45.0, 90.0, 135.0) if anisotropic else ()
        watch = stage(progress, 0, 0.9)
        test = _by_simulation(data, replace(classes, directions=directions), significance, rules, watch)
        if not any(each.is_fitted for each in test.models) and classes != ClassRule():
            unused = tr("Both variograms were given whole, so the classes were not used.")
            test = replace(test, warnings=(*test.warnings, unused))
        is_given = any(each.has_given_values for each in test.models)
        return _checked(test, data, significance, stage(progress, 0.9, 1)) if is_given else test
    rule = _resolving_rule(data, classes, progress) if wants_default_classes(data, classes) else classes
    pairs = find_pairs(data, rule, seed=significance.seed, progress=stage(progress, 0, 0.05))
    sums = pairs.sums([Term.PRODUCT], stage(progress, 0.05, 0.5))
    # Each pair counts once: in its direction, if there are any. Coincident sites have none.
    rows = np.arange(pairs.classes.rows)
    counted = (rows % pairs.classes.count == 0) == (rows < pairs.classes.count) if rule.directions else rows >= 0
    together, n = ratio(sums.terms[0], sums.pairs, 0.0), float(pairs.data.n)
    morans = together * counted
    # Rx and Ry hold 1 on the diagonal, each class's Moran's I elsewhere, and 0 beyond the last class.
    trace = n + 2 * sums.pairs @ (morans[0] * morans[1])
    if method == CorrelationMethod.CLIFFORD:
        variance = trace / n**2
    else:
        beside = 2 * morans @ sums.pairs
        rows = n + beside.sum() + pairs.site_sums(morans[:1], morans[1:], stage(progress, 0.5, 1))[0][0]
        totals = n + beside
        variance = (trace - 2 * rows / n + totals.prod() / n**2) / (n - totals / n).prod()
    table = pairs.classes.table(sums.pairs, sums.distances, slice(0, pairs.classes.count))
    warnings = [*unused_class_settings(classes), *pairs.warnings]
    if not variance > 0:
        variance = 1 / (n - 1)
        warnings.append(
            tr(
                "The estimated variance of r was not positive, so the sites were taken as independent, as Clifford et "
                "al. advise."
            )
        )
    effective = float(1 + 1 / variance)
    if effective <= 2:
        raise AnalysisError(
            tr(
                "The variables are so smooth that they amount to two sites or fewer. Remove the trend, or widen the "
                "area."
            )
        )
    if effective < 10:
        warnings.append(
            tr("The effective sample is below 10, so the test is rough and weak. A shared trend may be the cause.")
        )
    test = _naive(pairs.data, method, significance, stage(progress, 1, 1))
    p = correlation_p(test.r, effective, significance.alternative)
    return replace(
        test, effective_n=effective, p_value=p, table=table, morans=together[:, table.rows], warnings=tuple(warnings)
    )


def _resolving_rule(data: Sample | Grid, rule: ClassRule, progress: Progress) -> ClassRule:
    """Classes that widen from the shortest lags, in as many directions as the pairs can fill.

    The correction sums products of two correlations, and their means over a wide class would understate those.
    """
    outline = data.space if isinstance(data, Sample) else data.outline_space
    largest = largest_distance(outline, stage(progress, 0, 0))
    shortest = 0.6 * (data.space.spacing if isinstance(data, Sample) else float(data.cell_sizes[1].min()))
    if not largest:
        return rule
    limits, widest = [10 * outline.slack, max(shortest, largest / 1e6)], largest / usual_class_count(data.n)
    while limits[-1] < largest:
        limits.append(limits[-1] + min(0.4 * limits[-1], widest))
    sectors = 12 if isinstance(data, Grid) and data.n >= 2000 else 4 if data.n >= 150 else 0
    directions = tuple(180 * sector / sectors for sector in range(sectors))
    return ClassRule(breaks=(0.0, *limits), directions=directions, angle_tolerance=90 / max(sectors, 1))


def _by_simulation(
    data: Sample | Grid, classes: ClassRule, significance: Significance, rules: Sequence[ModelRule], progress: Progress
) -> CorrelationTest:
    """Liebhold and Sharov's test: how often do independent fields with these two variograms correlate as strongly?"""
    count = GLOBAL_PERMUTATIONS if significance.permutations is None else significance.permutations
    if count < 19:
        raise AnalysisError(tr("A test by simulation needs at least 19 pairs of fields. Use 999."))
    if isinstance(data, Sample):
        limits.require_within(
            data.n, limits.SIMULATED_SITES, tr("sites"), tr("Use Dutilleul's method, which has no such limit.")
        )
    models, streams, warnings = [], [], []
    for index, rule in enumerate(rules):
        watch = stage(progress, 0.1 * index, 0.1 * (index + 1))
        chosen = field_model(data, index, rule, classes, significance.seed, watch)
        model = chosen.model
        watch = stage(watch, 1, 1)
        simulator = (
            CholeskyFields(model, data.space, watch)
            if isinstance(data, Sample)
            else grid_simulator(model, data.frame, data.ruler, watch)
        )
        warnings += [f"{data.names[index]}: {warning}" for warning in (*chosen.warnings, *simulator.warnings)]
        models.append(chosen)
        streams.append(simulate(simulator, count, generator(significance.seed, index), stage(progress, 0.2, 1)))
    valid = slice(None) if isinstance(data, Sample) else data.read(0, data.frame.height)[1].ravel()
    null = np.array([_pearson(first[valid], second[valid]) for first, second in zip(*streams)])
    test = _naive(data, CorrelationMethod.SIMULATION, significance, stage(progress, 1, 1))
    p = float(permutation_p(test.r, null, significance.alternative))
    return replace(
        test,
        effective_n=float(1 + 1 / np.mean(null**2)),
        p_value=p,
        null=null,
        models=tuple(models),
        warnings=tuple(warnings),
    )


def _checked(
    test: CorrelationTest, data: Sample | Grid, significance: Significance, progress: Progress
) -> CorrelationTest:
    """A range in the wrong unit would quietly turn the test into the naive one."""
    try:
        check = correlation_test(data, significance=significance, progress=progress)
    except AnalysisError:  # too smooth for Dutilleul's method, which is a reason to give variograms
        return test
    given, own = (min(each.effective_n, data.n) for each in (test, check))
    if max(given / own, own / given) <= _MOST_DISAGREEMENT:
        return replace(test, check=check)
    warning = tr(
        "By the given variograms the sites are worth about {given:,.0f} independent ones, but by their own "
        "autocorrelation about {own:,.0f}. Check the parameters, and the units of the ranges.",
        given=given,
        own=own,
    )
    verdicts = {each.p_value <= significance.alpha for each in (test, check)}
    return replace(test, check=check, warnings=(*test.warnings, Doubt(warning) if len(verdicts) > 1 else warning))


def _naive(
    data: Sample | Grid, method: CorrelationMethod, significance: Significance, progress: Progress
) -> CorrelationTest:
    first, second = (moments.require_variation(name) for name, moments in zip(data.names, data.moments))

    def products(values: Array) -> float:
        return dot(first.standardize(values[0]), second.standardize(values[1]))

    if isinstance(data, Sample):
        total, shown = products(data.values), data.thinned(3000, 0)
    else:
        strips = slices(data.frame.height, 250_000 // data.frame.width)
        total = sum(
            ordered_map(lambda rows: products(select_valid(*data.read(rows.start, rows.stop))), strips, progress)
        )
        shown = data.as_sample(3000, 0, progress)
    r = float(np.clip(total / data.n, -1, 1))
    p = correlation_p(r, data.n, significance.alternative)
    return CorrelationTest(data, method, r, data.n, p, p, shown.values)


def _pearson(first: Array, second: Array) -> float:
    first, second = first - first.mean(), second - second.mean()
    return dot(first, second) / np.sqrt(dot(first, first) * dot(second, second))
