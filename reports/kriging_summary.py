"""Kriging's finding."""

from __future__ import annotations

import numpy as np

from ..algorithms.data.text import listing
from ..algorithms.models.block_kriging import ZoneMeans
from ..algorithms.models.kriging import Kriging
from ..algorithms.models.kriging_results import KrigingResults
from ..algorithms.models.map_accuracy import SURE, Exceedance
from ..translation import tr
from .frame import number
from .holdout_reports import holdout_sentence
from .preferential_reports import preferential_sentence


def kriging_summary(results: KrigingResults) -> str:
    """How good the map is, then the answers that were asked for, then what the data showed unasked."""
    kriging = results.kriging
    sentences = [_opening(kriging), _accuracy(results), _lack_of_structure(kriging) or _lack_of_gain(results)]
    if results.at_places:
        sentences.append(holdout_sentence(results.at_places.score))
    if results.zone_means:
        sentences.append(_zones(results.zone_means))
    if results.accuracy and results.accuracy.exceedance:
        sentences.append(_exceedance(results.accuracy.exceedance))
    sentences += [
        _direction(kriging),
        preferential_sentence(results.declustering, kriging.merged.names[0]),
        _out_of_bounds(results),
    ]
    return " ".join(filter(None, sentences))


def _opening(kriging: Kriging) -> str:
    values = {"name": kriging.merged.names[0], "n": kriging.merged.n}
    if kriging.drift:
        values["covariates"] = listing(kriging.drift.covariates.names, 4)
        if kriging.is_log:
            return tr("“{name}” was kriged from {n:,} points and {covariates}, through its logarithm.", **values)
        return tr("“{name}” was kriged from {n:,} points and {covariates}.", **values)
    if kriging.is_log:
        return tr("“{name}” was kriged from {n:,} points, through its logarithm.", **values)
    return tr("“{name}” was kriged from {n:,} points.", **values)


def _accuracy(results: KrigingResults) -> str:
    at_points = number(results.check.rmse)
    if results.accuracy is None:
        return tr("Left out one at a time, the points are off by {rmse} (root mean square).", rmse=at_points)
    return tr(
        "Expect the map to be off by about {rmse} (root mean square), against {plain} for the points' mean alone. "
        "Left out one at a time, the points are off by {at_points}.",
        rmse=_rounded(results.accuracy.rmse),
        plain=_rounded(results.accuracy.rmse_of_mean),
        at_points=_rounded(results.check.rmse),
    )


def _rounded(amount: float) -> str:
    return number(float(f"{amount:.3g}"))


def _lack_of_structure(kriging: Kriging) -> str:
    if not kriging.model.partial_sill:
        if kriging.drift:
            return tr("The model has no spatial structure, so the map is a regression on the covariates.")
        if kriging.is_global:
            return tr("The model has no spatial structure, so the map shows only the mean.")
        return tr("The model has no spatial structure, so the map shows only the mean of the nearest points.")
    if kriging.variogram is None or kriging.variogram.is_structured:
        return ""
    if kriging.drift:
        return tr("Beyond the covariates, there is no clear evidence that near points are alike.")
    return tr("There is no clear evidence that near points are alike, so the map may show only chance.")


def _lack_of_gain(results: KrigingResults) -> str:
    if results.accuracy is None or not results.accuracy.barely_beats_mean:
        return ""
    return tr("So the map as a whole barely beats the mean.")


def _zones(found: ZoneMeans) -> str:
    known = np.isfinite(found.columns["mean"])
    means, errors, lower, upper = (found.columns[name][known] for name in ("mean", "std_error", "lower", "upper"))
    if len(means) == 1:
        return tr(
            "The mean over “{name}” is {mean} (95% interval {lower} to {upper}).",
            name=found.zones.name,
            mean=number(means[0]),
            lower=number(lower[0]),
            upper=number(upper[0]),
        )
    return tr(
        "The means of the {count:,} polygons run from {least} to {most}, with a typical standard error of {error}.",
        count=len(means),
        least=number(means.min()),
        most=number(means.max()),
        error=_rounded(np.median(errors)),
    )


def _exceedance(found: Exceedance) -> str:
    expected = tr(
        "Values above {threshold} are expected on {share} of the map.",
        threshold=f"{found.threshold:,.15g}".replace("-", "−"),
        share=_share_text(found.expected_share),
    )
    if not found.sure_share:
        return expected
    sure = tr("On {share} of it they are at least {sure:.0%} certain.", share=_share_text(found.sure_share), sure=SURE)
    return f"{expected} {sure}"


def _share_text(share: float) -> str:
    return tr("under 1%") if share < 0.01 else f"{share:.0%}"


def _direction(kriging: Kriging) -> str:
    model = kriging.model
    if not kriging.has_fitted_anisotropy:
        return ""
    return tr(
        "Values stay alike about {ratio:.2g} times farther along the bearing {axis:.0f}° than across it, and the map "
        "follows that.",
        ratio=model.ratio,
        axis=model.axis,
    )


def _out_of_bounds(results: KrigingResults) -> str:
    grid = results.grid
    if results.kriging.is_presence:
        return tr("As the field is 0 or 1, a prediction is the chance of a 1, and is held between them.")
    if grid.is_notably_negative:
        return tr("The map is negative in {share:.0%} of its cells, though no point is.", share=grid.negative_share)
    return ""
