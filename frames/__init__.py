"""Every tool as a Python function, with no QGIS.

>>> frames.moran(layer, "CRIME").summary
>>> frames.lisa(layer, "CRIME", neighbors="nearest", k=6).plot("lisa_class")
>>> frames.rasterhotspots("ndvi.tif", output="hot.tif")

Keywords are the tools' parameters in lower case. A choice is given by its number or its name. Whatever a tool would
warn of comes as an ``AnalysisWarning``, and whatever it would refuse raises ``AnalysisError``.
"""

from ..algorithms.errors import AnalysisError
from ..tools.describing.catalogue import all_tools
from .functions import function_for
from .results import AnalysisWarning, Result

globals().update({tool.id: function_for(tool) for tool in all_tools()})
__all__ = ["AnalysisError", "AnalysisWarning", "Result", *(tool.id for tool in all_tools())]
