"""Does any wave stand out from the smooth spectrum around it? Patches alone put their power at long wavelengths."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import uniform_filter
from scipy.special import fdtrc

from ..arrays import Array, ratio

_WINDOW, _GUARD = 9, 3  # the background comes from a square of frequencies, less the middle that a peak leaks into
_ALONG = np.array([3, 4, 5, 6, 7])
_LEAST_CYCLES, _CANDIDATES = 3, 300
_BLOCKS = (1, 3, 9)  # a wave that wanders spreads over a block of frequencies
_LEAST_CONTRAST = 3.0


@dataclass(frozen=True)
class Peak:
    """``cycles`` are those over the raster's height and width. ``p`` allows for all the frequencies tried."""

    cycles: tuple[int, int]
    p: float


def outstanding_peak(power: Array, valid_share: float) -> Peak | None:
    """``power`` is in the FFT's order. None if the raster is too small to tell a peak from its background.

    Each ordinate is compared by F with the mean around it. Gaps in the raster tie ordinates together, which costs
    degrees of freedom.
    """
    blocks = [block for block in _BLOCKS if power.size >= (block * _WINDOW) ** 2 and max(power.shape) > 16 * block]
    peaks = [_peak_of_blocks(power, block, valid_share) for block in blocks]
    best = min(peaks, key=lambda peak: peak.p, default=None)
    return best and Peak(best.cycles, min(1.0, best.p * len(blocks)))


def _peak_of_blocks(power: Array, block: int, valid_share: float) -> Peak:
    shape, centres = (
        np.array(power.shape),
        [np.arange(-(size // 2 // block), 1 + size // 2 // block) for size in power.shape],
    )
    smooth = uniform_filter(power, block, mode="wrap") if block > 1 else power
    means = smooth[np.ix_(centres[0] * block % shape[0], centres[1] * block % shape[1])]
    means = np.maximum(means, 1e-12 * means.max())  # what lies below is rounding
    sides = np.minimum([[_WINDOW], [_GUARD]], np.array(means.shape) - (1 - np.array(means.shape) % 2))
    outer, inner = (uniform_filter(means, side, float, mode="wrap") * side.prod() for side in sides)
    around = int(sides[0].prod() - sides[1].prod())
    contrast = ratio(means, (outer - inner) / around, 0.0)
    contrast[np.hypot(centres[0][:, None], centres[1]) < _LEAST_CYCLES] = 0
    strongest = np.argpartition(-contrast.ravel(), min(_CANDIDATES, contrast.size - 1))[:_CANDIDATES]
    places = np.array(np.unravel_index(strongest, means.shape))
    cycles = np.array([axis[at] for axis, at in zip(centres, places)])
    # Random stripes and the raster's edges put power along a ridge, so a peak must stand out along any ridge too.
    # Most ridges run through 0. Among all the other headings one is high by chance, so those count for less.
    along = _mean_along(means, places, cycles / np.maximum(np.hypot(*cycles), 1))
    for angle in np.linspace(0, np.pi, 24, endpoint=False):
        along = np.maximum(along, _mean_along(means, places, np.array([[np.cos(angle)], [np.sin(angle)]])) / 1.5)
    is_ridge = along * contrast.flat[strongest] > _LEAST_CONTRAST * means.flat[strongest]
    along[is_ridge] *= 2  # its height is known from only a few ordinates
    found = np.minimum(contrast.flat[strongest], means.flat[strongest] / along)
    best, freedom = int(found.argmax()), 2 * max(1.0, block**2 * valid_share)
    strength = found[best] / (1 if block == 1 else _LEAST_CONTRAST)
    p = fdtrc(freedom, freedom * around * valid_share, strength) * means.size / 2
    return Peak(_strongest_in_block(power, cycles[:, best] * block, block), float(p))


def _mean_along(means: Array, places: Array, headings: Array) -> Array:
    line = np.rint(places[..., None] + headings[..., None] * np.append(-_ALONG, _ALONG)).astype(int)
    return means[line[0] % means.shape[0], line[1] % means.shape[1]].mean(axis=1)


def _strongest_in_block(power: Array, centre: Array, block: int) -> tuple[int, int]:
    rows, columns = centre[:, None] + np.arange(block) - block // 2
    row, column = divmod(int(power[np.ix_(rows % power.shape[0], columns % power.shape[1])].argmax()), block)
    return int(rows[row]), int(columns[column])
