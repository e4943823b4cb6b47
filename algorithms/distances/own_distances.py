"""From a sample to the same sites with distances along a network, or from a table."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...translation import tr
from .. import limits
from ..arrays import Array
from ..data.checks import RemoteDoubt
from ..data.distance_table import distances_in
from ..data.doubts import Doubt
from ..data.matrix import Rows
from ..data.sample import Sample
from ..data.text import identifier
from ..errors import AnalysisError
from ..lengths import length_text
from ..options import Units
from ..progress import Progress, interruptible
from ..streets.routes import distance_matrix
from ..streets.snapping import Snapped
from ..streets.street_space import StreetSpace
from .own_space import MatrixSpace, OwnSpace

DOUBTFUL_UNJOINED = 0.1  # the share of pairs with no route above which the lines may be badly joined
_ROUNDING = 1e-9


def require_few_for_matrix(n: int) -> None:
    """Raises if a distance for every pair would take too much memory."""
    remedy = tr("Distances of your own are held for every pair here. Take a random sample of the sites.")
    limits.require_within(n, limits.MATRIX_SITES, tr("sites"), remedy)


def along_streets(sample: Sample, snapped: Snapped, all_pairs: bool, least: int, progress: Progress) -> Sample:
    """The sites that are near a line. With ``all_pairs``, every distance is found now and held."""
    places = snapped.places
    if len(places) < least:
        too_few = tr(
            "Only {n} of the sites are near a line, and at least {least} are needed.", n=len(places), least=least
        )
        raise AnalysisError(f"{too_few} {snapped.warnings[-1]}")
    sample = sample.take(snapped.kept).with_levels_in_use()
    plane = sample.space
    shared = (plane.coordinates, plane.metric, plane.unit, plane.axes)
    space: OwnSpace = StreetSpace(*shared, places)
    if all_pairs:
        require_few_for_matrix(sample.n)
        space = MatrixSpace(*shared, distance_matrix(places, progress), np.arange(sample.n))
    warnings = (*_without_remote(sample), *snapped.warnings, *_separation_warnings(np.bincount(places.parts)))
    ruler = replace(sample.ruler, description=_route_description(snapped))
    return replace(sample, space=space, ruler=ruler, warnings=warnings)


def _without_remote(sample: Sample) -> list[str]:
    return [warning for warning in sample.warnings if not isinstance(warning, RemoteDoubt)]


def _route_description(snapped: Snapped) -> str:
    streets = snapped.places.streets
    route = tr("The shortest route along {lines}", lines=streets.description)
    gap = float(snapped.gaps[snapped.kept].max())
    if gap < _ROUNDING * streets.total_length:
        return route
    moved = length_text(gap, streets.ruler.unit)
    return tr("{route}; sites moved to their nearest line, by up to {gap}", route=route, gap=moved)


def _separation_warnings(sites_by_part: Array) -> list[str]:
    counts = sites_by_part[sites_by_part > 0].astype(float)
    if len(counts) == 1:
        return []
    n = counts.sum()
    unjoined = 1 - (counts * (counts - 1)).sum() / (n * (n - 1))
    warning = tr(
        "The sites lie on {count:,} separate parts of the network, so {share:.1%} of their pairs have no route. Such "
        "pairs are never neighbors, and fall in no distance class.",
        count=len(counts),
        share=unjoined,
    )
    return [Doubt(warning) if unjoined > DOUBTFUL_UNJOINED else warning]


def from_table(sample: Sample, rows: Rows, id_field: str, units: Units, progress: Progress) -> Sample:
    """Sites are matched by id, and those that share one are 0 apart.

    A table may hold minutes or costs, so its unit is named only if the user chose one.
    """
    column = sample.features.column(id_field)
    ids, index = np.unique([identifier(column[row]) for row in sample.rows], return_inverse=True)
    if not ids[0]:
        raise AnalysisError(
            tr(
                "The id field “{field}” is empty in {row}. Fill it in, or choose another id field.",
                field=id_field,
                row=sample.features.row_name(int(sample.rows[index == 0].min())),
            )
        )
    missing = sample.features.cleaning.missing_values
    distances, warnings = interruptible(lambda: distances_in(rows, ids.tolist(), missing), progress)
    unit = tr("matrix units") if units == Units.METRES else units.symbol
    plane = sample.space
    space = MatrixSpace(plane.coordinates, plane.metric, unit, plane.axes, distances, index)
    description = tr("As the distance matrix gives them, in {unit}, matched by “{field}”", unit=unit, field=id_field)
    of_sites = [warning for warning in _without_remote(sample) if warning not in sample.ruler.warnings]
    warnings = [*of_sites, *warnings, *_gap_warnings(space)]
    return replace(sample, space=space, ruler=replace(sample.ruler, description=description), warnings=tuple(warnings))


def _gap_warnings(space: MatrixSpace) -> list[str]:
    if not space.unjoined_pairs:
        return []
    warning = tr(
        "Pairs with no distance in the matrix: {count:,} of {total:,}. They count as having no route, so they are "
        "never neighbors, and fall in no distance class.",
        count=space.unjoined_pairs,
        total=len(space) * (len(space) - 1) // 2,
    )
    return [warning]
