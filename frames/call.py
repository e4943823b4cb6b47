"""From a data frame and keywords to what the statistics take."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from ..algorithms import options
from ..algorithms.arrays import Array
from ..algorithms.data.codes import parse_codes
from ..algorithms.data.coordinates import Placing, placed
from ..algorithms.data.sample import Cleaning, Features, Sample, make_sample, missing_field
from ..algorithms.data.shapes import Shapes
from ..algorithms.data.text import listing
from ..algorithms.distances.reference import Reference
from ..algorithms.errors import AnalysisError
from ..algorithms.neighbors.build import build_weights
from ..algorithms.neighbors.weights import Weights
from ..algorithms.options import ClassRule, Correction, ModelRule, NeighborRule, Significance
from ..translation import tr

Chosen = TypeVar("Chosen", bound=options.Option)


def names_of(fields: str | Sequence[str] | None) -> list[str]:
    return [] if fields is None else [fields] if isinstance(fields, str) else list(fields)


class Call:
    """Each method takes the keywords it knows, and ``ready`` refuses any that are left."""

    def __init__(self, layer: Any, keywords: dict[str, Any]) -> None:
        if not hasattr(layer, "columns") or not hasattr(layer, "index"):
            raise TypeError(tr("The layer must be a GeoDataFrame, or a DataFrame with coordinate columns."))
        self.layer, self._keywords = layer, dict(keywords)
        self.id_field = self.take("id_field")
        self.measures = self.choice("metric", options.Metric), self.choice("units", options.Units)
        self.cleaning = Cleaning(parse_codes(self.take("missing_values")), bool(self.take("merge", False)))
        crs = self.take("table_crs")
        self.placing = Placing(
            self.take("x_field"), self.take("y_field"), None if crs is None else _reference(_crs(crs))
        )
        has_geometry = hasattr(getattr(layer, "geometry", None), "to_wkb")
        self.is_table = bool(not has_geometry or self.placing.x_field or self.placing.y_field)
        self.crs = _crs(4326 if crs is None else crs) if self.is_table else layer.crs

    def take(self, name: str, default: Any = None) -> Any:
        return self._keywords.pop(name, default)

    def choice(self, name: str, kinds: type[Chosen], default: int = 0) -> Chosen:
        value = self.take(name, default)
        wanted = re.sub(r"[- ]", "_", value.upper()) if isinstance(value, str) else value
        for kind in kinds:
            if wanted in (kind.name, kind.value):
                return kind
        choices = [kind.name.lower() for kind in kinds]
        raise AnalysisError(
            tr(
                "{name} cannot be {value!r}. Choose one of {choices}.",
                name=name,
                value=value,
                choices=listing(choices, 10),
            )
        )

    def ready(self) -> None:
        if self._keywords:
            raise TypeError(
                tr("This function takes no keyword {names}. Check the spelling.", names=listing(list(self._keywords)))
            )

    def features(self, fields: Sequence[str]) -> Features:
        self.ready()
        names = [name for name in self.layer.columns if isinstance(name, str)]
        axes = self.placing.fields(names) if self.is_table else ()
        columns = {}
        for name in [*fields, *names_of(self.id_field), *axes]:
            if name not in self.layer.columns:
                raise missing_field(name, list(self.layer.columns))
            series = self.layer[name]
            plain = isinstance(series.dtype, np.dtype) and series.dtype.kind in "biuf"
            columns[name] = (
                series.to_numpy()
                if plain
                else [None if gap else value for value, gap in zip(series.tolist(), series.isna())]
            )
        table = Features("layer", Shapes.from_wkb([]), columns, cleaning=self.cleaning, row_name=self._row_name)
        if axes:
            return placed(table, *axes, self.placing.reference)
        shapes = Shapes.from_wkb([wkb if isinstance(wkb, bytes) else b"" for wkb in self.layer.geometry.to_wkb()])
        return replace(
            table, shapes=shapes, reference=_reference(self.layer.crs), warnings=self.placing.unused_warnings
        )

    def _row_name(self, row: int) -> str:
        return tr("row {row} (index {label})", row=row + 1, label=self.layer.index[row])

    def sample(self, fields: Sequence[str], categorical: bool = False, least: int = 4) -> Sample:
        return make_sample(self.features(fields), fields, *self.measures, fields if categorical else (), least=least)

    def weights(self, fields: Sequence[str], row_standardize: bool = True, categorical: bool = False) -> Weights:
        rule = self.neighbor_rule(row_standardize)
        return build_weights(self.sample(fields, categorical), rule)

    def neighbor_rule(self, row_standardize: bool = True) -> NeighborRule:
        file = self.take("weights_file")
        return NeighborRule(
            self.choice("neighbors", options.Neighbors),
            self.take("k", NeighborRule.k),
            self.take("distance"),
            self.take("tolerance"),
            self.choice("decay", options.Decay),
            self.take("row_standardize", row_standardize),
            file and str(file),
            self.id_field,
            self.choice("file_values", options.FileValues),
        )

    def class_rule(self) -> ClassRule:
        return ClassRule(
            tuple(map(float, self.take("breaks", ()))),
            self.take("classes"),
            self.take("max_distance"),
            self.choice("binning", options.Binning),
            tuple(np.atleast_1d(self.take("directions", ())).astype(float)),
            self.take("angle_tolerance", ClassRule.angle_tolerance),
            self.take("bandwidth"),
        )

    def significance(self, correction: Correction = Correction.NONE, permutations: int | None = None) -> Significance:
        return Significance(
            self.take("permutations", permutations),
            self.take("seed", options.DEFAULT_SEED),
            self.choice("alternative", options.Alternative),
            self.take("alpha", Significance.alpha),
            self.choice("correction", Correction, correction),
        )

    def model_rule(self, defaults: ModelRule = ModelRule()) -> ModelRule:
        return ModelRule(
            self.choice("model", options.Shape, defaults.shape),
            self.take("nugget", defaults.nugget),
            self.take("partial_sill", defaults.partial_sill),
            self.take("range"),
            self.choice("fit_weights", options.FitWeights),
            self.choice("second_model", options.Shape) or None,
            self.take("anisotropy_ratio", 1.0),
            self.take("anisotropy_axis", 0.0),
        )


def _crs(given: Any) -> Any:
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    try:
        return CRS.from_user_input(given)
    except CRSError as error:
        raise AnalysisError(
            tr("table_crs cannot be {value!r}. Give a CRS such as “EPSG:32633”.", value=given)
        ) from error


def _reference(crs: Any) -> Reference:
    if crs is None or crs.name.lower().startswith("undefined"):
        return Reference()
    size = crs.axis_info[0].unit_conversion_factor
    if crs.is_geocentric:
        raise AnalysisError(tr("The layer's CRS is geocentric. Reproject it to a geographic or projected CRS."))
    if not (crs.is_geographic or crs.is_projected):
        return Reference(crs.name, unit_size=size)
    axes = crs.ellipsoid.semi_major_metre, crs.ellipsoid.semi_minor_metre
    degrees = round(math.degrees(crs.geodetic_crs.axis_info[0].unit_conversion_factor), 12)
    if crs.is_geographic:
        return Reference(crs.name, True, degrees, axes)
    from pyproj import Transformer

    transformer = Transformer.from_crs(crs, crs.geodetic_crs, always_xy=True)

    def unproject(xy: Array) -> Array:
        return np.column_stack(transformer.transform(*xy.T.copy())) * degrees

    return Reference(crs.name, False, size, axes, unproject)
