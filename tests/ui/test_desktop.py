"""The real desktop, tried as a new user would."""

import json
from pathlib import Path

from spatial_autocorrelation.tools.describing.catalogue import all_tools
from support import data_path


def test_from_a_clean_profile_to_styled_maps_and_back(installed, tmp_path):
    done = installed.desktop(
        Path(__file__).with_name("desktop_visit.py"), VISIT_FOLDER=str(tmp_path), VISIT_DATA=data_path("")
    )
    assert (tmp_path / "seen.json").exists(), done.stderr
    seen = json.loads((tmp_path / "seen.json").read_text())
    assert seen.get("errors") is None
    assert seen["widgets"] == ["Spatial Autocorrelation", "SpatialAutocorrelationToolbar"]
    assert seen["imported at start"] == []
    assert seen["dialogs"] == len(all_tools())
    assert seen["rasterhotspots"] == {"background": True, "renderers": ["paletted"]}
    assert seen["explore"] == {"background": True, "renderers": ["categorizedSymbol"] * 2}
    assert "of 49 significant; 2 selected" in seen["panel"]
    assert "plugin has been disabled" in seen["message"]
    assert seen["left"] == []
