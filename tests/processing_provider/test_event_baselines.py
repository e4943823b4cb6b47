"""Events along streets and against controls, in QGIS."""

import numpy as np
from qgis.core import QgsWkbTypes
from qgis_support import columns, open_layer, run
from shapely.geometry import LineString
from support import points, shapes


def test_stretches_are_written_as_lines_and_hot_ones_are_drawn_wider(project, tmp_path):
    random = np.random.default_rng(0)
    along = np.r_[random.uniform(0, 2000, 300), random.uniform(990, 1010, 30)]
    ill = np.r_[random.random(300) < 0.2, [1] * 30]
    points(np.column_stack([along, np.full(330, 5000.0)]), 32631, ill=ill).to_file(tmp_path / "events.gpkg")
    river = shapes([LineString([(0, 5000), (2000, 5000)])], 32631, visits=[3]).to_crs(4326)
    river.to_file(tmp_path / "river.gpkg")
    layers = {"INPUT": str(tmp_path / "events.gpkg"), "NETWORK": str(tmp_path / "river.gpkg")}

    by_length = run("incidenthotspots", **layers, TRAFFIC="visits", OUTPUT=str(tmp_path / "length.gpkg"))
    layer = open_layer(by_length["OUTPUT"])
    widths = {str(each.value()): each.symbol().width() for each in layer.renderer().categories()}
    assert layer.geometryType() == QgsWkbTypes.GeometryType.LineGeometry
    assert by_length["SIGNIFICANT"] and widths["3"] > 2 * widths["0"]

    by_controls = columns(
        run("incidenthotspots", **layers, CASE_FIELD="ill", OUTPUT=str(tmp_path / "risk.gpkg"))["OUTPUT"]
    )
    assert by_controls["rel_risk"][np.argmax(by_controls["count"])] > 4
