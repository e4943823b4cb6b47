"""The two-dimensional periodogram of a raster (Renshaw and Ford 1984)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import fft
from scipy.ndimage import maximum_filter

from ...translation import tr
from .. import limits
from ..arrays import Array
from ..grids.grid import Frame, Grid
from ..options import PERIODOGRAM_PEAKS
from ..progress import Progress, interruptible, silent, thread_count
from .spectral_peaks import outstanding_peak


@dataclass(frozen=True)
class Periodogram:
    """``power`` is the share of the variance at each frequency east and north, in cycles per unit, with 0 in the
    middle.

    For each peak: ``direction`` is the one in which the wave travels, across its crests; ``share`` counts both of its
    mirror images; ``p`` is the chance that white noise has any frequency as strong.

    ``repeat`` has the wavelength and direction of the wave that stands out most from the smooth spectrum around it,
    and ``p_background`` tests that wave. Both are None for a raster too small to tell.
    """

    grid: Grid
    frame: Frame
    power: Array
    wavelength: Array
    direction: Array
    share: Array
    p: Array
    repeat: tuple[float, float] | None
    p_background: float | None
    warnings: tuple[str, ...]

    def repeat_at(self, alpha: float) -> tuple[float, float] | None:
        return self.repeat if self.p_background is not None and self.p_background <= alpha else None

    def columns(self) -> dict[str, Array]:
        peaks = {"wavelength": self.wavelength, "direction": self.direction, "share": self.share, "p": self.p}
        return {"rank": np.arange(1, len(self.p) + 1), **peaks}


def periodogram(grid: Grid, peaks: int = PERIODOGRAM_PEAKS, progress: Progress = silent) -> Periodogram:
    """I(f) = |Σ z(s) exp(−2πi f·s)|², as a share of the variance at each frequency f (Renshaw and Ford 1984).

    It assumes evenly spaced cells and no trend. Cells with no data count as the mean.
    """
    height, width = grid.frame.height, grid.frame.width
    limits.require_within(
        height * width, limits.FFT_CELLS, tr("cells"), tr("Clip the raster, or resample it to larger cells.")
    )
    moments = grid.moments[0].require_variation(grid.names[0])
    values, valid = interruptible(lambda: grid.read(0, height), progress)
    image = np.where(valid, moments.standardize(values[0]), 0).astype(np.float32 if height * width > 1e7 else float)
    del values
    power = interruptible(lambda: np.abs(fft.fft2(image, workers=thread_count())) ** 2, progress, 0.3)
    power /= power.sum(dtype=float)
    is_top = interruptible(lambda: (power == maximum_filter(power, 3, mode="wrap")) & (power > 1e-14), progress, 0.6)
    rows, columns = np.nonzero(is_top)
    cells, mirrors = rows * width + columns, -rows % height * width + -columns % width
    tops = np.unique(np.minimum(cells, mirrors))
    shares = power.flat[tops] * np.where(np.isin(tops, cells[cells == mirrors]), 1.0, 2.0)
    strongest = np.argsort(-shares, kind="stable")[:peaks]
    (rows, columns), share = np.divmod(tops[strongest], width), shares[strongest]
    cell_width, cell_height = grid.cell_sizes[1]
    east, north = fft.fftfreq(width, cell_width)[columns], -fft.fftfreq(height, cell_height)[rows]
    # Fisher's (1929) test, with the frequencies taken as independent. Gaps make the noise stronger at each.
    alone = np.exp((grid.n / 2 - 1) * np.log1p(-np.minimum(share * height * width / grid.n, 1 - 1e-15)))
    p = -np.expm1((height * width - 1) / 2 * np.log1p(-np.minimum(alone, 1 - 1e-15)))
    steps = 1 / (width * cell_width), 1 / (height * cell_height)
    frame = Frame(height, width, -(width // 2 + 0.5) * steps[0], (height // 2 + 0.5) * steps[1], *steps)
    wavelength, direction = 1 / np.hypot(east, north), np.degrees(np.arctan2(east, north)) % 180
    peak, repeat = interruptible(lambda: outstanding_peak(power, grid.n / (height * width)), progress, 0.8), None
    if peak and any(peak.cycles):
        south, across = np.multiply(peak.cycles, steps[::-1])
        repeat = float(1 / np.hypot(across, south)), float(np.degrees(np.arctan2(across, -south)) % 180)
    return Periodogram(
        grid=grid,
        frame=frame,
        power=fft.fftshift(power),
        wavelength=wavelength,
        direction=direction,
        share=share,
        p=p,
        repeat=repeat,
        p_background=peak.p if peak else None,
        warnings=_warnings(grid, wavelength),
    )


def _warnings(grid: Grid, wavelength: Array) -> tuple[str, ...]:
    warnings, frame, sizes = [], grid.frame, grid.cell_sizes
    if grid.n < frame.height * frame.width:
        warnings.append(tr("Cells without data were set to the mean. Large gaps blur the peaks and can add their own."))
    if (uneven := float(np.abs(sizes / sizes[1] - 1).max())) > 0.01:
        warnings.append(
            tr(
                "Cell sizes on the ground vary by up to {share:.0%}, and those of the middle were used. Reproject for "
                "true wavelengths.",
                share=uneven,
            )
        )
    if len(wavelength) and wavelength[0] > 0.51 * max(sizes[1] * [frame.width, frame.height]):
        warnings.append(
            tr("The strongest wave fits the raster less than twice, so it may be a trend and not a repeating pattern.")
        )
    return tuple(warnings)
