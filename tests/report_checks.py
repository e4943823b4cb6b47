"""Reads a report as a proofreader would."""

import csv
import html
import io
import re
from xml.etree import ElementTree

from matplotlib.font_manager import FontProperties
from matplotlib.textpath import TextToPath

SLIPS = (
    r"(?<![\w.,−-])(?<!and )(?<!to )1 "
    r"(steps|sites|cells|events|cases|rows|classes|neighbors|points|areas|have|are|lie)\b",
    r"(?<![\w.,−-])(?<!Axis )(?<!Cluster )(?<!band )"
    r"([02-9]|\d\d+) (step|site|cell|event|case|row|point) (is|has|was)\b",
    r"\b(dis)?similarities (grows|falls|changes)\b",
    r"\bp [=≤<] 0(\.0+)?(?![.\d]*\d)",
    r"\b(nan|inf)\b",
    r"\b(the|a|of|in|and|is|to) \1\b",
    r"\{\w+\}",
)


def text_of(report):
    """Without figures, scripts and the command."""
    body = re.sub(r"(?s)<(svg|script|style|pre)\b.*?</\1>", "", report)
    return html.unescape(re.sub(r"<[^>]*>", "\n", body))


def slips_in(text):
    return [found[0] for slip in SLIPS for found in re.finditer(slip, text)]


def paragraph_of(report):
    return html.unescape(re.search(r'(?s)class="methods">(.*?)</p>', report)[1])


def command_of(report):
    return html.unescape(re.search(r'(?s)class="command">(.*?)</pre>', report)[1])


def tables_of(report):
    return [list(csv.reader(io.StringIO(html.unescape(text)))) for text in re.findall(r'data-csv="([^"]*)"', report)]


def uncited(report):
    """The references whose first author and year the methods paragraph lacks."""
    listed = re.findall(r"<li>([^,<]+),[^(<]*\((\d{4})\w?\)", report.partition("<h2>References")[2])
    paragraph = paragraph_of(report)
    return [each for each in listed if not re.search(rf"{re.escape(each[0])}[^;()]* {each[1]}", paragraph)]


def clipped_labels(report):
    """The lines of legends that pass an edge of their figure."""
    clipped = []
    for svg in map(ElementTree.fromstring, re.findall(r"(?s)<svg.*?</svg>", report)):
        width, height = map(float, svg.get("viewBox").split()[2:])
        legends = [group for group in svg.iterfind(".//{*}g") if group.get("id", "").startswith("legend")]
        for text in (text for legend in legends for text in legend.iterfind(".//{*}text")):
            place = [text.get("x"), text.get("y")] if text.get("x") else re.findall(r"-?[\d.]+", text.get("transform"))
            x, y = map(float, place[:2])
            size = float(re.search(r"([\d.]+)px", text.get("style"))[1])
            length = TextToPath().get_text_width_height_descent(text.text or "", FontProperties(size=size), False)[0]
            if not (0 <= x <= width - length and size <= y <= height):
                clipped.append(text.text)
    return clipped
