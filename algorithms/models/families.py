"""Counts and successes: their likelihood as a function of the linear predictor η."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import expit, gammaln, logit, xlogy

from ...translation import tr
from .. import limits
from ..arrays import Array, ratio
from ..baselines.strata import standardized_rows
from ..data.doubts import Doubt
from ..data.sample import Sample
from ..errors import AnalysisError
from ..options import Family

_FARTHEST = 200.0  # of η; its exponential can still be squared
_ROUNDING = 1e-6  # a count so near a whole number is one; a probability stays so far from 0 and 1


@dataclass(frozen=True)
class Counts:
    """Poisson with mean exposure × exp(η), or binomial with ``exposure`` trials and log odds η.

    Both links are canonical, so the weight is at once the variance and minus the log-likelihood's second derivative
    (McCullagh and Nelder 1989). A site with no exposure has no say in a fit. All arrays are (n,).

    ``offset`` is added to the log odds, to allow for strata. A Poisson exposure takes them in itself.
    """

    family: Family
    observed: Array
    exposure: Array
    offset: Array | float = 0.0

    @property
    def is_binary(self) -> bool:
        return self.family == Family.BINOMIAL and bool((self.exposure <= 1).all())

    @property
    def overall(self) -> float:
        """The η of all sites pooled."""
        cases = self.observed.sum()
        exposure = self.exposure.sum()
        return float(np.log(cases / (exposure if self.family == Family.POISSON else exposure - cases)))

    @property
    def rough_predictor(self) -> Array:
        """Each site's own η, kept finite."""
        others = self.exposure if self.family == Family.POISSON else self.exposure - self.observed + 0.5
        return np.log((self.observed + 0.5) / np.where(others > 0, others, 0.5)) - self.offset

    def risk(self, predictor: Array) -> Array:
        """The rate for a unit of exposure, or the probability."""
        return (np.exp if self.family == Family.POISSON else expit)(np.clip(predictor, -_FARTHEST, _FARTHEST))

    def expected(self, predictor: Array) -> Array:
        return self.exposure * self.risk(predictor + self.offset)

    def take(self, sites: Array) -> Counts:
        offset = np.broadcast_to(self.offset, self.observed.shape)
        return Counts(self.family, self.observed[sites], self.exposure[sites], offset[sites])

    def first_mixed(self, groups: Array) -> int:
        """The first group whose own η is finite. Against any other, every contrast would be infinite."""
        cases = np.bincount(groups, self.observed)
        exposure = np.bincount(groups, self.exposure)
        return int(np.argmax((cases > 0) & ((cases < exposure) | (self.family == Family.POISSON))))

    def without(self, sites: Array) -> Counts:
        return replace(self, observed=np.where(sites, 0, self.observed), exposure=np.where(sites, 0, self.exposure))

    def score(self, predictor: Array) -> Array:
        """Observed less expected."""
        if self.family == Family.POISSON:
            return self.observed - self.exposure * self.risk(predictor)
        log_odds = predictor + self.offset
        # 1 − p would round to 0 long before p does.
        return self.observed * self.risk(-log_odds) - (self.exposure - self.observed) * self.risk(log_odds)

    def weight(self, predictor: Array) -> Array:
        return self.expected(predictor) * (1 if self.family == Family.POISSON else self.risk(-predictor - self.offset))

    def log_weight_derivative(self, predictor: Array) -> Array:
        return np.ones(len(predictor)) if self.family == Family.POISSON else 1 - 2 * self.risk(predictor + self.offset)

    def log_likelihood(self, predictor: Array) -> float:
        return float(self.site_likelihoods(predictor).sum())

    def site_likelihoods(self, predictor: Array) -> Array:
        if self.family == Family.POISSON:
            terms = self.observed * np.minimum(predictor, _FARTHEST) - self.exposure * self.risk(predictor)
        else:
            failures = self.exposure - self.observed
            log_odds = predictor + self.offset
            terms = -self.observed * np.logaddexp(0, -log_odds) - failures * np.logaddexp(0, log_odds)
        return terms + self._constants

    @cached_property
    def rounding(self) -> float:
        """Log-likelihoods that differ by less cannot be told apart."""
        return 1e-10 + 1e-13 * float(self.observed.sum())

    @cached_property
    def _constants(self) -> Array:
        if self.family == Family.POISSON:
            return xlogy(self.observed, self.exposure) - gammaln(self.observed + 1)
        return gammaln(self.exposure + 1) - gammaln(self.observed + 1) - gammaln(self.exposure - self.observed + 1)


def read_counts(
    sample: Sample, family: Family, exposure_name: str | None, strata: Sequence[str] = ()
) -> tuple[Sample, Counts]:
    """From the sample's first variable. Merged rows are summed, and sites with no exposure are left out.

    With no exposure named, each row is one trial, or one unit of exposure.
    """
    name = sample.names[0]
    if name == exposure_name:
        raise AnalysisError(tr("“{name}” is both the response and the exposure. Choose two fields.", name=name))
    rows = np.flatnonzero(sample.site_of_row >= 0)
    sites = sample.site_of_row[rows]
    observed = _without_rounding(sample.features.numbers(name)[rows])
    exposure = sample.features.numbers(exposure_name)[rows] if exposure_name else np.ones(len(rows))
    by_row = Counts(family, observed, _without_rounding(exposure) if family == Family.BINOMIAL else exposure)
    _require_counts(sample, rows, by_row, exposure_name)
    counts = Counts(family, np.bincount(sites, observed), np.bincount(sites, by_row.exposure))
    _require_outcomes(counts, name)

    warnings = _fraction_warnings(by_row, name, bool(exposure_name))
    if len(rows) > sample.n and not exposure_name:
        warnings.append(tr("Each site's sum was taken out of its number of rows."))
    if strata:
        standardized, said = standardized_rows(sample.features, strata, rows, observed, by_row.exposure)
        counts = _allowing_for_strata(counts, np.bincount(sites, standardized))
        warnings += said
    kept = np.flatnonzero(counts.exposure)
    if len(kept) < limits.LEAST_SITES:
        raise AnalysisError(tr("Too few sites have “{name}” above 0. Check the field.", name=exposure_name or name))
    if len(kept) < sample.n:
        warnings.append(tr("Features left out for having an exposure of 0: {count:,}.", count=sample.n - len(kept)))
        sample = sample.take(kept).with_levels_in_use()
    return replace(sample, warnings=(*sample.warnings, *warnings)), counts.take(kept)


def _without_rounding(values: Array) -> Array:
    return np.where(np.abs(values - np.rint(values)) <= _ROUNDING, np.rint(values), values)


def _allowing_for_strata(counts: Counts, standardized: Array) -> Counts:
    """At the overall η, each site then expects the cases that its strata's rates give it.

    Trials stay as they are, since a standardised number of them could be fewer than the successes.
    """
    if counts.family == Family.POISSON:
        return replace(counts, exposure=standardized)
    chances = ratio(standardized * expit(counts.overall), counts.exposure, 0.0)
    return replace(counts, offset=logit(np.clip(chances, _ROUNDING, 1 - _ROUNDING)) - counts.overall)


def _require_outcomes(counts: Counts, name: str) -> None:
    if not counts.observed.any() or (counts.family == Family.BINOMIAL and (counts.observed == counts.exposure).all()):
        raise AnalysisError(
            tr(
                "“{name}” has the same outcome at every site, so there is nothing to explain. Check the field.",
                name=name,
            )
        )


def _fraction_warnings(counts: Counts, name: str, has_exposure: bool) -> list[str]:
    """Cases that were shared out among districts come with a population, and some district has more than one."""
    if (counts.observed == np.rint(counts.observed)).all():
        return []
    warning = tr(
        "“{name}” has fractions, which were taken as cases shared out among the sites. If it is a rate or a "
        "proportion, the tests are wrong: give the count as the response, and what it is out of as the exposure. For "
        "measurements, choose the normal family.",
        name=name,
    )
    return [warning if has_exposure and counts.observed.max() > 1 else Doubt(warning)]


def _require_counts(sample: Sample, rows: Array, counts: Counts, exposure_name: str | None) -> None:
    """Names the first row that does not suit the family. ``counts`` has an item for each of the ``rows``."""
    for is_unfit, fault in _faults(counts, sample.site_of_row[rows], bool(exposure_name)):
        if is_unfit.any():
            at = int(np.argmax(is_unfit))
            found = f"“{sample.names[0]}” = {counts.observed[at]:.10g}"
            if exposure_name:
                found += f", “{exposure_name}” = {counts.exposure[at]:.10g}"
            where = sample.features.row_name(int(rows[at]))
            raise AnalysisError(tr("In {where}, {found}. {fault}", where=where, found=found, fault=fault))


def _faults(counts: Counts, sites: Array, has_exposure: bool) -> list[tuple[Array, str]]:
    """A small stratum may have a case and no estimated population, so long as its site has some."""
    observed = counts.observed
    is_unexposed = np.bincount(sites, counts.exposure)[sites] == 0
    negative = tr(
        "This family needs counts of 0 or more. List a code for no data as a missing-value code. For measurements, "
        "choose the normal family."
    )
    no_exposure = tr("An exposure cannot be negative, and a count needs one above 0. Correct it, or set it to NULL.")
    faults = [(observed < 0, negative), ((counts.exposure < 0) | (is_unexposed & (observed > 0)), no_exposure)]
    if counts.family == Family.POISSON:
        return faults
    if has_exposure:
        too_many = tr("The trials must be no fewer than the successes. Correct it, or choose Poisson.")
        return [*faults, (observed > counts.exposure, too_many)]
    not_presence = tr(
        "Presence must be 0 or 1. Give the successes, with the number of trials as the exposure, or choose Poisson "
        "for counts."
    )
    return [*faults, (~np.isin(observed, (0, 1)), not_presence)]
