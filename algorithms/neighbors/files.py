"""Weights files: GAL and GWT both ways, and KWT and ArcGIS's SWM for reading."""

from __future__ import annotations

import re
import struct
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from scipy import sparse

from ...translation import tr, trn
from ..data.numbers import to_numbers
from ..data.text import decode, identifier, label_of, listing, read_bytes
from ..errors import AnalysisError

Line = tuple[int, list[str]]
_WORD = re.compile(r'"[^"]*"|[^\s;"]+')


@dataclass(frozen=True)
class WeightsFile:
    """Links by id. ``records`` lists the ids that have an entry of their own; GWT has no such entries."""

    size: int | None
    id_field: str | None
    origins: list[str]
    targets: list[str]
    values: Sequence[float] | None
    records: list[str] | None


def read_weights_file(path: str | Path, known_ids: Iterable[str] = ()) -> WeightsFile:
    """Reads by the file's suffix. ``known_ids`` help to tell the encoding of its text."""
    data = read_bytes(path)
    suffix = Path(path).suffix.lower()
    if not data.strip():
        raise AnalysisError(tr("The weights file is empty. Export it again."))
    if suffix == ".swm":
        return parse_swm(data)
    if suffix not in (".gal", ".gwt", ".kwt"):
        raise AnalysisError(
            tr("“{name}” is not a weights file. Choose a .gal, .gwt, .kwt or .swm file.", name=Path(path).name)
        )
    return (parse_gal if suffix == ".gal" else parse_gwt)(decode(data, known_ids))


def parse_gal(text: str) -> WeightsFile:
    """A header, then for each feature a line with its id and count, and the ids of its neighbors."""
    lines = iter(_lines(text))
    size, id_field = _header(next(lines, (1, [])))
    origins: list[str] = []
    targets: list[str] = []
    records = []
    for line in lines:
        words = line[1]
        count = _count(words[1]) if len(words) == 2 else None
        if count is None:
            raise _malformed(line, tr("an id and its number of neighbors"))
        neighbors: list[str] = []
        while len(neighbors) < count and (following := next(lines, None)):
            neighbors += following[1]
        if len(neighbors) != count:
            raise _malformed(
                line, trn("{count} neighbor after it, as it says", "{count} neighbors after it, as it says", count)
            )
        records.append(identifier(words[0]))
        origins += records[-1:] * count
        targets += map(identifier, neighbors)
    return WeightsFile(size, id_field, origins, targets, None, records)


def parse_gwt(text: str) -> WeightsFile:
    """An optional header, then a line for each link: origin, target, value. KWT is the same."""
    lines = _lines(text)
    has_header = not lines or len(lines[0][1]) != 3
    size = id_field = None
    if has_header:
        size, id_field = _header(lines.pop(0) if lines else (1, []))
    for line in lines:
        if len(line[1]) != 3:
            raise _malformed(line, tr("two ids and a weight"))
    origins, targets = ([identifier(words[side]) for _, words in lines] for side in (0, 1))
    values = to_numbers([words[2] for _, words in lines], tr("the weights file")).tolist()
    return WeightsFile(size, id_field, origins, targets, values, None)


def parse_swm(data: bytes) -> WeightsFile:
    """A text line, two counts, then for each feature: id, count, neighbors, weights and their unstandardised sum."""
    head, _, body = data.partition(b"\n")
    entries = head.decode("utf-8", errors="replace").strip().split(";")
    settings = dict(entry.split("@", 1) for entry in entries if "@" in entry)
    fixed = settings.get("FIXEDWEIGHTS", "").upper() == "TRUE"
    origins: list[str] = []
    targets: list[str] = []
    values: list[float] = []
    records = []
    try:
        size, standardised = struct.unpack_from("<Ii", body)
        at = 8
        for _ in range(size):
            name, count = struct.unpack_from("<iI", body, at)
            records.append(str(name))
            layout = f"<{count}i{1 if fixed else count}dd" if count else "<"
            numbers = struct.unpack_from(layout, body, at + 8)
            at += 8 + struct.calcsize(layout)
            weights = numbers[count:-1] * (count if fixed else 1)
            origins += records[-1:] * count
            targets += map(str, numbers[:count])
            # Undo ArcGIS's row standardisation, so that ROW_STANDARDIZE alone decides.
            values += [weight * numbers[-1] if standardised else weight for weight in weights]
    except struct.error as error:
        raise AnalysisError(tr("The .swm file is cut short or damaged. Generate it again in ArcGIS.")) from error
    return WeightsFile(size, settings.get("UNIQUEID", entries[0]), origins, targets, values, records)


def gal_lines(matrix: sparse.csr_matrix, ids: Sequence[object], layer: str, id_field: str) -> Iterator[str]:
    """The text of a GAL file, piece by piece. It holds who is a neighbor, and no weights."""
    names = _writable(ids)
    yield _header_line(len(names), layer, id_field)
    for row, name in enumerate(names):
        neighbors = matrix.indices[matrix.indptr[row] : matrix.indptr[row + 1]].tolist()
        yield f"{name} {len(neighbors)}\n{' '.join(names[other] for other in neighbors)}\n"


def gwt_lines(matrix: sparse.csr_matrix, ids: Sequence[object], layer: str, id_field: str) -> Iterator[str]:
    """The text of a GWT file, a link to a line, with the weights in full precision."""
    names = _writable(ids)
    yield _header_line(len(names), layer, id_field)
    for row, name in enumerate(names):
        links = slice(matrix.indptr[row], matrix.indptr[row + 1])
        for other, weight in zip(matrix.indices[links].tolist(), matrix.data[links].tolist()):
            yield f"{name} {names[other]} {weight!r}\n"


def _lines(text: str) -> list[Line]:
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if not line.lstrip().startswith("#")]
    if sum("," in line and len(_WORD.findall(line)) == 1 for _, line in lines) > len(lines) / 4:
        lines = [(number, line.replace(",", " ")) for number, line in lines]  # saved from a spreadsheet
    return [(number, words) for number, line in lines if (words := _WORD.findall(line))]


def _header(line: Line) -> tuple[int, str | None]:
    words = line[1]
    size = _count(words[0 if len(words) == 1 else 1]) if words else None
    if size is None or len(words) in (2, 3):
        raise _malformed(line, tr("a header such as “0 49 layer ID”, or the number of features"))
    return size, words[-1].strip('"') if len(words) > 1 else None


def _count(word: str) -> int | None:
    text = identifier(word)
    return int(text) if text.isascii() and text.isdigit() and len(text) < 12 else None


def _malformed(line: Line, expected: str) -> AnalysisError:
    return AnalysisError(
        tr(
            "Line {number} of the weights file, “{text}”, should have {expected}. Correct it, or export the file "
            "again.",
            number=line[0],
            text=" ".join(line[1])[:60],
            expected=expected,
        )
    )


def _writable(ids: Sequence[object]) -> list[str]:
    names = [label_of(value) for value in ids]
    unfit = [name for name in names if re.search(r'[\s;,"]|^#', name)]
    if unfit:
        raise AnalysisError(
            tr(
                "Weights files cannot hold ids with spaces or separators, such as {ids}. Choose another id field, "
                "best one of whole numbers.",
                ids=listing(unfit),
            )
        )
    return names


def _header_line(size: int, layer: str, id_field: str) -> str:
    layer, id_field = (re.sub(r'[\s;,"]+', "_", name) or "layer" for name in (layer, id_field))
    return f"0 {size} {layer} {id_field}\n"
