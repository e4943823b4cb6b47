"""Kriging's report."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ..algorithms.lengths import length_text
from ..algorithms.models.drift import Drift
from ..algorithms.models.kriged_map import KrigedMap
from ..algorithms.models.kriging import CrossValidation, Kriging, Rivals
from ..algorithms.models.kriging_results import KrigingResults
from ..algorithms.models.kriging_selection import ANISOTROPY_HANDICAP, OVERSHOOT_HANDICAP, SMOOTH_HANDICAP
from ..algorithms.phrases import phrase_of, phrased
from ..algorithms.structure.variogram import Variogram
from ..translation import tr, trn
from .figures import prediction_maps, scatter
from .figures.preview import Preview
from .frame import Findings, Part, Picture, Statement, Table, number
from .holdout_reports import holdout_table
from .kriging_summary import kriging_summary
from .kriging_warnings import kriging_warnings
from .variogram_reports import curve_picture
from .wording import data_method

_DRAWN_SITES = 4000


def kriging_findings(results: KrigingResults, previews: Callable[[], Sequence[Preview]]) -> Findings:
    """``previews`` fills the grid, if that has not been done."""
    kriging = results.kriging
    parts = _maps(results.grid, previews)
    if kriging.variogram:
        parts.append(_variogram_picture(kriging, kriging.variogram))
    parts += _cross_validation_parts(results.check)
    if results.at_places and results.at_places.score:
        parts.append(holdout_table(results.at_places.score))
    if kriging.drift:
        parts.append(_drift_table(kriging.drift, kriging.is_log))
    if kriging.rivals and kriging.variogram:
        parts.append(_rival_table(kriging.rivals, kriging.variogram.pairs.data.names[0], kriging.sample.space.unit))
    method = [*_method(kriging, results.grid), *_further_method(results)]
    references = ["cressie", "isaaks", "legendre"]
    return Findings(kriging_summary(results), parts, kriging_warnings(results), method, references)


def _maps(grid: KrigedMap, previews: Callable[[], Sequence[Preview]]) -> list[Part]:
    kriging = grid.kriging
    merged = kriging.merged
    shown = merged.thinned(_DRAWN_SITES, 0)
    dots = tr("Dots are the points.") if shown.n == merged.n else tr("Dots are {n:,} random points.", n=shown.n)
    prediction = Picture(
        lambda: prediction_maps.surface_map(previews()[0], shown, merged.names[0]), f"{tr('Prediction.')} {dots}"
    )
    error = Picture(
        lambda: prediction_maps.surface_map(previews()[1], shown, tr("Standard error"), colors="Purples"),
        tr("Standard error. It grows with the prediction, and away from the points.")
        if kriging.is_log
        else tr("Standard error. It grows away from the points."),
    )
    if grid.threshold is None:
        return [prediction, error]
    chance = Picture(
        lambda: prediction_maps.surface_map(previews()[2], shown, tr("Chance"), "RdBu_r", limits=(0, 1)),
        tr("The chance that the value exceeds {threshold}.", threshold=number(grid.threshold)),
    )
    return [prediction, error, chance]


def _cross_validation_parts(check: CrossValidation) -> list[Part]:
    kriging = check.kriging
    picture = Picture(
        lambda: scatter.scatter_with_line(
            check.predicted, kriging.merged.values[0], tr("Predicted from the others"), tr("Observed"), identity=True
        ),
        tr("Cross-validation, with the line of perfect prediction."),
    )
    mean_z = tr("Mean squared z of the logarithms (ideally 1)") if kriging.is_log else tr("Mean squared z (ideally 1)")
    rows = [
        (tr("Mean error"), check.errors.mean()),
        (tr("Root mean square error"), check.rmse),
        (mean_z, check.mean_squared_z),
    ]
    return [picture, Table(tr("Cross-validation"), (), rows)]


def _rival_table(rivals: Rivals, name: str, unit: str) -> Table:
    rows = [(model.describe(unit), error) for model, error in rivals]
    note = tr(
        "Fitted to the classes and by likelihood, and tried on “{name}”. The first was used. A Gaussian model "
        "must win by {smooth:.0%}, a fitted anisotropy by {stretched:.0%}, and by {overshoot:.0%} any model whose map "
        "leaves the range of the data.",
        stretched=ANISOTROPY_HANDICAP - 1,
        name=name,
        smooth=SMOOTH_HANDICAP - 1,
        overshoot=OVERSHOOT_HANDICAP - 1,
    )
    return Table(tr("Models tried"), (tr("Model"), tr("Root mean square error")), rows, note)


def _variogram_picture(kriging: Kriging, variogram: Variogram) -> Picture:
    picture = curve_picture(variogram)
    caption = tr("“{name}”. {caption}", name=variogram.pairs.data.names[0], caption=picture.caption)
    return Picture(picture.draw, " ".join(filter(None, [caption, stretch_note(kriging), offset_note(kriging)])))


def stretch_note(kriging: Kriging) -> str:
    """How to read the variogram's distances. Empty without anisotropy."""
    model = kriging.model
    if model.ratio == 1:
        return ""
    return tr(
        "Distances are along the bearing {axis:.0f}°; those across it count {ratio:.2g} times.",
        axis=model.axis,
        ratio=model.ratio,
    )


def offset_note(kriging: Kriging) -> str:
    """Why the fitted curve misses the classes that it is drawn over. Empty if it does not."""
    offset = kriging.curve_offset
    if not offset:
        return ""
    why = _why_off_the_points(kriging)
    if offset > 0:
        return tr("On average the fitted curve runs {share:.0%} above the points. {why}", share=offset, why=why)
    return tr("On average the fitted curve runs {share:.0%} under the points. {why}", share=-offset, why=why)


def _why_off_the_points(kriging: Kriging) -> str:
    if kriging.is_fitted_by_likelihood:
        return tr(
            "It was fitted by likelihood, which follows the closest pairs and not these classes, and cross-validation "
            "preferred it."
        )
    return tr("The fit favours the shortest distances, on which the map rests, and keeps to any settings you gave.")


def _drift_table(drift: Drift, is_log: bool) -> Table:
    header = (tr("Covariate"), tr("Lowest"), tr("Highest"), tr("Slope of the logarithm") if is_log else tr("Slope"))
    rows = list(zip(drift.covariates.names, drift.observed.min(axis=1), drift.observed.max(axis=1), drift.slopes))
    note = tr(
        "By least squares at the points, with R² = {share:.2f}. Kriging estimates the slopes again, allowing for "
        "autocorrelation. To test them, use regression.",
        share=drift.r_squared,
    )
    return Table(tr("Covariates"), header, rows, note)


def _method(kriging: Kriging, grid: KrigedMap) -> list[Statement]:
    sample = kriging.sample
    frame = grid.frame
    unit = kriging.sample.space.unit
    fitted = kriging.variogram.pairs.data if kriging.variogram else None
    values = {
        "model": kriging.model.describe(unit),
        "origin": tr("fitted to “{name}” at {n:,} points", name=fitted.names[0], n=fitted.n) if fitted else tr("given"),
    }
    model = tr("Ordinary kriging with {model} ({origin})", **values)
    kind = tr("ordinary kriging")
    if kriging.drift:
        model = tr("Kriging with external drift, and {model} ({origin})", **values)
        kind = tr("kriging with external drift")
    phrase = tr(
        "{kind}. The variogram, {origin}, had {model}",
        kind=kind,
        origin=values["origin"],
        model=phrase_of(values["model"]),
    )
    nearest = trn("The nearest", "The {count:,} nearest", kriging.neighbors)
    size = length_text(frame.cell_height * sample.ruler.scale, unit)
    method = [
        (tr("Model"), phrased(model, phrase)),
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


def _further_method(results: KrigingResults) -> list[Statement]:
    declustering = results.declustering
    method = [
        (tr("Error of the map"), tr("From the mean kriging variance over it, scaled by cross-validation's squared z")),
        (
            tr("Declustered mean"),
            tr("{mean}, with each point weighted by the area nearest to it", mean=number(declustering.mean)),
        ),
    ]
    if results.grid.held:
        share = results.grid.held / results.grid.predicted
        method.append((tr("Presence"), tr("Held at 0 or 1 in {share:.1%} of the cells", share=share)))
    if results.zone_means:
        how = tr("Block kriging over “{name}”. The nugget averages out.", name=results.zone_means.zones.name)
        method.append((tr("Means of polygons"), how))
    return method
