"""The response and predictors of a regression."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...translation import tr
from ..arrays import Array
from ..data.numbers import NotNumericError
from ..data.sample import Features, Sample, make_sample
from ..data.text import listing
from ..errors import AnalysisError
from ..least_squares import independent_columns, least_squares
from ..options import Family, Metric, Units
from .families import Counts, read_counts

MOST_CODED_LEVELS = 12
MOST_TERMS = 300
MOST_LINKS = 5_000_000


@dataclass(frozen=True)
class Square:
    """Term number ``squared`` is (term number ``linear`` − ``centre``)²."""

    linear: int
    squared: int
    centre: float


@dataclass(frozen=True)
class Contrast:
    """A dummy compares one ``level`` of a text field with its ``base``."""

    field: str
    level: str
    base: str


@dataclass(frozen=True)
class Design:
    """``response`` is (n,). ``predictors``, (n, k), has a column for each term: the intercept, the fields, any squares.

    ``blocks`` are codes. ``counts`` is None for the normal family. ``contrasts`` go by the terms' numbers.
    """

    sample: Sample
    response_name: str
    response: Array
    terms: tuple[str, ...]
    predictors: Array
    blocks: Array | None
    warnings: tuple[str, ...]
    contrasts: Mapping[int, Contrast]
    squares: tuple[Square, ...] = ()
    counts: Counts | None = None
    exposure_name: str | None = None
    strata: tuple[str, ...] = ()
    is_logarithm: bool = False

    @property
    def table(self) -> Array:
        return np.column_stack([self.predictors, self.response])

    def is_dummy(self, term: int) -> bool:
        """Whether the term is only ever 0 or 1."""
        return bool(np.isin(self.predictors[:, term], (0, 1)).all())

    def usable_blocks(self) -> Array:
        if self.blocks is None or not 0 < self.blocks.max() < len(self.blocks) - 1:
            raise AnalysisError(
                tr("Random blocks need a block field with two or more blocks, some with several sites. Choose one.")
            )
        return self.blocks


def make_design(
    features: Features,
    field: str,
    predictors: Sequence[str],
    block_field: str | None = None,
    log_response: bool = False,
    metric: Metric = Metric.AUTOMATIC,
    units: Units = Units.METRES,
    squared: Sequence[str] = (),
    family: Family = Family.NORMAL,
    exposure: str | None = None,
    strata: Sequence[str] = (),
    measured: Callable[[Sample], Sample] = lambda sample: sample,
) -> Design:
    """A text predictor becomes a dummy for each level but its base. A ``squared`` field is a predictor too.

    ``measured`` may give the sites other distances, and leave some out.
    """
    squared = list(dict.fromkeys(squared))
    predictors = [*predictors, *(name for name in squared if name not in predictors)]
    if family != Family.NORMAL:
        features = _with_counts(features, field, exposure, strata)
    sample = measured(_read_sample(features, field, predictors, exposure, block_field, metric, units))
    counts = None
    if family == Family.NORMAL:
        sample.moments[0].require_variation(field)
    else:
        sample, counts = read_counts(sample, family, exposure, strata)
    response = counts.observed if counts else sample.values[0]
    if log_response:
        response = _logarithm(response, field)
    terms = _terms(sample, predictors, squared, counts)
    design = Design(
        sample=sample,
        response_name=f"log({field} + 1)" if log_response else field,
        response=response,
        terms=tuple(terms.names),
        predictors=np.column_stack(terms.columns),
        blocks=sample.values[-1].astype(int) if block_field else None,
        warnings=tuple(terms.warnings),
        contrasts=terms.contrasts,
        squares=tuple(terms.squares),
        counts=counts,
        exposure_name=exposure,
        strata=tuple(strata),
        is_logarithm=log_response,
    )
    _require_independent(design)
    return design


def _with_counts(features: Features, field: str, exposure: str | None, strata: Sequence[str]) -> Features:
    """Where rows are merged, as a district's strata always are, the response and the exposure are summed."""
    cleaning = replace(features.cleaning, merge=features.cleaning.merge or bool(strata))
    return replace(features, counts=(field, exposure) if exposure else (field,), cleaning=cleaning)


def _read_sample(
    features: Features,
    field: str,
    predictors: Sequence[str],
    exposure: str | None,
    block_field: str | None,
    metric: Metric,
    units: Units,
) -> Sample:
    """Its variables are the response, the predictors, any exposure, and last any blocks."""
    if field in predictors or (block_field and block_field in (field, *predictors)):
        raise AnalysisError(tr("A field can be only one of response, predictor and block. Remove it from the others."))
    categorical = [name for name in predictors if is_categorical(features, name)]
    exposures = [exposure] if exposure else []
    blocks = [block_field] if block_field else []
    return make_sample(features, [field, *predictors, *exposures, *blocks], metric, units, [*categorical, *blocks])


def _logarithm(response: Array, name: str) -> Array:
    if response.min() < 0:
        raise AnalysisError(
            tr("log(y + 1) needs values of 0 or more, but “{name}” has negative ones. Turn it off.", name=name)
        )
    return np.log1p(response)


class _Terms:
    """The design's columns, as they are gathered."""

    def __init__(self, n: int) -> None:
        self.names = ["(Intercept)"]
        self.columns: list[Array] = [np.ones(n)]
        self.squares: list[Square] = []
        self.contrasts: dict[int, Contrast] = {}
        self.warnings: list[str] = []

    def add(self, name: str, column: Array) -> None:
        self.names.append(name)
        self.columns.append(column)

    def add_dummies(self, name: str, codes: Array, levels: Sequence[str], base: int) -> None:
        for code, level in enumerate(levels):
            if code != base:
                self.contrasts[len(self.names)] = Contrast(name, level, levels[base])
                self.add(f"{name}: {level}", (codes == code).astype(float))
        self.warnings.append(
            tr(
                "“{name}” is text, so it was taken as {count} categories, each compared with “{base}”.",
                name=name,
                count=len(levels),
                base=levels[base],
            )
        )

    def add_square(self, name: str) -> None:
        linear = self.names.index(name)
        values = self.columns[linear]
        # Centred, the linear term stays a slope within the data. Rounded, the term's name states it exactly.
        centre = round(float(values.mean()), 1 - int(np.floor(np.log10(values.std()))))
        sign = "−" if centre > 0 else "+"
        self.squares.append(Square(linear, len(self.names), centre))
        self.add(f"({name} {sign} {abs(centre):.15g})²" if centre else f"{name}²", (values - centre) ** 2)


def _terms(sample: Sample, predictors: Sequence[str], squared: Sequence[str], counts: Counts | None) -> _Terms:
    terms = _Terms(sample.n)
    for name, values, moments in zip(predictors, sample.values[1:], sample.moments[1:]):
        moments.require_variation(name)
        levels = sample.levels.get(name, ())
        require_few_terms(len(terms.names) + max(1, len(levels) - 1) + len(squared), name, sample.n)
        if levels:
            terms.add_dummies(name, values, levels, base=counts.first_mixed(values.astype(int)) if counts else 0)
        else:
            terms.add(name, values)
    for name in squared:
        if name in sample.levels or len(np.unique(terms.columns[terms.names.index(name)])) < 3:
            raise AnalysisError(
                tr(
                    "“{name}” is text or has only two values, so it has no square. Remove it from the squares.",
                    name=name,
                )
            )
        terms.add_square(name)
    return terms


def require_few_terms(count: int, name: str, n: int) -> None:
    """``count`` includes the terms of the predictor ``name``."""
    if count > min(MOST_TERMS, n - 3):
        raise AnalysisError(
            tr(
                "With “{name}” there are too many terms for {n:,} sites; each level of a text field is one. Use "
                "fewer predictors, or merge levels.",
                name=name,
                n=n,
            )
        )


def is_categorical(features: Features, name: str) -> bool:
    """Text is, unless it spells measurements: numbers with decimals, or more whole numbers than a set of codes has."""
    column = features.column(name)
    if not any(isinstance(value, str) for value in column):
        return False
    try:
        numbers = features.numbers(name)
    except NotNumericError:
        words = sum(isinstance(value, str) and any(map(str.isalpha, value)) for value in set(column))
        if len(set(column)) > MOST_CODED_LEVELS and words <= len(set(column)) / 10:
            raise  # measurements with an odd word, not categories
        return True
    distinct = np.unique(numbers[np.isfinite(numbers)])
    return len(distinct) <= MOST_CODED_LEVELS and bool((distinct == np.round(distinct)).all())


def _require_independent(design: Design) -> None:
    names = design.terms if design.counts else (*design.terms, design.response_name)
    table = design.table[:, : len(names)]
    kept = independent_columns(table)
    if len(kept) == len(names):
        return
    redundant = min(set(range(len(names))) - set(kept))
    earlier = table[:, :redundant]
    shares = np.abs(least_squares(earlier, table[:, redundant]).estimates) * earlier.std(axis=0)
    partners = [name for name, share in zip(names, shares) if share > 1e-5 * table[:, redundant].std()]
    raise AnalysisError(
        tr(
            "“{name}” is collinear with {others}: it can be computed exactly from them. Remove one of these from the "
            "predictors.",
            name=names[redundant],
            others=listing(partners, 10),
        )
    )
