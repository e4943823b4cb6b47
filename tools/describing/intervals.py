"""The confidence limits that Moran's I and Geary's c return."""

from __future__ import annotations

from ...translation import tr
from .outputs import Value

INTERVAL = [
    Value("CI_LOWER", tr("Lower confidence limit"), lambda result: result.interval[0]),
    Value("CI_UPPER", tr("Upper confidence limit"), lambda result: result.interval[1]),
]
