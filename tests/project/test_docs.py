"""The manual says what the product does."""

import re

import pytest
from make_reference import generated
from support import ROOT, data_path


def test_the_tool_reference_and_the_editors_stub_are_current():
    for path, text in generated().items():
        assert path.read_text("utf-8") == text, "Run scripts/make_reference.py"


def test_the_python_page_runs(monkeypatch):
    monkeypatch.chdir(data_path(""))
    names = {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text("utf-8"), re.S)), names)
    assert names["result"].statistic == pytest.approx(0.5002, abs=1e-4)


def test_links_lead_somewhere():
    for page in [ROOT / "README.md", ROOT / "examples/README.md", *(ROOT / "docs").rglob("*.md")]:
        for target in re.findall(r"\]\(([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), (page.name, target)
