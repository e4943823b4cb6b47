"""Descriptions that can also stand in a sentence."""

from __future__ import annotations


class Phrased(str):
    """A description as a table gives it. ``phrase`` says the same within a sentence of the methods paragraph."""

    phrase: str


def phrase_of(description: str) -> str:
    """Its phrase, or else itself."""
    return description.phrase if isinstance(description, Phrased) else description


def phrased(description: str, phrase: str) -> Phrased:
    """The description, which carries its ``phrase`` along."""
    text = Phrased(description)
    text.phrase = phrase
    return text
