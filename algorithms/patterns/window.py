"""The translation correction in any polygon (Ohser 1983): how much of a window still overlaps it after a shift."""

from __future__ import annotations

import numpy as np
from scipy.ndimage import map_coordinates

from ..arrays import Array, ranges
from ..data.shapes import Shapes
from ..progress import Progress, silent

LARGEST_WEIGHT = 100.0  # as in spatstat, so that one pair across a narrow window does not decide
USUAL_OVERLAP = 0.7  # what a square keeps, on average, when shifted by a quarter of its side: Ripley's longest distance
_DIRECTIONS = 120
_SHIFTS = 256  # in a table of weights, from no shift to the longest
_LEAST_CROSSINGS = 4000  # of the outline by the lines of one direction
_CROSSINGS_PER_RING = 8


def overlaps(window: Shapes, shifts: Array, directions: int, progress: Progress = silent) -> Array:
    """The share of the window that overlaps its shifted copy, (directions, shifts). Directions divide a half turn."""
    vertices = window.vertices - window.vertices[0]
    starts = window.segment_starts
    crossings = max(_LEAST_CROSSINGS, _CROSSINGS_PER_RING * len(window.lengths))
    rows = []
    for direction in progress.over(range(directions)):
        turned = (vertices[:, 0] + 1j * vertices[:, 1]) * np.exp(-1j * np.pi * direction / directions)
        lines, ends = _chord_ends(turned[starts], turned[starts + 1], crossings)
        rows.append(_chord_overlap(lines, ends, shifts))
    return np.array(rows)


def _chord_ends(first: Array, second: Array, crossings: int) -> tuple[Array, Array]:
    """Where evenly spaced level lines cross edges between complex points: each crossing's line and x, in order."""
    spacing = np.abs(second.imag - first.imag).sum() / crossings
    lowest = np.ceil(np.minimum(first.imag, second.imag) / spacing - 0.5).astype(np.int64)
    counts = np.ceil(np.maximum(first.imag, second.imag) / spacing - 0.5).astype(np.int64) - lowest
    lines = ranges(lowest, counts)
    start = np.repeat(first, counts)
    step = np.repeat(second - first, counts)
    x = start.real + step.real * np.clip(((lines + 0.5) * spacing - start.imag) / step.imag, 0, 1)
    order = np.lexsort((x, lines))
    return lines[order], x[order]


def _chord_overlap(lines: Array, ends: Array, shifts: Array) -> Array:
    """The share of the chords' length that overlaps after each shift along them.

    It falls by the number of chords at first. Its slope then turns at each distance between two ends on one line: up if
    one opens a chord and the other closes one, and else down.
    """
    length = (ends[1::2] - ends[::2]).sum()
    overlap = length - shifts * len(ends) / 2
    for lag in range(1, len(ends)):
        gaps = ends[lag:] - ends[:-lag]
        gaps = np.sort(gaps[(lines[lag:] == lines[:-lag]) & (gaps < shifts[-1])])
        if not len(gaps):
            break
        passed = np.searchsorted(gaps, shifts)
        overlap -= (-1) ** lag * (passed * shifts - np.append(0, np.cumsum(gaps))[passed])
    return overlap / length


def usual_distance(window: Shapes, area: float) -> float:
    """The longest distance at which the correction is mild. It suits strips and scattered plots too."""
    shifts = np.sqrt(area) * np.geomspace(1e-3, 0.3, 400)
    kept = overlaps(window, shifts, directions=12).mean(axis=0)
    return float(shifts[max(0, np.sum(kept >= USUAL_OVERLAP) - 1)])


class TranslationWeights:
    """|W| / |W ∩ (W + v)| for shifts v of at most ``distance``, from a table."""

    def __init__(self, window: Shapes, distance: float, progress: Progress = silent) -> None:
        steps = np.arange(_SHIFTS + 1)
        polar = overlaps(window, steps * distance / _SHIFTS, _DIRECTIONS, progress)
        x, y = np.meshgrid(np.arange(-_SHIFTS, _SHIFTS + 1), steps)
        where = [np.arctan2(y, x) / np.pi * _DIRECTIONS, np.hypot(x, y)]
        kept = map_coordinates(np.vstack([polar, polar[:1]]), where, order=1, mode="nearest")
        northern = 1 / np.maximum(kept, 1 / LARGEST_WEIGHT)
        self._table = np.vstack([northern[:0:-1, ::-1], northern]).astype(np.float32).ravel()
        self._scale = _SHIFTS / distance

    def __call__(self, dx: Array, dy: Array) -> Array:
        cells = (dy * self._scale + (_SHIFTS + 0.5)).astype(np.intp)
        cells *= 2 * _SHIFTS + 1
        cells += (dx * self._scale + (_SHIFTS + 0.5)).astype(np.intp)
        return self._table.take(cells)
