"""The manual says what the product does."""

import re

import pytest
from make_reference import generated
from spatial_autocorrelation.tools.describing.catalogue import all_tools
from spatial_autocorrelation.ui.manual.markup import to_html
from support import ROOT, data_path

PAGES = [ROOT / "README.md", ROOT / "examples/README.md", *(ROOT / "docs").rglob("*.md")]
REFERENCES = ROOT / "docs/methods/references.md"
TOOL_IDS = {tool.id for tool in all_tools()}


def anchors_of(page):
    """The tool reference has a heading for every tool once it is generated."""
    anchors = set(re.findall(r'<h\d id="([^"]+)"', to_html(page.read_text("utf-8"), str)))
    return anchors | TOOL_IDS if page.name == "tools.md" else anchors


def text_of_methods():
    pages = {ROOT / "docs/methods.md", *REFERENCES.parent.glob("*.md")} - {REFERENCES}
    return " ".join(word for page in pages for word in page.read_text("utf-8").split())


def test_the_tool_reference_and_the_editors_stub_are_current():
    for path, text in generated().items():
        assert path.read_text("utf-8") == text, "Run scripts/make_reference.py"


def test_the_python_page_runs(monkeypatch):
    monkeypatch.chdir(data_path(""))
    names = {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text("utf-8"), re.S)), names)
    assert names["result"].statistic == pytest.approx(0.5002, abs=1e-4)


def test_links_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r"\]\(([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), (page.name, target)


def test_links_lead_to_a_heading():
    anchors = {page.resolve(): anchors_of(page) for page in PAGES}
    for page in PAGES:
        for name, anchor in re.findall(r"\]\(([^)#:]*)#([^)]+)\)", page.read_text("utf-8")):
            target = page.parent / name if name else page
            assert anchor in anchors[target.resolve()], (page.name, name, anchor)


def test_the_methods_name_every_tool():
    named = set(re.findall(r"tools\.md#(\w+)", text_of_methods()))
    assert named == {tool.id for tool in all_tools() if not tool.twin_of}


def test_the_references_are_the_works_that_the_methods_cite():
    cited = re.findall(r"([A-Z][\w-]+)(?: et al\.| and [A-Z][\w-]+)? \(?((?:19|20)\d\d)\b", text_of_methods())
    listed = re.findall(r"(?m)^- ([\w-]+),[^(]*\((\d{4})\)", REFERENCES.read_text("utf-8"))
    assert set(listed) == set(cited)
