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
    assert seen["banners"] == []
    assert seen["layers"] == ["Numbered clusters: CMEDV", "LISA clusters: CMEDV", "Hot spots: CMEDV", "boston"]
    assert seen["finding"].startswith("“CMEDV” is spatially clustered")
    assert seen["buttons"] == ["Open report", "Open panel", "Print layout"]
    assert seen["chosen"] == ["hotspots", "cases", "boston"]
    assert seen["population"] == ["BIR74", "INC", "BIR74"]
    assert seen["under the new name"] == [True]
    assert seen["under no name"][0] is None
    assert "gets the plain dialog" in seen["under no name"][1]
    assert seen["groups"][0].endswith("Start here")
    assert seen["dialogs"] == seen["help pages"] == len(all_tools())
    assert seen["rasterhotspots"] == {"background": True, "renderers": ["categorizedSymbol", "paletted"]}
    assert seen["explore"] == {"background": True, "renderers": ["categorizedSymbol"] * 3}
    assert seen["panel"][0] == "101 of 506 significant at 0.05; 1 selected."
    assert "With 5 neighbors it has 37.8" in seen["panel"][1]
    assert "plugin has been disabled" in seen["message"]
    assert seen["left"] == []
