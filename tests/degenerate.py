"""Data and settings at the edge of what can be analysed. Every tool owes them a plain finding or a refusal."""

import inspect
import re

import geopandas
import numpy as np
import shapely.geometry
from spatial_autocorrelation import frames
from spatial_autocorrelation.tools.describing.catalogue import all_tools

NOT_A_NUMBER = re.compile(r"(?i)[^>]{0,80}\b(?:nan|inf)\b")
SERIES = [f"t{step}" for step in range(8)]
VECTOR_TOOLS = [tool.id for tool in all_tools() if not tool.id.startswith(("raster", "periodogram"))]
RASTER_TOOLS = [tool.id for tool in all_tools() if tool.id not in VECTOR_TOOLS]
_NEEDS = {
    **dict.fromkeys(("bivariatelisa", "bivariatemoran", "correlationtest", "crosscorrelogram"), ("field", "field2")),
    **dict.fromkeys(("eigenvectormaps", "localgeary", "mantel", "mantelcorrelogram", "multispati"), ("fields",)),
    **dict.fromkeys(("splinecorrelogram", "synchrony", "emerginghotspots"), ("fields",)),
    **dict.fromkeys(("incidenthotspots", "weights", "simulate"), ()),
    "localjoincounts": ("field", "category"),
    "screen": ("fields",),
    "scan": ("field", "population"),
    "ratemoran": ("field", "population"),
    "ripley": (),
    "regression": ("field", "predictors"),
}


def scattered(rng, n):
    return rng.uniform(0, 1000, (n, 2))


PLACES = {
    "scattered": lambda rng: scattered(rng, 30),
    "four sites": lambda rng: scattered(rng, 4),
    "five sites": lambda rng: scattered(rng, 5),
    "eight sites": lambda rng: scattered(rng, 8),
    "a square": lambda rng: np.array([(0, 0), (0, 100), (100, 0), (100, 100)]),
    "a line": lambda rng: np.outer(np.arange(30), (30, 0)),
    "a ring": lambda rng: 500 * np.exp(2j * np.pi * np.arange(30) / 30).view(float).reshape(-1, 2),
    "two heaps": lambda rng: np.repeat(scattered(rng, 2), 15, axis=0),
    "four heaps": lambda rng: np.repeat(scattered(rng, 4), 8, axis=0),
    "one heap": lambda rng: np.zeros((30, 2)),
    "one far site": lambda rng: np.vstack([scattered(rng, 29) / 1000, (1e5, 1e5)]),
}
VALUES = {
    "counts": lambda rng, x: rng.poisson(3, len(x)),
    "all different": lambda rng, x: rng.permutation(len(x)) * 3,
    "two values": lambda rng, x: rng.permutation(len(x)) % 2,
    "two halves": lambda rng, x: x > np.median(x),
    "one stands out": lambda rng, x: np.arange(len(x)) == 0,
    "nearly constant": lambda rng, x: 1 + 1e-13 * rng.integers(3, size=len(x)),
    "constant": lambda rng, x: np.ones(len(x)),
    "a plane": lambda rng, x: x,
}
SETTINGS = {
    "defaults": {},
    "all pairs in the first class": {"max_distance": 1e5},
    "no pair in any class": {"max_distance": 1e-3},
    "few pairs": {"max_distance": 40},
    "one class": {"classes": 1},
    "two classes": {"classes": 2},
    "many classes": {"classes": 400},
    "one break": {"breaks": "0,100000"},
    "all pairs in the last class": {"breaks": "0,0.001,100000"},
    "one class by direction": {"max_distance": 1e5, "directions": "0,90"},
    "one class, normal test": {"max_distance": 1e5, "permutations": 0},
    "cumulative": {"cumulative": True},
    "steps": {"steps": True},
    "all are neighbors": {"neighbors": "band", "distance": 1e5},
    "all are neighbors, with decay": {"neighbors": "band", "distance": 1e5, "decay": 1},
    "no neighbors": {"neighbors": "band", "distance": 1e-3},
    "few neighbors": {"neighbors": "band", "distance": 40},
    "one neighbor": {"neighbors": "nearest", "k": 1},
    "triangulation": {"neighbors": "delaunay"},
    "one permutation": {"permutations": 1},
    "normal test": {"permutations": 0},
    "everything passes": {"alpha": 1},
    "nothing passes": {"alpha": 0},
    "trend removed": {"trend_degree": 1},
}
SHAPES = {"a block": (6, 7), "two by two": (2, 2), "one row": (1, 30), "three by three": (3, 3)}


def takes(tool, settings):
    return settings.keys() <= inspect.signature(getattr(frames, tool)).parameters.keys()


def run_on_points(tool, places, values, settings, seed=0):
    rng = np.random.default_rng(seed)
    xy = PLACES[places](rng) + (500_000.0, 5_000_000.0)
    columns = {name: VALUES[values](rng, xy[:, 0] - 500_000).astype(float) for name in ("v", "w", *SERIES)}
    columns["people"] = np.full(len(xy), 1e6)
    layer = geopandas.GeoDataFrame(columns, geometry=list(map(shapely.geometry.Point, xy)), crs=32633)
    fields = {"synchrony": SERIES, "emerginghotspots": SERIES, "splinecorrelogram": ["v"]}.get(tool, ["v", "w"])
    given = {"field": "v", "field2": "w", "fields": fields, "population": "people", "predictors": ["w"]}
    given["category"] = "1"
    needed = {name: given[name] for name in _NEEDS.get(tool, ("field",))}
    quicker = {
        "kriging": {"cell_size": np.ptp(xy) / 10 or 1, "output": False, "standard_error": False},
        "simulate": {"range": 200},
    }
    quicker["ripley"] = {"permutations": 19}
    quicker["synchrony"] = {"trials": 30, "bootstraps": 20}
    quicker["splinecorrelogram"] = {"bootstraps": 20}
    return getattr(frames, tool)(layer, **needed, **{**quicker.get(tool, {}), **settings})


def run_on_cells(tool, shape, values, settings, seed=0):
    import rioxarray  # noqa: F401 - gives DataArray its CRS
    import xarray

    rng = np.random.default_rng(seed)
    height, width = SHAPES[shape]
    x = np.tile(np.arange(width), height)
    bands = np.array([VALUES[values](rng, x) for _ in SERIES], float).reshape(-1, height, width)
    axes = {"band": 1 + np.arange(len(SERIES)), "y": 5e6 - 30.0 * np.arange(height), "x": 5e5 + 30.0 * np.arange(width)}
    raster = xarray.DataArray(bands, axes, ("band", "y", "x")).rio.write_crs(32633)
    return getattr(frames, tool)(raster.rio.write_transform(), **settings)


def faults(report, tool, places, values, settings):
    """Sentences and table cells with a number that is none. A refusal is no fault; any other exception is passed on."""
    try:
        run_on_points(tool, places, values, {**settings, "report": report})
    except frames.AnalysisError as refusal:
        return NOT_A_NUMBER.findall(str(refusal))
    return NOT_A_NUMBER.findall(report.read_text("utf-8"))
