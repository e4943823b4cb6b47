"""The methods paragraph of a report, to paste into a paper."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..algorithms.phrases import Phrased
from ..translation import tr
from . import method_sentences
from .citing import cited, within_sentence

if TYPE_CHECKING:
    from .frame import Findings, Statement


@dataclass(frozen=True)
class Chosen:
    """A setting of which the method's rows may say nothing. ``is_changed`` says that it is not at its default."""

    name: str
    label: str
    value: str
    is_changed: bool


@dataclass(frozen=True)
class Origin:
    """The run behind some findings. ``tool`` is an id, and for a raster tool its twin's."""

    tool: str = ""
    title: str = ""
    subject: str = ""
    settings: Sequence[Chosen] = ()
    version: str = ""


def methods_paragraph(findings: Findings) -> str:
    """Plain text: what was done, with the settings as they were resolved, the citations and the software."""
    origin = findings.origin
    sources = method_sentences.steps(origin.tool)
    steps = [text.format(cite=cited([key])) for key, text in sources.items() if key in findings.references]
    statistic = _phrase(dict(findings.method).get(tr("Statistic"), ""))
    opening = _opening(findings)
    rows = [row for row in _data_first(findings.method) if row[0] != tr("Statistic") or "{statistic}" not in opening]
    stated = " ".join([*(_row_sentence(findings, *row) for row in rows), *steps])
    uncited = [key for key in findings.references if cited([key]).strip("()") not in stated]
    first = opening.format(
        subject=dict(findings.method).get(tr("Variables")) or origin.subject or tr("the data"),
        statistic=statistic,
        title=origin.title,
        cite=cited(uncited or findings.references),
    )
    sentences = [first, *_setting_sentences(origin.settings), stated, *_other_settings(origin.settings, first + stated)]
    return _tidy(" ".join([*sentences, _software(origin.version)]))


def _data_first(rows: Sequence[Statement]) -> list[Statement]:
    labels = (tr("Events"), tr("Study area"), tr("Cells"), tr("Sites used"), tr("Distances"), tr("Classes"))
    return sorted(rows, key=lambda row: row[0] not in labels)


def _row_sentence(findings: Findings, label: str, text: str) -> str:
    phrase = _phrase(text)
    template = method_sentences.rows(findings.origin.tool).get(label, "{label}: {text} {cite}.")
    sources = [key for key in method_sentences.row_sources().get(label, ()) if key in findings.references]
    return template.format(label=label, text=phrase, sentence=text, cite=cited(sources)) if phrase else ""


def _opening(findings: Findings) -> str:
    usual = tr("We analysed {{subject}} with the tool “{{title}}” {{cite}}.")
    if tr("Statistic") in dict(findings.method):
        usual = tr("We analysed {{subject}} with {{statistic}} {{cite}}.")
    return method_sentences.openings().get(findings.origin.tool, usual)


def _phrase(text: str) -> str:
    if isinstance(text, Phrased):
        return text.phrase.removesuffix(".")
    return method_sentences.rewordings().get(text, within_sentence(text)).removesuffix(".")


def _setting_sentences(settings: Sequence[Chosen]) -> list[str]:
    templates = method_sentences.settings()
    return [
        templates[each.name].format(value=within_sentence(each.value)) for each in settings if each.name in templates
    ]


def _other_settings(settings: Sequence[Chosen], said: str) -> list[str]:
    """So that no choice goes unsaid, whatever the tool."""
    templates = method_sentences.settings()
    changed = [each for each in settings if each.is_changed and each.name not in templates]
    # A number could stand in the text for another reason.
    unsaid = [each for each in changed if each.value[:1].isdigit() or each.value.lower() not in said.lower()]
    choices = [tr("“{label}” to {value}", label=each.label, value=within_sentence(each.value)) for each in unsaid]
    return [tr("We set {choices}.", choices=", ".join(choices))] if choices else []


def _software(version: str) -> str:
    if not version:
        return ""
    return tr(
        "The analysis was run in Spatial Autocorrelation {version}, a QGIS plugin and Python package.", version=version
    )


def _tidy(paragraph: str) -> str:
    """Closes the gaps of missing citations, and moves a seed into brackets."""
    paragraph = re.sub(r" ([.,;])(?= |$)", r"\1", " ".join(paragraph.split()))
    return re.sub(r"[,;] seed (\d+)", r" (random seed \1)", paragraph)
