"""From the statistics' results to data frames and warnings."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..algorithms.arrays import Array
from ..algorithms.data.columns import free_name
from ..algorithms.data.doubts import by_gravity


class AnalysisWarning(UserWarning):
    """What a tool's report would list under Warnings."""


@dataclass(frozen=True, repr=False)
class Result:
    """``table`` and ``layer`` are the tool's outputs, where it has them. Other attributes come from ``details``."""

    details: Any
    table: Any = None
    layer: Any = None

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name == "details":
            raise AttributeError(name)
        return getattr(self.details, name)

    def __dir__(self) -> list[str]:
        return ["details", "table", "layer", *(name for name in dir(self.details) if not name.startswith("_"))]

    def __repr__(self) -> str:
        numbers = (
            f"{name}={value:.6g}" for name in dir(self) if isinstance(value := getattr(self, name), (int, float))
        )
        return f"{type(self.details).__name__}({', '.join(numbers)})" + (
            "" if self.table is None else f"\n{self.table}"
        )


def warn(*groups: Iterable[str]) -> None:
    for message in by_gravity(message for group in groups for message in group):
        warnings.warn(str(message), AnalysisWarning, stacklevel=3)


def table_of(columns: Mapping[str, Array]) -> Any:
    return pd.DataFrame(dict(columns))


def with_columns(layer: Any, columns: Mapping[str, Array]) -> Any:
    """A copy with the same index. Columns that already have one of the new names are kept under another."""
    taken = {*map(str, layer.columns), *columns}
    result = layer.rename(columns={name: free_name(name, taken) for name in columns if name in layer.columns})
    added = {
        name: pd.array(values.tolist(), "Int64") if np.ma.isMaskedArray(values) else values
        for name, values in columns.items()
    }
    return pd.concat([result, pd.DataFrame(added, result.index)], axis=1)
