"""Kriging's report."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from ...algorithms.grids.grid import Frame
from ...algorithms.models.kriging import CrossValidation
from ...translation import tr
from ..figures import maps, scatter
from ..figures.preview import Preview
from .frame import Findings, Part, Picture, Table, number
from .variogram_reports import curve_picture
from .wording import data_method


def kriging_findings(check: CrossValidation, frame: Frame, previews: Callable[[], Sequence[Preview]]) -> Findings:
    kriging = check.kriging
    sample, merged, unit = kriging.sample, kriging.merged, kriging.sample.space.unit
    summary = tr(
        "“{name}” was kriged from {n:,} points. Left out one at a time, they are predicted to within {rmse} (root "
        "mean square), against a standard deviation of {sd}.",
        name=sample.names[0],
        n=merged.n,
        rmse=number(check.rmse),
        sd=number(merged.moments[0].sd),
    )
    if not kriging.model.partial_sill:
        summary += " " + tr("The model has no spatial structure, so the map shows only the mean.")
    elif kriging.variogram and not kriging.variogram.is_structured:
        summary += " " + tr("There is no clear evidence that near points are alike, so the map may show only chance.")
    parts: list[Part] = [
        Picture(lambda: maps.image_map(previews()[0].image, frame, sample.names[0]), tr("Prediction.")),
        Picture(
            lambda: maps.image_map(previews()[1].image, frame, tr("Standard error"), colors="Purples"),
            tr("Standard error. It grows away from the points."),
        ),
        *([curve_picture(kriging.variogram)] if kriging.variogram else []),
        Picture(
            lambda: scatter.scatter_with_line(
                check.predicted, merged.values[0], tr("Predicted from the others"), tr("Observed"), identity=True
            ),
            tr("Cross-validation, with the line of perfect prediction."),
        ),
        Table(
            tr("Cross-validation"),
            (),
            [
                (tr("Mean error"), check.errors.mean()),
                (tr("Root mean square error"), check.rmse),
                (tr("Mean squared z (ideally 1)"), check.mean_squared_z),
            ],
        ),
    ]
    if kriging.rivals:
        rows = [(model.describe(unit), error) for model, error in kriging.rivals]
        note = tr(
            "Fitted to the classes and by likelihood. The first was used. A Gaussian model must win by 2%, and by "
            "10% any whose map leaves the range of the data."
        )
        parts.append(Table(tr("Models tried"), (tr("Model"), tr("Root mean square error")), rows, note))
    warnings = [*sample.warnings, *kriging.warnings]
    if not 0.5 < check.mean_squared_z < 2:
        warnings.append(
            tr(
                "The errors in cross-validation are {factor:.2g} times the standard errors, so those are not "
                "reliable. Try another model.",
                factor=np.sqrt(check.mean_squared_z),
            )
        )
    origin = (
        tr("given")
        if kriging.variogram is None
        else tr("fitted to {count:,} points", count=kriging.variogram.pairs.data.n)
    )
    method = [
        (
            tr("Model"),
            tr("Ordinary kriging with {model} ({origin})", model=kriging.model.describe(unit), origin=origin),
        ),
        *data_method(sample),
        (
            tr("Points for each prediction"),
            tr("All") if kriging.is_global else tr("The {count} nearest", count=kriging.neighbors),
        ),
        (
            tr("Grid"),
            tr(
                "{width:,} × {height:,} cells of {size:.6g} map units",
                width=frame.width,
                height=frame.height,
                size=frame.cell_width,
            ),
        ),
    ]
    if not sample.space.is_planar:
        method.append((tr("On the globe"), tr("The model takes chord distances, which keeps it valid.")))
    return Findings(summary, parts, warnings, method, ["cressie", "legendre"])
