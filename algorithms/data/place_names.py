"""What a finding calls a site."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from .sample import Sample
from .text import label_of, listing

# The likeliest first: a plain “name”, then the like of “county_name” and the census's “LAD21NM”, then a kind of place.
_NAME_FIELDS = (
    re.compile(r"name|nom|nombre|nome|naam|navn|namn|nazwa|nimi", re.IGNORECASE),
    re.compile(r"(county|district|tract|town|city|area|place|site|station|plot)[_ ]?name|[a-z]+\d\dnm", re.IGNORECASE),
    re.compile(r"county|district|municipality|town|city|region|state|country|site|station", re.IGNORECASE),
)
_LONGEST_LIST = 250  # bytes


def likely_name_fields(fields: Sequence[str]) -> list[str]:
    """Those that are called as a field of place names usually is, the likeliest first."""
    return [field for pattern in _NAME_FIELDS for field in fields if pattern.fullmatch(field)]


@dataclass(frozen=True)
class PlaceNames:
    """``field`` is the column that names the sites. Without one, or where it is empty, their rows do."""

    sample: Sample
    field: str | None = None

    @classmethod
    def among(cls, sample: Sample, fields: Sequence[str]) -> PlaceNames:
        """By the first of these fields that has a different word for most sites."""
        return cls(sample, next((field for field in fields if 2 * _word_count(sample, field) > sample.n), None))

    def for_areas(self, fields: Sequence[str]) -> PlaceNames:
        """For groups of sites, which a word that many share can name too, as a town does its tracts."""
        coarser = (field for field in fields if _word_count(self.sample, field) ** 2 > self.sample.n)
        return self if self.field else PlaceNames(self.sample, next(coarser, None))

    def of(self, site: int) -> str:
        """The name in quotation marks, or the row."""
        features = self.sample.features
        row = int(self.sample.rows[site])
        name = label_of(features.column(self.field)[row]) if self.field else ""
        return listing([name]) if name else features.row_name(row)

    def labels(self, sites: Array) -> list[str]:
        """The names that these sites have, in their order and each once. None without a field."""
        if not self.field:
            return []
        column = self.sample.features.column(self.field)
        return list(dict.fromkeys(filter(None, (label_of(column[row]) for row in self.sample.rows[sites].tolist()))))

    def column(self, groups: Sequence[Array]) -> Array:
        """For each group of sites its names, as many as a Shapefile's text holds. None where it has none."""
        return np.array([_within_length(self.labels(sites)) for sites in groups], object)


def _within_length(labels: Sequence[str]) -> str | None:
    lengths = np.cumsum([len(label.encode()) + len(", ") for label in labels[:_LONGEST_LIST]])
    kept = max(1, int(np.searchsorted(lengths, _LONGEST_LIST)))
    return ", ".join([*labels[:kept], *(["…"] if kept < len(labels) else [])]) or None


def _word_count(sample: Sample, field: str) -> int:
    column = sample.features.column(field)
    used = column if sample.n == len(column) else [column[row] for row in sample.rows.tolist()]
    return len({value for value in used if isinstance(value, str)})
