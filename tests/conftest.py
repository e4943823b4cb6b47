"""Makes the checkout importable under the plugin's name, and starts real QGIS for the tests that ask for it."""

import gc
import importlib.util
import os
import sys
import tempfile
from functools import lru_cache
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, settings

ROOT = Path(__file__).resolve().parents[1]
PACKAGE = "spatial_autocorrelation"

if (ROOT / "metadata.txt").exists():  # otherwise the installed wheel is under test
    spec = importlib.util.spec_from_file_location(PACKAGE, ROOT / "__init__.py")
    sys.modules[PACKAGE] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules[PACKAGE])

settings.register_profile(
    "quick", max_examples=25, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")


def delete_leaked_layers():
    """QGIS never frees a refusal's traceback, and a layer in it would crash Python by outliving its provider."""
    from qgis.core import QgsMapLayer, QgsProcessingContext
    from qgis.PyQt import sip

    for leaked in [each for each in gc.get_objects() if issubclass(type(each), (QgsMapLayer, QgsProcessingContext))]:
        if not sip.isdeleted(leaked) and sip.ispyowned(leaked):
            sip.delete(leaked)


@pytest.fixture(scope="session")
def qgis_app():
    with tempfile.TemporaryDirectory() as profile:
        os.environ.update(QT_QPA_PLATFORM="offscreen", QGIS_CUSTOM_CONFIG_PATH=profile, XDG_RUNTIME_DIR=profile)
        from qgis.core import QgsApplication

        QgsApplication.setPrefixPath("/usr", True)
        app = QgsApplication([], True)
        app.initQgis()
        sys.path.append(str(Path(app.pkgDataPath()) / "python" / "plugins"))
        from processing.core.Processing import Processing

        Processing.initialize()
        plugin = sys.modules[PACKAGE].classFactory(None)
        plugin.initProcessing()
        yield app
        plugin.unload()
        delete_leaked_layers()
        app.exitQgis()


@pytest.fixture
def project(qgis_app, shared_tables):
    from qgis.core import QgsProject

    yield QgsProject.instance()
    QgsProject.instance().clear()


@pytest.fixture(scope="session")
def installed(tmp_path_factory):
    """A new QGIS profile with the plugin's ZIP installed."""
    from profiles import Profile

    return Profile(tmp_path_factory.mktemp("profile"))


@pytest.fixture(autouse=True)
def _reseeded(request):
    """A module's generator starts afresh, or a test's data would depend on which tests its worker ran before."""
    if isinstance(shared := getattr(request.module, "RANDOM", None), np.random.Generator):
        shared.bit_generator.state = np.random.default_rng(2024).bit_generator.state


@pytest.fixture
def undrawn(monkeypatch):
    """For tests that read only a report's words. Its figures are made, but not laid out and drawn, which is slow."""
    from spatial_autocorrelation.reports.figures import canvas

    monkeypatch.setattr(canvas, "svg_of", lambda _figure: "<svg></svg>")


@lru_cache(maxsize=12)
def sum_tails_of(histogram, counts):
    from spatial_autocorrelation.algorithms.inference.exact_sums import SumTails

    return SumTails(*(np.frombuffer(content, kind) for content, kind in (histogram, counts)))


@pytest.fixture
def shared_tables(monkeypatch):
    """For tests that analyse the same values again and again, of which the exact test's table takes most of the time.

    The table depends only on the histogram and the counts of neighbors, so it is made once for each pair of them.
    """
    from spatial_autocorrelation.algorithms.inference import value_pools

    def shared(histogram, counts, _progress):
        return sum_tails_of((histogram.tobytes(), histogram.dtype), (counts.tobytes(), counts.dtype))

    monkeypatch.setattr(value_pools, "SumTails", shared)


@pytest.hookimpl(hookwrapper=True)
def pytest_collection():
    """What is imported lives to the end, so the garbage collector need not search it, now or later."""
    gc.disable()
    yield
    gc.freeze()
    gc.enable()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests that share a slow fixture go to one worker. The slowest start first, so that the workers end together."""
    for item in items:
        if "installed" in item.fixturenames:
            item.add_marker(pytest.mark.xdist_group("installed"))
        elif "first_run" in item.fixturenames:
            item.add_marker(pytest.mark.xdist_group(item.callspec.params["first_run"]))
        elif "server" in item.fixturenames:
            item.add_marker(pytest.mark.xdist_group("postgis"))
        elif hasattr(item.module, "nodes"):  # of the parsed sources
            item.add_marker(pytest.mark.xdist_group("sources"))
    items.sort(key=lambda item: "installed" not in item.fixturenames)
