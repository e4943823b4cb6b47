"""Looks up user-facing text in a gettext catalogue. It needs no Qt, so the statistics can use it too."""

from __future__ import annotations

import gettext
from pathlib import Path

DOMAIN = "spatial_autocorrelation"
_catalogue = gettext.NullTranslations()


def use_language(language: str, folder: Path = Path(__file__).parent / "i18n") -> None:
    """Switch to a locale such as ``pt_BR``. Text stays English where there is no catalogue."""
    global _catalogue
    _catalogue = gettext.translation(DOMAIN, folder, [language], fallback=True)


def tr(template: str, /, **values: object) -> str:
    """Translate a literal template and fill in its ``{placeholders}``."""
    return _catalogue.gettext(template).format(**values)


def trn(singular: str, plural: str, count: int, /, **values: object) -> str:
    """The same, in the form that suits a number, which fills in ``{count}``."""
    return _catalogue.ngettext(singular, plural, int(count)).format(count=count, **values)
