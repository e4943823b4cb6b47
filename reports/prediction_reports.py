"""What a regression says of its predictions: at rows with no response, at other places, and as a surface."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..algorithms.data.doubts import Doubt
from ..algorithms.data.text import listing
from ..algorithms.lengths import amount_text
from ..algorithms.models.design import Design
from ..algorithms.models.matched_bands import MatchedBands
from ..algorithms.models.predicted_places import PredictedPlaces
from ..algorithms.models.predicted_surface import PredictedSurface
from ..algorithms.models.regression_predictor import PlaceTally, RegressionPredictor
from ..algorithms.options import Family, RegressionModel
from ..translation import tr, trn
from .effect_sentences import interval_level
from .figures import maps
from .figures.preview import Preview
from .frame import Findings, Part, Picture, Statement
from .holdout_reports import holdout_sentence, holdout_table


@dataclass(frozen=True)
class Predictions:
    """All that was predicted in a run. ``previews`` are of the surface and its error."""

    predictor: RegressionPredictor
    rows: PredictedPlaces | None
    places: PredictedPlaces | None
    bands: MatchedBands | None
    surface: PredictedSurface | None
    previews: Sequence[Preview]


def with_predictions(findings: Findings, made: Predictions) -> Findings:
    """The predictions' sentences end the finding, and their maps lead the report."""
    sentences = [*_surface_sentences(made), *_place_sentences(made), *_row_sentences(made)]
    if sentences and made.predictor.is_stand_in:
        sentences.append(tr("New places have no neighbors, so the predictions come from the exponential model."))
    return Findings(
        summary=" ".join(filter(None, [findings.summary, *sentences])),
        parts=[*_maps(made), *_score_tables(made), *findings.parts],
        warnings=[*findings.warnings, *_warnings(made)],
        method=[*findings.method, *_method(made)],
        references=findings.references,
    )


def _quantity(design: Design, is_per_unit: bool) -> str:
    name = design.sample.names[0]
    if design.counts is None:
        return f"“{name}”"
    if design.counts.family == Family.BINOMIAL and (is_per_unit or not design.exposure_name):
        return tr("the probability of “{name}”", name=name)
    if is_per_unit and design.exposure_name:
        return tr("the rate of “{name}” per “{exposure}”", name=name, exposure=design.exposure_name)
    return tr("the expected count of “{name}”", name=name)


def _surface_sentences(made: Predictions) -> list[str]:
    if made.surface is None:
        return []
    sentence = tr(
        "On the surface, {quantity} runs from {low} to {high}, with standard errors from {least} to {most}.",
        quantity=_quantity(made.predictor.design, is_per_unit=True),
        low=amount_text(made.surface.lowest[0]),
        high=amount_text(made.surface.highest[0]),
        least=amount_text(made.surface.lowest[1], 2),
        most=amount_text(made.surface.highest[1], 2),
    )
    return [sentence]


def _place_sentences(made: Predictions) -> list[str]:
    places = made.places
    if places is None:
        return []
    sentence = trn(
        "At {count:,} given place, reg_pred predicts {quantity}.",
        "At {count:,} given places, reg_pred predicts {quantity}.",
        places.count,
        quantity=_quantity(made.predictor.design, places.is_per_unit),
    )
    if places.auc is None:
        return [sentence, holdout_sentence(places.score)]
    ranking = tr(
        "Where the answer is known, a presence gets a higher probability than an absence in {auc:.0%} of pairs (AUC); "
        "chance gives 50%.",
        auc=places.auc,
    )
    return [sentence, ranking]


def _row_sentences(made: Predictions) -> list[str]:
    if made.rows is None or not made.rows.count:
        return []
    sentence = trn(
        "In {count:,} row with no response, reg_pred predicts {quantity}.",
        "In {count:,} rows with no response, reg_pred predicts {quantity}.",
        made.rows.count,
        quantity=_quantity(made.predictor.design, made.rows.is_per_unit),
    )
    return [sentence]


def _maps(made: Predictions) -> list[Part]:
    if not made.previews:
        return []
    mean, error = made.previews
    frame = replace(mean.frame, ruler=made.predictor.design.sample.ruler)
    caption = tr("The surface: {quantity}.", quantity=_quantity(made.predictor.design, is_per_unit=True))
    return [
        Picture(lambda: maps.image_map(mean.image, frame, tr("Prediction")), caption),
        Picture(
            lambda: maps.image_map(error.image, frame, tr("Standard error"), colors="Purples"),
            tr("The surface's standard error, which includes that of the coefficients."),
        ),
    ]


def _score_tables(made: Predictions) -> list[Part]:
    places = made.places
    if places is None or places.score is None:
        return []
    table = holdout_table(places.score)
    rows = list(table.rows)
    if places.coverage is not None:
        label = tr("Within their {level} interval", level=interval_level(made.predictor.result))
        rows.append((label, f"{places.coverage:.0%}"))
    if places.auc is not None:
        rows.append((tr("Area under the ROC curve (AUC)"), places.auc))
    return [replace(table, rows=rows)]


def _warnings(made: Predictions) -> list[str]:
    warnings = []
    counts = made.predictor.design.counts
    if counts and counts.is_binary:
        warnings.append(
            tr(
                "Presence alone says little about the strength of a spatial field, so the predictions' errors and "
                "intervals are on the narrow side."
            )
        )
    if made.bands:
        warnings += _band_warnings(made.bands)
    if made.surface:
        warnings += _tally_warnings(made.surface.tally, tr("Cells"))
    if made.places:
        warnings += [*made.places.places.warnings, *_feature_warnings(made.places, tr("Places"))]
    if made.rows:
        warnings += _feature_warnings(made.rows, tr("Rows with no response"))
    return warnings


def _band_warnings(bands: MatchedBands) -> list[str]:
    warnings = list(bands.covariates.warnings)
    if bands.by_order:
        pairs = _pairs(bands, bands.by_order)
        warnings.append(tr("Bands without a predictor's name were taken in order: {pairs}.", pairs=pairs))
    if bands.unused:
        unused = tr(
            "Bands that are not among the predictors had no part in the predictions: {names}. To use one, add it to "
            "the sites with “Sample raster values”, and choose it as a predictor.",
            names=listing(bands.unused, 6),
        )
        warnings.append(unused if bands.bands else Doubt(unused))
    return warnings


def _pairs(bands: MatchedBands, predictors: Sequence[str]) -> str:
    return "; ".join(tr("“{band}” for “{name}”", band=bands.band_name(name), name=name) for name in predictors)


def _feature_warnings(found: PredictedPlaces, what: str) -> list[str]:
    warnings = _tally_warnings(found.tally, what)
    if found.unexposed:
        warnings.append(tr("{what} not predicted for having no exposure: {count:,}.", what=what, count=found.unexposed))
    if found.on_sites:
        warnings.append(tr("Places not scored, as they lie on the model's own sites: {count:,}.", count=found.on_sites))
    return warnings


def _tally_warnings(tally: PlaceTally, what: str) -> list[str]:
    incomplete = tr(
        "{what} not predicted for having no value in {names}, or a category that no site has: {count:,}.",
        what=what,
        names=listing(list(tally.lacking), 6),
        count=tally.incomplete,
    )
    unsettled = tr(
        "{what} not predicted, as separation or extreme predictors leave no finite estimate: {count:,}.",
        what=what,
        count=tally.unsettled,
    )
    extrapolated = tr(
        "{what} that lie well outside the sites' values of {names}: {count:,} of {total:,}. Their predictions are "
        "extrapolated, and may be off by more than their standard errors.",
        what=what,
        names=listing(list(tally.beyond), 6),
        count=tally.extrapolated,
        total=tally.predicted,
    )
    counted = [
        (tally.incomplete, incomplete),
        (tally.unsettled, unsettled),
        (tally.extrapolated, Doubt(extrapolated) if tally.is_often_extrapolated else extrapolated),
    ]
    return [warning for count, warning in counted if count]


def _method(made: Predictions) -> list[Statement]:
    predictor = made.predictor
    design = predictor.design
    if predictor.has_field:
        how = [tr("The predictors' part, plus the kriged {model} field.", model=predictor.model.name.lower())]
    elif predictor.model == RegressionModel.RANDOM_BLOCKS:
        how = [tr("The predictors' part, plus the block's effect where a place is in one of the sites' blocks.")]
    else:
        how = [tr("From the predictors alone, as the model has no spatial part.")]
    if design.counts:
        how.append(tr("Errors and intervals are of the expected value; a single count varies more."))
    else:
        how.append(tr("Errors and intervals are of a new measurement."))
    if design.is_logarithm:
        how.append(tr("They are in the field's own units, and not logarithms."))
    if design.strata:
        how.append(tr("The risk is standardised for {names}.", names=listing(design.strata)))
    method = [(tr("Predictions"), " ".join(how))]
    if made.bands and made.bands.bands:
        by = tr("In order, where no name matched") if made.bands.by_order else tr("By name")
        method.append((tr("Bands"), f"{by}: {_pairs(made.bands, list(made.bands.bands))}"))
    return method
