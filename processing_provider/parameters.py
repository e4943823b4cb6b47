"""A tool's settings and outputs as Processing parameters, and their values back."""

from __future__ import annotations

from typing import Any

from qgis import core

from ..tools.describing.outputs import Form, Need, Output
from ..tools.describing.settings import AUTOMATIC, Kind, Setting
from .compat import field_list_reader, plain_value

Parameter = Any  # a QgsProcessingParameterDefinition, which has no type information
_TYPES = core.QgsProcessing.SourceType
_FLAGS = core.QgsProcessingParameterDefinition.Flag
_SOURCES = {
    Kind.LAYER: _TYPES.TypeVector,
    Kind.TABLE: _TYPES.TypeVector,
    Kind.POLYGONS: _TYPES.TypeVectorPolygon,
    Kind.LINES: _TYPES.TypeVectorLine,
}
_SINKS = {
    Form.LAYER: _TYPES.TypeVectorAnyGeometry,
    Form.SHAPES: _TYPES.TypeVectorAnyGeometry,
    Form.TABLE: _TYPES.TypeVector,
    Form.LINES: _TYPES.TypeVectorLine,
}
_PLAIN = {
    Kind.RASTER: core.QgsProcessingParameterRasterLayer,
    Kind.EXTENT: core.QgsProcessingParameterExtent,
    Kind.CRS: core.QgsProcessingParameterCrs,
    Kind.NUMBERS: core.QgsProcessingParameterString,
    Kind.CODES: core.QgsProcessingParameterString,
    Kind.TEXT: core.QgsProcessingParameterString,
}


def parameter_for(setting: Setting) -> Parameter:
    """One with a default is optional too, or QGIS 3.22 would reject a model that was saved before it existed."""
    parameter = _bare_parameter(setting)
    parameter.setHelp(setting.about)
    if not setting.required or setting.default is not None:
        parameter.setFlags(parameter.flags() | _FLAGS.FlagOptional)
    if setting.is_advanced:
        parameter.setFlags(parameter.flags() | _FLAGS.FlagAdvanced)
    return parameter


def destination_for(output: Output) -> Parameter:
    name = output.name
    label = output.label
    choices = {"optional": output.need != Need.ALWAYS, "createByDefault": output.need != Need.ON_REQUEST}
    if output.form == Form.FILE:
        parameter = core.QgsProcessingParameterFileDestination(name, label, output.file_filter, **choices)
    elif output.form == Form.RASTER:
        parameter = core.QgsProcessingParameterRasterDestination(name, label, **choices)
    else:
        parameter = core.QgsProcessingParameterFeatureSink(name, label, _SINKS[output.form], **choices)
    parameter.setHelp(output.about)
    return parameter


def is_given(value: Any) -> bool:
    return plain_value(value) is not None and not (isinstance(value, (str, list)) and not value)


def value_of(setting: Setting, algorithm: Any, parameters: dict[str, Any], context: Any) -> Any:
    """For every kind but layers, extents and CRSs, which ``Capture`` takes."""
    asked = (parameters, setting.name, context)
    kind = setting.kind
    given = parameters.get(setting.name)
    if kind in (Kind.CHOICE, Kind.FLAG) and not is_given(given):
        return setting.default
    if kind == Kind.CHOICE:
        return type(setting.default)(algorithm.parameterAsEnum(*asked))
    if kind == Kind.FLAG:
        return given if isinstance(given, str) else bool(algorithm.parameterAsBoolean(*asked))
    if kind == Kind.FIELDS:
        return [field for field in field_list_reader(algorithm)(*asked) if field]
    if kind == Kind.BANDS:
        return list(algorithm.parameterAsInts(*asked)) if given and given != [""] else []
    if kind in (Kind.NUMBERS, Kind.CODES) and isinstance(given, (list, tuple, float)):
        return given
    text = algorithm.parameterAsString(*asked) or None
    if kind in (Kind.INTEGER, Kind.NUMBER):
        read = algorithm.parameterAsInt if kind == Kind.INTEGER else algorithm.parameterAsDouble
        return read(*asked) if text else setting.default
    if kind == Kind.BAND:
        band = algorithm.parameterAsInt(*asked) if text else 0
        return band if band > 0 else None
    return text


def _bare_parameter(setting: Setting) -> Parameter:
    name = setting.name
    label = setting.label
    kind = setting.kind
    if kind in _SOURCES:
        return core.QgsProcessingParameterFeatureSource(name, label, [_SOURCES[kind]])
    if kind == Kind.RASTERS:
        return core.QgsProcessingParameterMultipleLayers(name, label, _TYPES.TypeRaster)
    if kind in (Kind.FIELD, Kind.FIELDS):
        return core.QgsProcessingParameterField(name, label, None, setting.source, allowMultiple=kind == Kind.FIELDS)
    if kind in (Kind.BAND, Kind.BANDS):
        is_list = kind == Kind.BANDS
        return core.QgsProcessingParameterBand(name, label, setting.default, setting.source, allowMultiple=is_list)
    if kind in (Kind.INTEGER, Kind.NUMBER):
        return _number_parameter(setting)
    if kind == Kind.CHOICE:
        labels = list(setting.option_labels)
        return core.QgsProcessingParameterEnum(name, label, labels, defaultValue=int(setting.default))
    if kind == Kind.FLAG:
        return core.QgsProcessingParameterBoolean(name, label, setting.default)
    if kind == Kind.FILE:
        return core.QgsProcessingParameterFile(name, label, fileFilter=setting.file_filter)
    return _PLAIN[kind](name, label)


def _number_parameter(setting: Setting) -> Parameter:
    types = core.QgsProcessingParameterNumber.Type
    number_type = types.Integer if setting.kind == Kind.INTEGER else types.Double
    number = core.QgsProcessingParameterNumber(setting.name, setting.label, number_type, setting.default)
    number.setMinimum(AUTOMATIC if setting.can_be_automatic else setting.least)
    if setting.can_be_automatic:
        number.setDefaultValue(AUTOMATIC)
        number.setGuiDefaultValueOverride(AUTOMATIC - 1)  # a dialog shows one below the least as “Not set”
    if setting.most is not None:
        number.setMaximum(setting.most)
    return number
