"""The steps of the manual's tutorials: the clicks, the same as a command, and the sentences that they give."""

from __future__ import annotations

import re
import shlex
import shutil
from dataclasses import dataclass
from pathlib import Path

from build_zip import ROOT
from profiles import Profile

PAGES = sorted((ROOT / "docs" / "tutorials").glob("*.md"))
_EXAMPLE = re.compile(r"Open\s+an\s+example\s+▸\s+(.*?)\*\*", re.S)
_STEP = re.compile(
    r"^Open \[(?P<title>[^\n]*?)\]\([^\n]*\n\n(?P<table>(?:\|[^\n]*\n)*)\n?"
    r"```sh\n(?P<command>qgis_process .*?)```\n(?:\n(?P<quoted>(?:> [^\n]*\n)+))?",
    re.S | re.M,
)


@dataclass(frozen=True)
class Step:
    """``title`` is the tool's. Each of the ``clicks`` is a label, after any fold's title, and what to choose."""

    title: str
    clicks: list[tuple[str, str]]
    arguments: list[str]
    quoted: str


def example_of(page: Path) -> str:
    """Its title in the menu."""
    return " ".join(_EXAMPLE.search(page.read_text("utf-8"))[1].split())


def steps_of(page: Path) -> list[Step]:
    return [
        Step(
            title=found["title"],
            clicks=[tuple(row.strip("| ").split(" | ")) for row in found["table"].splitlines()[2:]],
            arguments=shlex.split(found["command"].replace("\\\n", " "))[1:],
            quoted=" ".join(line[2:] for line in (found["quoted"] or "").splitlines()),
        )
        for found in _STEP.finditer(page.read_text("utf-8"))
    ]


def printed_by(arguments: list[str], profile: Profile, folder: Path) -> str:
    """``folder`` gets the examples to run the command on."""
    shutil.copytree(ROOT / "examples" / "data", folder, dirs_exist_ok=True)
    done = profile.qgis_process(*arguments, cwd=folder)
    if done.returncode:
        raise RuntimeError(f"{arguments}\n{done.stderr}{done.stdout}")
    return done.stdout
