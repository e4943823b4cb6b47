"""Under which title a dialog folds each setting away. Settings of one name share their place in every tool."""

from __future__ import annotations

from enum import Enum

from ...tools.describing.settings import Setting
from ...tools.describing.tool import Tool
from ...translation import tr


class Section(Enum):
    """In the order of the dialog."""

    CELLS = tr("Cells")
    TIME = tr("Time")
    SERIES = tr("Preparing the series")
    PREDICTIONS = tr("Predictions")
    MODEL = tr("Model options")
    NEIGHBORS = tr("Neighbors")
    CLASSES = tr("Distances and directions")
    DISTANCES = tr("Distances")
    TEST = tr("Significance")
    MORE = tr("More settings")
    READING = tr("Reading the data")


_NAMES = {
    Section.CELLS: "CELL_SIZE CELL_SHAPE EXTENT CRS AREA_BASELINE",
    Section.TIME: "TIME_STEP START END REFERENCE TIME_WINDOW PATTERN_RULE",
    Section.SERIES: "EFFORT EFFORT_BANDS DESEASON DETREND PREWHITEN MIN_OVERLAP",
    Section.PREDICTIONS: "AT ZONES THRESHOLD COVARIATES",
    Section.MODEL: (
        "MODEL NUGGET PARTIAL_SILL RANGE SMOOTHNESS SECOND_MODEL MODEL2 NUGGET2 PARTIAL_SILL2 RANGE2 VARIOGRAM "
        "ANISOTROPIC ANISOTROPY_RATIO ANISOTROPY_AXIS ANISOTROPY_RATIO2 ANISOTROPY_AXIS2 ESTIMATOR FIT_WEIGHTS "
        "MAX_POINTS SQUARED BLOCK_FIELD FIT_NUGGET REML"
    ),
    Section.NEIGHBORS: (
        "NEIGHBORS K DISTANCE ORDER TOLERANCE WEIGHTS_FILE FILE_VALUES DECAY ROW_STANDARDIZE INCLUDE_SELF STEPS"
    ),
    Section.CLASSES: "MAX_DISTANCE CLASSES BREAKS BINNING DIRECTIONS ANGLE_TOLERANCE BANDWIDTH CUMULATIVE",
    Section.TEST: (
        "RULE ALPHA CORRECTION PERMUTATIONS SEED ALTERNATIVE STABILITY SMALL_SAMPLE SIMULATIONS TRIALS BOOTSTRAPS"
    ),
    Section.READING: "NAME_FIELD MASK SAMPLE_SIZE MISSING_VALUES MERGE X_FIELD Y_FIELD TABLE_CRS",
}
_SECTION_OF = {name: section for section, names in _NAMES.items() for name in names.split()}
_MEASURING = ("UNITS", "METRIC", "ID_FIELD", "NETWORK", "SNAP_DISTANCE", "DISTANCE_MATRIX")
_WITH_DISTANCES = (Section.CELLS, Section.NEIGHBORS)


def has_section(setting: Setting) -> bool:
    return setting.name in _SECTION_OF or setting.name in _MEASURING


def section_of(setting: Setting, tool: Tool) -> Section:
    """How distances are measured stands beside the distances that the user is most likely to type."""
    if setting.name in _MEASURING:
        usual = {_SECTION_OF.get(each.name) for each in tool.settings if not each.is_advanced}
        has_classes = any(each.name == "MAX_DISTANCE" for each in tool.settings)
        otherwise = Section.CLASSES if has_classes else Section.DISTANCES
        return next((each for each in _WITH_DISTANCES if each in usual), otherwise)
    if setting.name == "SEED" and not any(each.name == "ALPHA" for each in tool.settings):
        return Section.MORE
    return _SECTION_OF.get(setting.name, Section.MORE)
