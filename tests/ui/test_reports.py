"""Every report and figure is drawn, with no QGIS, so that this also runs on the oldest libraries."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest
from spatial_autocorrelation import frames
from spatial_autocorrelation.algorithms.exploration import explore
from spatial_autocorrelation.algorithms.grids.grid import Frame, Raster, make_grid
from spatial_autocorrelation.algorithms.indicators.local_analysis import analyse_locally
from spatial_autocorrelation.algorithms.indicators.local_indicators import LocalMoran
from spatial_autocorrelation.algorithms.models.simulation import CholeskyFields, Simulation, simulation_model
from spatial_autocorrelation.algorithms.models.trend import trend_surface
from spatial_autocorrelation.algorithms.networks import connect
from spatial_autocorrelation.algorithms.options import (
    Correction,
    Correlation,
    ModelRule,
    NeighborRule,
    Shape,
    Significance,
)
from spatial_autocorrelation.algorithms.structure.periodogram import periodogram
from spatial_autocorrelation.frames.call import Call
from spatial_autocorrelation.ui.figures.preview import Preview
from spatial_autocorrelation.ui.reports import (
    correlogram_reports,
    exploration_reports,
    global_reports,
    local_reports,
    mantel_reports,
    model_reports,
    periodogram_reports,
    regression_reports,
    variogram_reports,
)
from spatial_autocorrelation.ui.reports.frame import render
from support import example, species

TEST, PEARSON = Significance(99, correction=Correction.HOLM), Correlation.PEARSON
COLUMBUS, MEUSE, MITES = example("columbus"), example("meuse"), example("mite")
WAVES = np.sin(np.add.outer(np.arange(20), 2 * np.arange(24)) / 4) + np.random.default_rng(0).normal(size=(20, 24)) / 2
FRAME = Frame(20, 24, 5e5, 5e6, 30, 30)


def network(field, **options):
    return Call(COLUMBUS.assign(kind=COLUMBUS["CRIME"] // 25), {}).weights([field], **options)


def preview():
    picture = Preview(FRAME)
    picture.add(0, WAVES, np.nan)
    return picture


def raster_lisa():
    stencil = connect(make_grid(Raster.from_array(WAVES, FRAME)), NeighborRule())
    classes = Preview(FRAME)
    classes.add(0, np.arange(WAVES.size).reshape(WAVES.shape) % 5, -128)
    return local_reports.local_findings(analyse_locally(LocalMoran(stencil), TEST), [], classes)


def simulation():
    model, sample = simulation_model(ModelRule(Shape.EXPONENTIAL, 0, 1, 300)), Call(MEUSE, {}).sample([])
    simulated = Simulation(model, CholeskyFields(model, sample.space), sample.ruler, 1)
    return model_reports.simulation_findings(simulated, sample.with_values(next(simulated.fields(1))))


FINDINGS = {
    "moran": lambda: global_reports.global_findings(
        frames.moran(COLUMBUS, "CRIME").details, network("CRIME"), TEST, []
    ),
    "join counts": lambda: global_reports.join_count_findings(
        frames.joincounts(COLUMBUS.assign(kind=COLUMBUS["CRIME"] // 25), "kind").details,
        network("kind", categorical=True),
        TEST,
    ),
    "multispati": lambda: global_reports.multispati_findings(frames.multispati(MITES, species()[:6]).details, TEST, 99),
    "weights": lambda: global_reports.weights_findings(frames.weights(COLUMBUS).details),
    "lisa": lambda: local_reports.local_findings(analyse_locally(LocalMoran(network("CRIME")), TEST), []),
    "explore": lambda: exploration_reports.exploration_findings(
        explore(Call(MEUSE, {}).sample(["zinc"])), (None, None)
    ),
    "correlogram": lambda: correlogram_reports.correlogram_findings(
        frames.correlogram(MEUSE, "zinc", directions=(0, 90), permutations=0).details, TEST
    ),
    "cross-correlogram": lambda: correlogram_reports.cross_findings(
        frames.crosscorrelogram(MEUSE, "zinc", "elev", permutations=99).details, TEST
    ),
    "spline": lambda: correlogram_reports.spline_findings(
        frames.splinecorrelogram(MEUSE, "zinc", bootstraps=30).details, 1
    ),
    "variogram": lambda: variogram_reports.variogram_findings(frames.variogram(MEUSE, "log_zinc").details, ModelRule()),
    "mantel": lambda: mantel_reports.mantel_findings(
        frames.mantel(MITES, species()).details, Call(MITES, {}).sample(species()), PEARSON, TEST
    ),
    "mantel correlogram": lambda: mantel_reports.mantel_correlogram_findings(
        frames.mantelcorrelogram(MITES, species(), permutations=99).details, PEARSON, TEST
    ),
    "synchrony": lambda: mantel_reports.synchrony_findings(
        frames.synchrony(example("wind"), [f"y{year}" for year in range(1961, 1979)], trials=20).details, TEST
    ),
    "correlation": lambda: model_reports.correlation_findings(
        frames.correlationtest(MEUSE, "zinc", "elev").details, TEST
    ),
    "trend": lambda: model_reports.trend_findings(trend_surface(Call(MEUSE, {}).sample(["zinc"]), 2), 0.01, 0.05),
    "kriging": lambda: model_reports.kriging_findings(
        frames.kriging(MEUSE, "log_zinc").details, [preview(), preview()]
    ),
    "raster lisa": raster_lisa,
    "simulation": simulation,
    "regression": lambda: regression_reports.regression_findings(frames.regression(COLUMBUS, "CRIME", ["INC"]).details),
    "periodogram": lambda: periodogram_reports.periodogram_findings(
        periodogram(make_grid(Raster.from_array(WAVES, FRAME))), 0.05
    ),
}


@pytest.mark.parametrize("name", FINDINGS)
def test_a_report_has_its_finding_and_well_formed_figures(name):
    report = render(name, FINDINGS[name](), [], "test", lambda: None)
    figures = re.findall(r"<svg.*?</svg>", report, re.DOTALL)
    assert report.index('class="summary"') < report.index("<svg") < report.index("<h2>Method")
    assert all(ElementTree.fromstring(figure).findall(".//{*}path") for figure in figures)
