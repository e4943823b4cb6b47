"""Runs tools in real QGIS, and reads what they wrote."""

import math
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal, osr
from qgis.core import QgsApplication, QgsFeature, QgsGeometry, QgsProcessingException, QgsRenderContext, QgsVectorLayer
from shapely.geometry import box
from spatial_autocorrelation.processing_provider.compat import plain_value
from support import data_path, shapes

gdal.UseExceptions()


def is_required(parameter):
    return not parameter.flags() & parameter.Flag.FlagOptional


def run(tool, feedback=None, context=None, **parameters):
    import processing

    algorithm = QgsApplication.processingRegistry().algorithmById(f"autocorr:{tool}") if isinstance(tool, str) else tool
    parameters = {name: str(value) if isinstance(value, Path) else value for name, value in parameters.items()}
    for output in algorithm.destinationParameterDefinitions():
        if is_required(output):
            parameters.setdefault(output.name(), "TEMPORARY_OUTPUT")
    return processing.run(algorithm, parameters, feedback=feedback, context=context)


def refusal(tool, **parameters):
    """The message of a run that must fail, cleanly."""
    with pytest.raises(QgsProcessingException) as caught:
        run(tool, **parameters)
    assert "Traceback" not in str(caught.value)
    return str(caught.value)


def open_layer(source):
    layer = source if hasattr(source, "getFeatures") else QgsVectorLayer(str(source), "layer")
    assert layer.isValid()
    return layer


def columns(source):
    layer = open_layer(source)
    rows = [[plain_value(value) for value in feature.attributes()] for feature in layer.getFeatures()]
    return dict(zip(layer.fields().names(), map(list, zip(*rows))))


def bands(path):
    """With NaN for NoData."""
    dataset = gdal.Open(str(path))
    values = dataset.ReadAsArray().astype(float).reshape(dataset.RasterCount, dataset.RasterYSize, -1)
    return np.where(values == dataset.GetRasterBand(1).GetNoDataValue(), math.nan, values)


def write_raster(
    path, values, transform=(5e5, 30, 0, 5e6, 0, -30), epsg=32633, kind=gdal.GDT_Float64, no_data=None, prepare=None
):
    values = np.reshape(values, (-1, *np.shape(values)[-2:]))
    dataset = gdal.GetDriverByName("GTiff").Create(str(path), values.shape[2], values.shape[1], len(values), kind)
    dataset.SetGeoTransform(transform)
    system = osr.SpatialReference()
    system.ImportFromEPSG(epsg)
    dataset.SetProjection(system.ExportToWkt())
    for number, image in enumerate(values, 1):
        dataset.GetRasterBand(number).WriteArray(image)
        if no_data is not None:
            dataset.GetRasterBand(number).SetNoDataValue(no_data)
    if prepare:
        prepare(dataset)
    return str(path)


def memory_layer(uri, rows):
    """Each row is a geometry as WKT, then the attributes."""
    layer = QgsVectorLayer(uri, "memory", "memory")
    features = [QgsFeature(layer.fields()) for _ in rows]
    for feature, (wkt, *attributes) in zip(features, rows):
        feature.setGeometry(QgsGeometry.fromWkt(wkt))
        feature.setAttributes(attributes)
    assert layer.dataProvider().addFeatures(features)[0]
    return layer


def first_runs(folder):
    """The least that each tool needs, on the example data."""
    columbus, meuse = (
        {"INPUT": data_path(f"{name}.gpkg"), "FIELD": field}
        for name, field in (("columbus", "CRIME"), ("meuse", "log_zinc"))
    )
    mites = {"INPUT": data_path("mite.gpkg"), "FIELDS": ["Brachy", "PHTH", "HPAV", "TVEL", "LCIL", "ONOV"]}
    nests = {"INPUT": data_path("gorilla_nests.gpkg")}
    random, raster = np.random.default_rng(0), {"INPUT": data_path("meuse_dist.tif")}
    waves = np.sin(np.add.outer(np.arange(20), 2 * np.arange(24)) / 4)
    images = waves * random.normal(size=(8, 1, 1)) + random.normal(size=(8, 20, 24)) / 2
    stack = {"INPUT": write_raster(folder / "stack.tif", images)}
    classes = {"INPUT": write_raster(folder / "classes.tif", np.round(waves), kind=gdal.GDT_Int16)}
    wealth = write_raster(
        folder / "wealth.tif",
        [15 + 5 * waves, 40 + 9 * waves],
        (5, 0.3, 0, 15, 0, -0.3),
        prepare=lambda dataset: dataset.SetProjection(""),
    )
    shapes([box(179_000, 330_000, 179_300, 330_300)], 28992).to_file(folder / "zones.gpkg")
    return {
        **dict.fromkeys(("moran", "geary", "generalg", "gamma", "lisa", "hotspots"), columbus),
        **dict.fromkeys(("variogram", "correlogram", "trendsurface", "folds", "explore"), meuse),
        "kriging": {**meuse, "AT": meuse["INPUT"], "ZONES": str(folder / "zones.gpkg"), "THRESHOLD": 6},
        **dict.fromkeys(("mantel", "mantelcorrelogram", "splinecorrelogram", "multispati", "localgeary"), mites),
        **dict.fromkeys(("bivariatemoran", "bivariatelisa"), {**columbus, "FIELD2": "INC"}),
        **dict.fromkeys(("crosscorrelogram", "correlationtest"), {**meuse, "FIELD2": "elev"}),
        **dict.fromkeys(("joincounts", "categorycorrelogram"), {**meuse, "FIELD": "ffreq"}),
        "eigenvectormaps": {**mites, "PREDICTORS": ["WatrCont", "Shrub"], "TRANSFORM": 2},
        "scan": {"INPUT": data_path("sids.gpkg"), "FIELD": "SID74", "POPULATION": "BIR74"},
        "ratemoran": {"INPUT": data_path("sids.gpkg"), "FIELD": "SID74", "POPULATION": "BIR74"},
        "regression": {**columbus, "PREDICTORS": ["INC", "HOVAL"], "AT": columbus["INPUT"], "COVARIATES": [wealth]},
        "synchrony": {"INPUT": data_path("wind.gpkg"), "FIELDS": [f"y{year}" for year in range(1961, 1979)]},
        "incidenthotspots": nests,
        "ripley": {**nests, "PERMUTATIONS": 39},
        "emerginghotspots": {**nests, "TIME_FIELD": "date"},
        "localjoincounts": {**columbus, "FIELD": "CP"},
        "survey": meuse,
        "weights": {"INPUT": columbus["INPUT"]},
        "simulate": {"EXTENT": "500000,501000,5000000,5000800 [EPSG:32633]", "RANGE": 200},
        **{
            f"raster{name}": raster
            for name in ("moran", "geary", "generalg", "lisa", "hotspots", "localgeary", "variogram")
        },
        **dict.fromkeys(
            ("rasterexplore", "periodogram", "rastercorrelogram", "rastermantelcorrelogram", "rastercorrelationtest"),
            stack,
        ),
        "screen": mites,
        "rasterscreen": {"INPUT": write_raster(folder / "three.tif", images[:3])},
        "rastersynchrony": {**stack, "TRIALS": 30},
        "rasteremerginghotspots": stack,
        **dict.fromkeys(("rasterjoincounts", "rastercategorycorrelogram"), classes),
        "rasterlocaljoincounts": {**classes, "CATEGORY": "1"},
    }


def every_output(tool, folder):
    definitions = (
        QgsApplication.processingRegistry().algorithmById(f"autocorr:{tool}").destinationParameterDefinitions()
    )
    suffixes = {"sink": "gpkg", "rasterDestination": "tif"}
    return {
        each.name(): folder / f"{each.name()}.{suffixes.get(each.type()) or each.defaultFileExtension()}"
        for each in definitions
    }


def colours(layer):
    """The colour that each feature is drawn in."""
    renderer, context = layer.renderer().clone(), QgsRenderContext()
    renderer.startRender(context, layer.fields())
    found = []
    for feature in layer.getFeatures():
        context.expressionContext().setFeature(feature)
        symbol = renderer.symbolForFeature(feature, context)
        found.append(symbol and symbol.color().name())
    renderer.stopRender(context)
    return found
