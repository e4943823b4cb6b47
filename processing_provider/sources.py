"""What a run keeps of its layers. Those belong to the main thread and can be removed at any time."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsExpressionContext,
    QgsFeature,
    QgsFeatureRequest,
    QgsFields,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProviderRegistry,
    QgsVectorLayer,
    QgsVectorLayerFeatureSource,
    QgsVectorLayerSelectedFeatureSource,
    QgsWkbTypes,
)

from ..algorithms.errors import AnalysisError
from ..translation import tr
from .compat import field_kind


@dataclass(frozen=True)
class Crs:
    """``wkt`` is empty if there is no CRS. Only ``wkt`` is used to measure; ``qgis`` is passed on to outputs."""

    qgis: QgsCoordinateReferenceSystem = field(default_factory=QgsCoordinateReferenceSystem)
    wkt: str = ""
    name: str = ""

    @classmethod
    def of(cls, crs: QgsCoordinateReferenceSystem) -> Crs:
        # A GeoPackage has to name a CRS, and names an undefined one when there is none.
        if not crs.isValid() or crs.description().lower().startswith("undefined"):
            return cls(QgsCoordinateReferenceSystem(crs))
        wkt = str(crs.toWkt(QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED_GDAL))
        if not wkt:
            again = QgsCoordinateReferenceSystem(crs.authid())
            if again.toWkt():  # as for another tool's temporary layer, whose CRS went blank with its thread
                return cls.of(again)
            raise AnalysisError(tr("QGIS has lost the definition of the layer's CRS. Restart QGIS, and run again."))
        return cls(QgsCoordinateReferenceSystem(crs), wkt, crs.authid() or crs.description() or tr("the layer's CRS"))


@dataclass(frozen=True)
class Storage:
    """Where a layer's data are kept, as its provider spells it."""

    provider: str
    uri: str

    @property
    def parts(self) -> dict[str, Any]:
        return dict(QgsProviderRegistry.instance().decodeUri(self.provider, self.uri))

    @property
    def path(self) -> Path | None:
        return Path(path) if (path := self.parts.get("path")) else None


@dataclass(frozen=True)
class VectorSource:
    """A layer's features, with any selection and filter applied.

    ``is_whole_file`` says that the file alone decides what they are, so that we may read it ourselves.
    ``is_as_stored`` says so of each feature's content: there are no edits, joins or virtual fields.
    ``skipped`` collects the ids of features that are left out for an invalid geometry, as they are met.
    """

    name: str
    storage: Storage
    fields: QgsFields = field(default_factory=QgsFields)
    geometry_type: Any = QgsWkbTypes.Type.NoGeometry
    crs: Crs = field(default_factory=Crs)
    count: int = 0
    features: Callable[[QgsFeatureRequest], Iterable[QgsFeature]] = lambda _: ()
    keys: tuple[int, ...] = ()
    limits: tuple[str, ...] = ()
    is_whole_file: bool = True
    is_as_stored: bool = True
    skipped: set[int] = field(default_factory=set)
    is_selection: bool = False
    has_assigned_crs: bool = False
    encoding: str = ""

    @property
    def is_table(self) -> bool:
        return bool(self.geometry_type == QgsWkbTypes.Type.NoGeometry)

    @property
    def is_straight(self) -> bool:
        """Whether its type of geometry rules out curves."""
        kind = QgsWkbTypes.flatType(QgsWkbTypes.singleType(self.geometry_type))
        return kind in (QgsWkbTypes.Type.Point, QgsWkbTypes.Type.LineString, QgsWkbTypes.Type.Polygon)


@dataclass(frozen=True)
class RasterSource:
    """``provider`` is a copy of our own, for rasters that are no GDAL file. What concerns NoData goes by band."""

    name: str
    storage: Storage
    crs: Crs
    provider: Any
    uses_no_data: tuple[bool, ...]
    no_data_ranges: tuple[list[tuple[float, float]], ...]
    has_assigned_crs: bool = False


def vector_source(layer: QgsVectorLayer, choice: Any, context: QgsProcessingContext) -> VectorSource:
    """``choice`` is the parameter's value, which may ask for the selected features, a filter or a limit."""
    selected = getattr(choice, "selectedFeaturesOnly", False)
    most = getattr(choice, "featureLimit", -1)
    condition = getattr(choice, "filterExpression", "")
    fields = layer.fields()
    is_edited = layer.isEditable()
    snapshot = (QgsVectorLayerSelectedFeatureSource if selected else QgsVectorLayerFeatureSource)(layer)
    expressions = _expression_context(layer, context)
    skips_invalid = _skips_invalid(layer, choice, context)
    skipped: set[int] = set()

    def features(request: QgsFeatureRequest) -> Iterable[QgsFeature]:
        request = QgsFeatureRequest(request).setLimit(most)
        if condition:
            request.setFilterExpression(condition).setExpressionContext(expressions)
        found = snapshot.getFeatures(request)
        if skips_invalid:
            found = _valid_only(found, skipped)
        return _without_placeholders(found, fields) if is_edited else found

    limits = (tr("selected features only") if selected else "", condition, layer.subsetString())
    is_as_stored = not is_edited and fields.count() == layer.dataProvider().fields().count()
    return VectorSource(
        layer.name(),
        Storage(layer.providerType(), layer.source()),
        fields,
        layer.wkbType(),
        Crs.of(layer.crs()),
        layer.selectedFeatureCount() if selected else layer.featureCount(),
        features,
        tuple(layer.dataProvider().pkAttributeIndexes()),
        tuple(filter(None, limits)),
        is_whole_file=is_as_stored and not any(limits) and most < 0 and not skips_invalid,
        is_as_stored=is_as_stored,
        skipped=skipped,
        is_selection=bool(selected or condition or most >= 0),
        has_assigned_crs=layer.crs() != layer.dataProvider().crs(),
        encoding=layer.dataProvider().encoding(),
    )


def _expression_context(layer: QgsVectorLayer, context: QgsProcessingContext) -> QgsExpressionContext:
    expressions = QgsExpressionContext(context.expressionContext())
    expressions.appendScope(layer.createExpressionContextScope())
    return expressions


def _skips_invalid(layer: QgsVectorLayer, choice: Any, context: QgsProcessingContext) -> bool:
    """By the input's own option, or else Processing's. “Stop” is not followed: the statistics need no valid shapes."""
    own_check = QgsProcessingFeatureSourceDefinition.Flag.FlagOverrideDefaultGeometryCheck
    has_own_check = isinstance(choice, QgsProcessingFeatureSourceDefinition) and choice.flags & own_check
    check = choice.geometryCheck if has_own_check else context.invalidGeometryCheck()
    can_be_invalid = layer.isSpatial() and layer.geometryType() != QgsWkbTypes.GeometryType.PointGeometry
    return bool(can_be_invalid and check == QgsFeatureRequest.InvalidGeometryCheck.GeometrySkipInvalid)


def _valid_only(features: Iterable[QgsFeature], skipped: set[int]) -> Iterator[QgsFeature]:
    for feature in features:
        if feature.hasGeometry() and not feature.geometry().isGeosValid():
            skipped.add(feature.id())
        else:
            yield feature


def raster_source(layer: Any) -> RasterSource:
    provider = layer.dataProvider()
    bands = range(1, layer.bandCount() + 1)
    return RasterSource(
        layer.name(),
        Storage(layer.providerType(), layer.source()),
        Crs.of(layer.crs()),
        None if layer.providerType() == "gdal" else provider.clone(),
        tuple(provider.useSourceNoDataValue(band) for band in bands),
        tuple([(span.min(), span.max()) for span in provider.userNoDataValues(band)] for band in bands),
        has_assigned_crs=layer.crs() != provider.crs(),
    )


def storages_behind(layer: Any, project: Any) -> list[Storage]:
    """The layer's own, and those of the layers that it joins or queries."""
    layers = {layer.id(): layer}
    pending = [layer]
    while pending:
        current = pending.pop()
        joined = [join.joinLayer() for join in current.vectorJoins()] if isinstance(current, QgsVectorLayer) else []
        queried = [project.mapLayer(each.layerId()) for each in current.dependencies()] if project else []
        for other in [*joined, *queried]:
            if other is not None and other.id() not in layers:
                layers[other.id()] = other
                pending.append(other)
    return [Storage(each.providerType(), each.source()) for each in layers.values()]


def text_file(value: object) -> Path | None:
    """The path, if a value names an existing table in plain text."""
    path = Path(value) if isinstance(value, (str, Path)) else None
    return path if path and path.suffix.lower() in (".csv", ".tsv", ".txt") and path.is_file() else None


def _without_placeholders(features: Iterable[QgsFeature], fields: QgsFields) -> Iterator[QgsFeature]:
    """Until it is saved, a new feature holds text such as “Autogenerate” where the database will put a value."""
    for feature in features:
        if feature.id() < 0:
            feature.setAttributes([_fitting(value, column) for value, column in zip(feature.attributes(), fields)])
        yield feature


def _fitting(value: Any, column: Any) -> Any:
    if type(value).__name__ == "QgsUnsetAttributeValue":
        return None
    try:
        return column.convertCompatible(value) if isinstance(value, str) and field_kind(column) == "scalar" else value
    except ValueError:
        return None
