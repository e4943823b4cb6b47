"""The plugin's source, parsed."""

import ast
from functools import cache

from support import ROOT

FOLDERS = ("algorithms", "frames", "processing_provider", "reports", "tools", "ui")
SOURCES = [*ROOT.glob("*.py"), *(path for folder in FOLDERS for path in (ROOT / folder).rglob("*.py"))]


@cache
def nodes_by_kind():
    """Parsing as Python 3.9 also proves that the syntax is valid there."""
    found = {kind: [] for kind in (ast.Call, ast.Constant, ast.Import, ast.ImportFrom)}
    for path in SOURCES:
        name = path.relative_to(ROOT).as_posix()
        for node in ast.walk(ast.parse(path.read_text("utf-8"), feature_version=(3, 9))):
            if type(node) in found:
                found[type(node)].append((name, node))
    return found


def nodes(kind):
    """Each with the path of its file."""
    return nodes_by_kind()[kind]
