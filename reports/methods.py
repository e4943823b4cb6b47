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
    from .frame import Findings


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
    rows = dict(findings.method)
    templates = method_sentences.rows()
    by_row = {label: keys for label, keys in method_sentences.row_sources().items() if label in rows}
    steps = {key: text for key, text in method_sentences.steps().items() if key in findings.references}
    phrases = " ".join(map(_phrase, rows.values()))
    in_phrases = [key for key in method_sentences.CORRECTION_SOURCES if cited([key]) in phrases]
    cited_later = {*steps, *in_phrases, *(key for keys in by_row.values() for key in keys)}

    opening = _opening(origin, rows, cited(set(findings.references) - cited_later))
    stated = []
    for label, text in findings.method:
        if label == tr("Statistic") and _phrase(text) in opening:
            continue
        template = templates.get(label, "{label}: {text} {cite}.")
        cite = cited(set(by_row.get(label, ())) & set(findings.references))
        stated.append(template.format(label=label, text=_phrase(text), cite=cite))
    sentences = [
        opening,
        *_setting_sentences(origin.settings),
        *stated,
        *(text.format(cite=cited([key])) for key, text in steps.items()),
        *_other_settings(origin.settings, " ".join(stated)),
        _software(origin.version),
    ]
    return _tidy(" ".join(filter(None, sentences)))


def _opening(origin: Origin, rows: dict[str, str], cite: str) -> str:
    statistic = _phrase(rows.get(tr("Statistic"), ""))
    usual = tr("We analysed {{subject}} with the tool “{{title}}” {{cite}}.")
    if statistic:
        usual = tr("We analysed {{subject}} with {{statistic}} {{cite}}.")
    template = method_sentences.openings().get(origin.tool, usual)
    subject = origin.subject or tr("the values")
    return template.format(subject=subject, statistic=statistic, title=origin.title, cite=cite)


def _phrase(text: str) -> str:
    phrase = text.phrase if isinstance(text, Phrased) else within_sentence(text)
    return phrase.removesuffix(".")


def _setting_sentences(settings: Sequence[Chosen]) -> list[str]:
    templates = method_sentences.settings()
    return [
        templates[each.name].format(value=within_sentence(each.value)) for each in settings if each.name in templates
    ]


def _other_settings(settings: Sequence[Chosen], said: str) -> list[str]:
    """So that no choice goes unsaid, whatever the tool."""
    templates = method_sentences.settings()
    changed = [each for each in settings if each.is_changed and each.name not in templates]
    unsaid = [each for each in changed if not (each.value.startswith("“") and each.value in said)]
    listed = "; ".join(f"{within_sentence(each.label)}: {within_sentence(each.value)}" for each in unsaid)
    return (
        [tr("Other settings were at their defaults, except for these ({settings}).", settings=listed)] if listed else []
    )


def _software(version: str) -> str:
    if not version:
        return ""
    return tr(
        "The analysis was run in Spatial Autocorrelation {version}, a QGIS plugin and Python package.", version=version
    )


def _tidy(paragraph: str) -> str:
    """Closes the gaps of missing citations, and moves a seed into brackets."""
    paragraph = re.sub(r" +([.,;])(?= |$)", r"\1", paragraph)
    return re.sub(r"[,;] seed (\d+)", r" (random seed \1)", paragraph)
