"""The spline correlogram's report."""

from __future__ import annotations

import numpy as np

from ...algorithms.options import Alternative
from ...algorithms.structure.spline_correlogram import SplineCorrelogram
from ...translation import tr
from ..figures import curves
from .frame import Findings, Part, Picture, Table, number
from .wording import (
    counted_p_text,
    data_method,
)


def spline_findings(result: SplineCorrelogram, seed: int) -> Findings:
    sample, unit = result.sample, result.sample.space.unit
    values = {"start": number(result.y_intercept), "unit": unit}
    values["p"] = counted_p_text(result.scale.p, result.scale.permutations, Alternative.POSITIVE)
    if result.scale.p > result.alpha:
        summary = tr("There is no clear evidence that near sites are alike ({p}).", **values)
    elif result.y_intercept <= 0:
        summary = tr("Near sites are alike ({p}), but the curve is too rough to tell how far.", **values)
    elif result.x_intercept is None:
        summary = tr(
            "Near sites are alike ({p}). Their correlation is {start} at distance 0, and does not cross 0 within "
            "{distance} {unit}.",
            distance=number(result.distance[-1]),
            **values,
        )
    else:
        summary = tr(
            "Near sites are alike ({p}). Their correlation is {start} at distance 0, and first crosses 0 at "
            "{distance} {unit}.",
            distance=number(result.x_intercept),
            **values,
        )
    level = f"{1 - result.alpha:.0%}"
    rows = [
        (tr("Correlation at distance 0"), result.y_intercept, *result.y_interval),
        (
            tr("First crossing of 0 ({unit})", unit=unit),
            result.x_intercept,
            *(tr("none") if np.isinf(end) else end for end in result.x_interval),
        ),
    ]
    parts: list[Part] = [
        Picture(
            lambda: curves.spline_curve(result),
            tr("Spline correlogram with its pointwise {level} bootstrap envelope.", level=level),
        ),
        Table(
            tr("Intercepts"),
            ("", tr("Estimate"), tr("Lower {level} limit", level=level), tr("Upper {level} limit", level=level)),
            rows,
        ),
    ]
    similarity = (
        tr("Products of standardised values")
        if len(sample.names) == 1
        else tr("Correlations between sites over the fields, less their mean")
    )
    method = [
        (
            tr("Statistic"),
            tr(
                "{similarity}, smoothed by a cubic spline with {freedom:.3g} degrees of freedom",
                similarity=similarity,
                freedom=result.degrees_of_freedom,
            ),
        ),
        *data_method(sample),
        (
            tr("Envelope"),
            tr("{count:,} bootstrap samples of the sites, seed {seed}", count=result.bootstraps, seed=seed),
        ),
    ]
    return Findings(summary, parts, [*sample.warnings, *result.warnings], method, ["bjornstad"])
