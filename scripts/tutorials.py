"""The commands in the manual's tutorials, each with the sentences that the page says it prints."""

from __future__ import annotations

import re
import shlex
import shutil
from pathlib import Path

from build_zip import ROOT
from profiles import Profile

PAGES = sorted((ROOT / "docs" / "tutorials").glob("*.md"))
_STEP = re.compile(r"```sh\n(qgis_process .*?)```\n(?:\n((?:> [^\n]*\n)+))?", re.S)


def steps_of(page: Path, folder: Path) -> list[tuple[list[str], str]]:
    """Each command's arguments, and what it is quoted as saying. ``folder`` gets the examples to run them on."""
    shutil.copytree(ROOT / "examples" / "data", folder, dirs_exist_ok=True)
    return [
        (shlex.split(command.replace("\\\n", " "))[1:], " ".join(line[2:] for line in quoted.splitlines()))
        for command, quoted in _STEP.findall(page.read_text("utf-8"))
    ]


def printed_by(arguments: list[str], profile: Profile, folder: Path) -> str:
    done = profile.qgis_process(*arguments, cwd=folder)
    if done.returncode:
        raise RuntimeError(f"{arguments}\n{done.stderr}{done.stdout}")
    return done.stdout
