"""The one report frame: what was found and what undermines it, its map, other parts, warnings, the method."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from numbers import Integral, Real
from pathlib import Path
from typing import Any, Union

import jinja2

from ..algorithms.data.doubts import doubts_among, doubts_first
from ..translation import tr
from .figures import canvas
from .methods import Origin, methods_paragraph
from .references import REFERENCES
from .spreadsheet import csv_text

Statement = tuple[str, str]
LEAST_P = 1e-300  # below this a p-value has lost its digits, or become 0
_P_HEADER = re.compile(r"\bp\b")


@dataclass(frozen=True)
class Picture:
    """``draw`` gives a matplotlib figure. It is called only if that is wanted.

    The first map that ``can_lead`` is moved up to the finding. One that is only background cannot.
    """

    draw: Callable[[], Any]
    caption: str
    can_lead: bool = True


@dataclass(frozen=True)
class _Drawn:
    svg: str
    caption: str
    leads: bool


@dataclass(frozen=True)
class Table:
    """Cells are formatted as numbers, but for those in ``text_columns``."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]
    note: str = ""
    text_columns: Sequence[int] = (0,)

    @property
    def shown_rows(self) -> list[list[str]]:
        """The cells as text. A column with “p” in its header holds p-values, and so does a row “Its p”."""
        p_columns = {index for index, name in enumerate(self.header) if _P_HEADER.search(str(name))}
        shown = []
        for row in self.rows:
            is_p_row = row[0] == tr("Its p")
            shown.append(
                [_p_cell(cell) if is_p_row or at in p_columns else number(cell) for at, cell in enumerate(row)]
            )
        return shown

    @property
    def csv(self) -> str:
        return csv_text(self.header, self.rows)


@dataclass(frozen=True)
class Bullets:
    """A titled list. ``kind`` chooses its style in the page."""

    title: str
    items: Sequence[str]
    kind: str = "plain"


@dataclass(frozen=True)
class Command:
    """What to type to repeat a run, and what one must know to do so."""

    text: str
    notes: Sequence[str] = ()


Part = Union[Picture, Table, Bullets]


@dataclass(frozen=True)
class Findings:
    """What a tool has to say, as plain data. ``references`` are keys of ``REFERENCES``. The job adds ``origin``."""

    summary: str
    parts: Sequence[Part]
    warnings: Sequence[str] = ()
    method: Sequence[Statement] = ()
    references: Sequence[str] = ()
    origin: Origin = Origin()


def number(value: Any) -> str:
    """Four significant digits. Text passes through."""
    if isinstance(value, str):
        return value
    if value is None or math.isnan(value):
        return "–"
    if isinstance(value, Integral) or 1e4 <= abs(value) < 1e12:
        return f"{value:,.0f}".replace("-", "−")
    return f"{value:.4g}".replace("-", "−")


def p_text(p: float) -> str:
    """Such as “p = 0.012”, with two significant digits."""
    return f"p {_p_cell(p)}" if p < LEAST_P else f"p = {p:.2g}".replace("-", "−")


def _p_cell(p: Any) -> str:
    """No p-value is 0."""
    is_lost = isinstance(p, Real) and float(p) < LEAST_P
    return f"< {number(LEAST_P)}" if is_lost else number(p)


def render(
    title: str,
    findings: Findings,
    settings: Sequence[Sequence[str]],
    software: str,
    check: Callable[[], None],
    command: Command | None = None,
) -> str:
    """``check`` is called between the parts, so that a cancel is noticed."""
    parts = _map_first(findings.parts, check)
    warnings = doubts_first(findings.warnings)
    if doubts := doubts_among(warnings):
        parts.insert(0, Bullets(tr("Warning: check the data before you trust this"), doubts, "warnings"))
    if others := warnings[len(doubts) :]:
        parts.append(Bullets(tr("Warnings"), others, "warnings"))
    closing = [
        Table(tr("Details of the method"), (), findings.method, text_columns=(0, 1)),
        Table(tr("Settings"), (tr("Setting"), tr("Parameter"), tr("Value")), settings, text_columns=(0, 1, 2)),
        Bullets(tr("References"), sorted({REFERENCES[key] for key in findings.references})),
    ]
    page = _template().generate(
        title=title,
        summary=findings.summary,
        parts=parts,
        paragraph=methods_paragraph(findings),
        command=command,
        closing=closing,
        footer=software,
        words={"method": tr("Method"), "repeat": tr("To repeat this run"), "save": tr("Save as %s")},
        file_stem=re.sub(r"\W+", "-", title).strip("-")[:60],
        script=_read("saving.js"),
    )
    pieces = []
    for piece in page:
        check()
        pieces.append(piece)
    return "".join(pieces)


def _map_first(parts: Sequence[Part], check: Callable[[], None]) -> list[_Drawn | Table | Bullets]:
    """Draws the pictures, which is how a map is known."""
    shown: list[_Drawn | Table | Bullets] = []
    for part in parts:
        check()
        shown.append(_drawn(part) if isinstance(part, Picture) else part)
    leader = next((index for index, part in enumerate(shown) if isinstance(part, _Drawn) and part.leads), 0)
    return [*shown[leader : leader + 1], *shown[:leader], *shown[leader + 1 :]]


def _drawn(picture: Picture) -> _Drawn:
    figure = picture.draw()
    return _Drawn(canvas.svg_of(figure), picture.caption, picture.can_lead and canvas.is_map(figure))


@cache
def _template() -> jinja2.Template:
    return jinja2.Environment(autoescape=True, trim_blocks=True).from_string(_read("report.html"))


def _read(name: str) -> str:
    return Path(__file__).with_name(name).read_text("utf-8")
