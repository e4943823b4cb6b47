"""Author-year citations, and the capitals of names."""

from __future__ import annotations

import re
from collections.abc import Iterable

from ..translation import tr
from .references import REFERENCES

_SURNAME = re.compile(r"([^,]+?), (?:\w\.[- ]?)+(?:, |and |$)?")
_OTHER_NAMES = (
    "Bernoulli Bonferroni Bray Cholesky Delaunay Durbin Euclidean Fourier Gabriel Gamma Gaussian General Hellinger "
    "Jaccard Kolmogorov Laplace Matérn Monte Pearson Poisson Spearman"
)


def cited(keys: Iterable[str]) -> str:
    """Such as “(Moran 1950; Cliff and Ord 1981)”, oldest first. Empty for no keys."""
    sources = sorted({_year_and_authors(REFERENCES[key]) for key in keys})
    return f"({'; '.join(f'{authors} {year}' for year, authors in sources)})" if sources else ""


def within_sentence(text: str) -> str:
    """Without its first capital, unless it starts with a name, an acronym or a symbol."""
    word = re.split(r"[\s,:;-]", text, maxsplit=1)[0]
    is_plain = word == "A" or (word[1:].islower() and not word.endswith("'s") and word not in _names())
    return text[0].lower() + text[1:] if is_plain else text


def _surnames(reference: str) -> list[str]:
    authors = reference.partition(" (")[0].removesuffix(" et al.")
    return [name.strip() for name in _SURNAME.findall(authors)] or [authors]


def _year_and_authors(reference: str) -> tuple[str, str]:
    authors, _, rest = reference.partition(" (")
    year = rest.partition(")")[0]
    names = _surnames(reference)
    if len(names) > 2 or authors.endswith("et al."):
        return year, tr("{first} et al.", first=names[0])
    return year, tr("{first} and {last}", first=names[0], last=names[1]) if len(names) == 2 else names[0]


def _names() -> set[str]:
    authors = {name for reference in REFERENCES.values() for name in _surnames(reference)}
    return authors | set(_OTHER_NAMES.split())
