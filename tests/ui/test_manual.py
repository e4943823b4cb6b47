"""The manual for offline reading."""

import re
from urllib.parse import unquote, urlparse

from spatial_autocorrelation.tools.describing.catalogue import all_tools
from spatial_autocorrelation.ui.manual.markup import to_html
from spatial_autocorrelation.ui.manual.pages import write_manual


def test_every_tool_has_a_page_and_every_link_leads_somewhere(tmp_path):
    write_manual(tmp_path, all_tools())
    for tool in all_tools():
        page = (tmp_path / "tools" / f"{tool.id}.html").read_text("utf-8")
        assert all(f"<code>{each.name}</code>" in page for each in tool.settings if not each.python_only)
    for page in tmp_path.rglob("*.html"):
        for target in map(urlparse, re.findall(r'(?:href|src)="([^"]+)"', page.read_text("utf-8"))):
            assert target.netloc or (page.parent / unquote(target.path)).exists(), (page.name, target)


def test_markdown_becomes_html_and_text_stays_text():
    html = to_html("# A b\n\nGi* and *x* <b> `a<b`\n\n| a | b |\n|---|---|\n| 1 \\| 2 | [c](d) |\n", str.upper)
    assert html.split("\n")[:2] == ['<h1 id="a-b">A b</h1>', "<p>Gi* and <i>x</i> &lt;b&gt; <code>a&lt;b</code>"]
    assert '<td>1 | 2</td><td><a href="D">c</a></td>' in html
