"""Cases and their population, allowing for strata such as age and sex."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...translation import tr, trn
from ..arrays import Array, ratio
from ..data.sample import Features
from ..data.text import listing
from ..errors import AnalysisError


def at_risk(features: Features, cases: Sequence[str], population: str, strata: Sequence[str] = ()) -> Features:
    """The features with their cases and population marked as counts. ``cases`` has a field, or one for each time.

    With strata, the rows of one district are merged, and the population becomes its ``standardized_population``.
    """
    features = replace(features, counts=(*features.counts, *cases, population))
    if not strata:
        return features
    by_field = np.array([features.numbers(name) for name in cases])
    people = features.numbers(population)
    _require_counts(features, np.vstack([by_field, people]))
    is_located = np.bincount(features.shapes.owners, minlength=features.shapes.count) > 0
    is_used = is_located & np.isfinite(people) & np.isfinite(by_field).any(axis=0)
    stratum, warnings = _strata_of_rows(features, strata, is_used)
    total_cases = np.nansum(by_field[:, is_used], axis=0)
    _require_people(features, np.flatnonzero(is_used), total_cases, people[is_used], stratum)
    people[is_used] = standardized_population(total_cases, people[is_used], stratum)
    return replace(
        features,
        columns={**features.columns, population: people},
        cleaning=replace(features.cleaning, merge=True),
        warnings=(*features.warnings, *warnings),
    )


def standardized_population(cases: Array, population: Array, stratum: Array) -> Array:
    """Indirect standardisation, with the map's own rates. All arrays have the shape (rows,).

    A row's expected cases are E = n · C_s / N_s, its population times its stratum's overall rate. The result is E over
    the rate of all strata together: the population at average risk that would expect as many cases. So any statistic of
    cases and a population can take it, and a district's rate is then its standardised rate.
    """
    rates = ratio(np.bincount(stratum, cases), np.bincount(stratum, population), 0.0)
    expected = population * rates[stratum]
    return expected * population.sum() / cases.sum() if cases.any() else population


def standardized_rows(
    features: Features, strata: Sequence[str], rows: Array, cases: Array, population: Array
) -> tuple[Array, list[str]]:
    """The ``standardized_population`` of just these rising ``rows``, with warnings. The arrays are (rows,)."""
    stratum, warnings = _strata_of_rows(features, strata, np.isin(np.arange(features.shapes.count), rows))
    _require_people(features, rows, cases, population, stratum)
    return standardized_population(cases, population, stratum), warnings


def _strata_of_rows(features: Features, strata: Sequence[str], is_used: Array) -> tuple[Array, list[str]]:
    """Each used row's number among the combinations of the fields, with warnings."""
    codes = np.array([features.categories(name)[0][is_used] for name in strata])
    unknown = int(np.isnan(codes).any(axis=0).sum())
    stratum = np.unique(np.nan_to_num(codes, nan=-1), axis=1, return_inverse=True)[1].ravel()
    count = len(np.unique(stratum))
    if 2 * count > len(stratum):
        raise AnalysisError(
            tr(
                "{names} would make {count:,} strata of {rows:,} rows, so most rows would be compared only with "
                "themselves. Choose fields that hold groups, such as age classes.",
                names=listing(strata),
                count=count,
                rows=len(stratum),
            )
        )
    warnings = [
        trn(
            "Expected cases come from the overall rate in the one stratum of {names}.",
            "Expected cases come from the overall rate in each of {count:,} strata of {names}.",
            count,
            names=listing(strata),
        )
    ]
    if unknown:
        warnings.append(
            tr("Rows whose stratum is not known count as a stratum of their own: {count:,}.", count=unknown)
        )
    return stratum, warnings


def _require_counts(features: Features, counts: Array) -> None:
    """Before they are summed, which would hide a code such as −1 for a suppressed count."""
    negative = np.flatnonzero((counts < 0).any(axis=0))
    if len(negative):
        raise AnalysisError(
            tr(
                "Counts cannot be negative, and {row} has {value:g}. Correct it, or list it as a missing-value code.",
                row=features.row_name(int(negative[0])),
                value=np.nanmin(counts[:, negative[0]]),
            )
        )


def _require_people(features: Features, rows: Array, cases: Array, population: Array, stratum: Array) -> None:
    without_rate = rows[(cases > 0) & (np.bincount(stratum, population)[stratum] == 0)]
    if len(without_rate):
        raise AnalysisError(
            tr(
                "The stratum of {row} has cases but no population in any district, so it has no rate. Add its cases "
                "to another stratum, or set its population to NULL to leave it out.",
                row=features.row_name(int(without_rate[0])),
            )
        )
