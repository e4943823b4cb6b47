"""Turns GDAL's write errors into messages."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager

from osgeo import gdal

from ...algorithms.errors import AnalysisError
from ...translation import tr
from ..compat import gdal_exceptions


@contextmanager
def checked_write() -> Iterator[None]:
    """GDAL either raises or only records an error, depending on its version and on other plugins."""
    gdal.ErrorReset()
    try:
        with gdal_exceptions():
            yield
        reason = gdal.GetLastErrorMsg() if gdal.GetLastErrorType() >= gdal.CE_Failure else None
    except RuntimeError as error:
        reason = str(error)
    if reason is not None:
        raise write_failure(reason)


def write_failure(reason: str) -> AnalysisError:
    """The remedy follows from the reason, which is GDAL's or the database's own."""
    if re.search("(?i)no space|disk (is )?full|quota|not enough space|free disk", reason):
        remedy = tr("Free some disk space, or write to another disk.")
    elif re.search("(?i)locked|busy|being used|permission|read-?only", reason):
        remedy = tr("Close it in other programs and check that you may write there, or choose another place.")
    else:
        remedy = tr("Correct the field or geometry that this names, or write to a temporary layer.")
    reason = " ".join(reason.split())[:500].rstrip(".")
    return AnalysisError(tr("The output could not be written: {reason}. {remedy}", reason=reason, remedy=remedy))
