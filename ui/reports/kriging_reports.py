"""Kriging's report."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from ...algorithms.arrays import Array
from ...algorithms.data.text import listing
from ...algorithms.lengths import length_text
from ...algorithms.models.drift import Drift
from ...algorithms.models.kriged_map import KrigedMap, count_negative
from ...algorithms.models.kriging import CrossValidation, Kriging
from ...algorithms.structure.variogram import Variogram
from ...translation import tr, trn
from ..figures import prediction_maps, scatter
from ..figures.preview import Preview
from .frame import Findings, Part, Picture, Statement, Table, number
from .variogram_reports import curve_picture
from .wording import data_method

_DRAWN_SITES = 4000
_NOTABLE_SHARE = 0.01


def kriging_findings(
    check: CrossValidation, grid: KrigedMap, previews: Callable[[], Sequence[Preview]], at_places: Array | None = None
) -> Findings:
    """``at_places`` has any predictions besides the grid's, which is not always filled."""
    kriging = check.kriging
    merged, unit, shown = kriging.merged, kriging.sample.space.unit, kriging.merged.thinned(_DRAWN_SITES, 0)
    dots = tr("Dots are the points.") if shown.n == merged.n else tr("Dots are {n:,} random points.", n=shown.n)
    mean_z = tr("Mean squared z of the logarithms (ideally 1)") if kriging.is_log else tr("Mean squared z (ideally 1)")
    parts: list[Part] = [
        Picture(
            lambda: prediction_maps.surface_map(previews()[0], shown, merged.names[0]), f"{tr('Prediction.')} {dots}"
        ),
        Picture(
            lambda: prediction_maps.surface_map(previews()[1], shown, tr("Standard error"), colors="Purples"),
            tr("Standard error. It grows with the prediction, and away from the points.")
            if kriging.is_log
            else tr("Standard error. It grows away from the points."),
        ),
        *([_variogram_picture(kriging.variogram)] if kriging.variogram else []),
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
                (mean_z, check.mean_squared_z),
            ],
        ),
        *([_drift_table(kriging.drift, kriging.is_log)] if kriging.drift else []),
    ]
    if kriging.rivals and kriging.variogram:
        rows = [(model.describe(unit), error) for model, error in kriging.rivals]
        note = tr(
            "Fitted to the classes and by likelihood, and tried on “{name}”. The first was used. A Gaussian model "
            "must win by 2%, and by 10% any whose map leaves the range of the data.",
            name=kriging.variogram.pairs.data.names[0],
        )
        parts.append(Table(tr("Models tried"), (tr("Model"), tr("Root mean square error")), rows, note))
    warnings = [
        *kriging.sample.warnings,
        *kriging.warnings,
        *_negative_warnings(check, grid, at_places),
        *_grid_warnings(grid),
        *_check_warnings(check),
    ]
    return Findings(_summary(check, grid), parts, warnings, _method(kriging, grid), ["cressie", "legendre"])


def _summary(check: CrossValidation, grid: KrigedMap) -> str:
    kriging, merged = check.kriging, check.kriging.merged
    values = {"name": merged.names[0], "n": merged.n}
    if kriging.drift:
        values["covariates"] = listing(kriging.drift.covariates.names, 4)
        opening = (
            tr("“{name}” was kriged from {n:,} points and {covariates}, through its logarithm.", **values)
            if kriging.is_log
            else tr("“{name}” was kriged from {n:,} points and {covariates}.", **values)
        )
    elif kriging.is_log:
        opening = tr("“{name}” was kriged from {n:,} points, through its logarithm.", **values)
    else:
        opening = tr("“{name}” was kriged from {n:,} points.", **values)
    errors = {"rmse": number(check.rmse), "sd": number(merged.moments[0].sd)}
    accuracy = (
        tr(
            "Left out one at a time, the points are predicted to within {rmse} (root mean square), against a standard "
            "deviation of {sd}.",
            **errors,
        )
        if kriging.drift
        else tr(
            "Left out one at a time, they are predicted to within {rmse} (root mean square), against a standard "
            "deviation of {sd}.",
            **errors,
        )
    )
    sentences = [opening, accuracy, _lack_of_structure(kriging)]
    if grid.negative and (share := grid.negative / grid.predicted) >= _NOTABLE_SHARE:
        sentences.append(tr("The map is negative in {share:.0%} of its cells, though no point is.", share=share))
    return " ".join(filter(None, sentences))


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


def _variogram_picture(variogram: Variogram) -> Picture:
    picture = curve_picture(variogram)
    return Picture(picture.draw, tr("“{name}”. {caption}", name=variogram.pairs.data.names[0], caption=picture.caption))


def _drift_table(drift: Drift, is_log: bool) -> Table:
    header = (tr("Covariate"), tr("Lowest"), tr("Highest"), tr("Slope of the logarithm") if is_log else tr("Slope"))
    rows = list(zip(drift.covariates.names, drift.observed.min(axis=1), drift.observed.max(axis=1), drift.slopes))
    note = tr(
        "By least squares at the points, with R² = {share:.2f}. Kriging estimates the slopes again, allowing for "
        "autocorrelation. To test them, use regression.",
        share=drift.r_squared,
    )
    return Table(tr("Covariates"), header, rows, note)


def _negative_warnings(check: CrossValidation, grid: KrigedMap, at_places: Array | None) -> list[str]:
    kriging, count, total = check.kriging, grid.negative, grid.predicted
    if count:
        found = trn(
            "The prediction is negative in {count:,} cell of {total:,}, though no point is.",
            "The prediction is negative in {count:,} cells of {total:,}, though no point is.",
            count,
            total=total,
        )
    elif at_places is not None and (count := count_negative(kriging, at_places[np.isfinite(at_places)])):
        found = trn(
            "The prediction is negative at {count:,} place, though no point is.",
            "The prediction is negative at {count:,} places, though no point is.",
            count,
        )
    elif not total and at_places is None and (count := count_negative(kriging, check.predicted)):
        found = trn(
            "{count:,} prediction in cross-validation is negative, though no point is.",
            "{count:,} predictions in cross-validation are negative, though no point is.",
            count,
        )
    else:
        return []
    remedy = (
        tr("If the field cannot be negative, tick “Krige the logarithm” (LOG).")
        if kriging.sample.moments[0].least > 0
        else tr("If the field cannot be negative, read such values as 0, which raises the map's mean a little.")
    )
    return [f"{found} {remedy}"]


def _grid_warnings(grid: KrigedMap) -> list[str]:
    warnings = []
    if blank := grid.wanted - grid.predicted:
        warning = trn(
            "{count:,} cell of {total:,} has no prediction, as a covariate has no value there.",
            "{count:,} cells of {total:,} have no prediction, as a covariate has no value there.",
            blank,
            total=grid.wanted,
        )
        warnings.append(warning)
    if grid.extrapolated:
        warning = trn(
            "In {count:,} cell of {total:,} a covariate lies well beyond its values at the points. The prediction "
            "there extends a straight line that no data check.",
            "In {count:,} cells of {total:,} a covariate lies well beyond its values at the points. The prediction "
            "there extends a straight line that no data check.",
            grid.extrapolated,
            total=grid.predicted,
        )
        warnings.append(warning)
    return warnings


def _check_warnings(check: CrossValidation) -> list[str]:
    warnings, errors, mean = [], check.errors, check.kriging.merged.moments[0].mean
    if not 0.5 < check.mean_squared_z < 2:
        warnings.append(
            tr(
                "The errors in cross-validation are {factor:.2g} times the standard errors, so those are not "
                "reliable. Try another model.",
                factor=np.sqrt(check.mean_squared_z),
            )
        )
    if check.kriging.is_log and abs(errors.mean()) > max(0.1 * mean, 3 * errors.std() / np.sqrt(len(errors))):
        warnings.append(
            tr(
                "In cross-validation the predictions average {factor:.2f} times the data. The way back from "
                "logarithms is unbiased only if they are normal and the model fits. Try another model, or clear LOG.",
                factor=check.predicted.mean() / mean,
            )
        )
    return warnings


def _method(kriging: Kriging, grid: KrigedMap) -> list[Statement]:
    sample, frame, unit = kriging.sample, grid.frame, kriging.sample.space.unit
    fitted = kriging.variogram.pairs.data if kriging.variogram else None
    values = {
        "model": kriging.model.describe(unit),
        "origin": tr("fitted to “{name}” at {n:,} points", name=fitted.names[0], n=fitted.n) if fitted else tr("given"),
    }
    nearest = trn("The nearest", "The {count:,} nearest", kriging.neighbors)
    size = length_text(frame.cell_height * sample.ruler.scale, unit)
    method = [
        (
            tr("Model"),
            tr("Kriging with external drift, and {model} ({origin})", **values)
            if kriging.drift
            else tr("Ordinary kriging with {model} ({origin})", **values),
        ),
        *data_method(sample),
        (tr("Points for each prediction"), tr("All") if kriging.is_global else nearest),
        (tr("Grid"), tr("{width:,} × {height:,} cells of {size}", width=frame.width, height=frame.height, size=size)),
    ]
    if kriging.drift and not kriging.is_global:
        how = tr("Estimated from the nearest points, and drawn to the overall slope where a covariate hardly varies.")
        method.append((tr("Slopes"), how))
    if grid.mask:
        method.append((tr("Mask"), tr("Cells whose centres lie in “{name}”", name=grid.mask.name)))
    if kriging.is_log:
        how = tr("The model is of natural logarithms. Predictions are lognormal means, in the field's own units.")
        method.append((tr("Logarithm"), how))
    if not sample.space.is_planar:
        method.append((tr("On the globe"), tr("The model takes chord distances, which keeps it valid.")))
    return method
