"""R's figures for eigenvector maps, joins by distance and synchrony."""

import json

from support import ROOT

FROM_R = json.loads((ROOT / "tests/reference/structure.json").read_text())
