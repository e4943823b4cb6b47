"""Says which Python library is missing or too old, and how to mend that."""

from __future__ import annotations

import re
import sys

from ..algorithms.errors import AnalysisError
from ..translation import tr

OLDEST = {
    "numpy": (1, 20),
    "scipy": (1, 5),
    "shapely": (1, 7),
    "pyproj": (3, 2),
    "matplotlib": (3, 3),
    "jinja2": (2, 11),
}


def outdated_library() -> str | None:
    """Looks only at the libraries that are loaded, so that it costs no time."""
    for library, oldest in OLDEST.items():
        version = str(getattr(sys.modules.get(library), "__version__", ""))
        numbers = re.match(r"(\d+)\.(\d+)", version)  # some builds say only “0+unknown”
        if numbers and (int(numbers[1]), int(numbers[2])) < oldest:
            return tr(
                "The Python library {library} is too old: QGIS has version {version}, and this tool needs {oldest} or "
                "newer. Install a newer QGIS, or run “python3 -m pip install --upgrade {library}” with QGIS's own "
                "Python. Then restart QGIS.",
                library=library,
                version=version,
                oldest=".".join(map(str, oldest)),
            )
    return None


def require_current_libraries() -> None:
    if outdated := outdated_library():
        raise AnalysisError(outdated)


def missing_library(error: ImportError) -> str:
    library = (error.name or "").split(".")[0]
    if outdated := outdated_library():
        return outdated
    if library not in OLDEST:
        return tr(
            "A Python library could not be loaded: {reason}. Repair or reinstall QGIS's Python packages.", reason=error
        )
    return tr(
        "This tool needs the Python library {library}, which QGIS cannot load. On Windows, add python3-{library} in "
        "the OSGeo4W installer. On Debian or Ubuntu, run “sudo apt install python3-{library}”. Elsewhere, run "
        "“python3 -m pip install {library}” with QGIS's own Python. Then restart QGIS.",
        library=library,
    )
