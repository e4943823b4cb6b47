"""From a job to the variables that are screened."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from ...algorithms.arrays import Array
from ...algorithms.data.sample import Features, Sample
from ...algorithms.data.text import listing
from ...algorithms.errors import AnalysisError
from ...algorithms.grids.grid import Grid
from ...algorithms.progress import Progress, interruptible
from ...algorithms.screening.bands import band_roster
from ...algorithms.screening.field_choice import FieldChoice, choose_fields
from ...algorithms.screening.layers import SiteRule, layer_roster
from ...algorithms.screening.ranking import Screening
from ...reports.figures.preview import Preview
from ...reports.screen_reports import ScreenedSource
from ...translation import tr
from ..describing.own_distances import has_own_distances
from ..describing.settings import Role
from ..describing.variables import FIELDS, RASTER, measures_of
from .job import Job
from .own_distances import with_own_distances
from .reading import band_names, chosen_bands, grid_of, neighbor_rule
from .shown_values import band_previews


def read_fields(job: Job, group_field: str | None, progress: Progress) -> ScreenedSource:
    """The chosen fields, or else all that hold measurements."""
    reading, linking = progress.split(1, 1)
    grouping = [group_field] if group_field else []
    taken = [*grouping, *job.field_names(*job.tool.with_role(Role.ID, Role.X, Role.Y))]
    names = list(dict.fromkeys(job[FIELDS])) or [name for name in job.layer_fields() if name not in taken]
    features = job.features([*names, *grouping], reading)
    choice = None if job[FIELDS] else _measurements(features, names, progress.check_only)
    fields = choice.measurements if choice else {name: _numbers_or_reason(features, name) for name in names}
    remeasure = partial(with_own_distances, job, progress=progress.check_only, has_correlogram=True)
    rule = SiteRule(neighbor_rule(job), *measures_of(job), remeasure if has_own_distances(job) else None)
    roster = layer_roster(features, fields, group_field, rule, linking)
    return ScreenedSource(features.name, roster, choice=choice)


def read_bands(job: Job, progress: Progress) -> ScreenedSource:
    opened = job.open_raster(RASTER)
    bands = chosen_bands(job, opened)
    readers = {name: partial(grid_of, job, opened, [band]) for name, band in zip(band_names(opened, bands), bands)}
    return ScreenedSource(opened.name, band_roster(readers, neighbor_rule(job), progress), is_raster=True)


def mapped_values(result: Screening, progress: Progress) -> list[Sample | Preview]:
    """For each pattern that is shown, what its map is drawn from."""
    kept = [description.data for _, description in result.shown if description.data is not None]
    return [band_previews(data, progress)[0] if isinstance(data, Grid) else data for data in kept]


def _measurements(features: Features, names: Sequence[str], progress: Progress) -> FieldChoice:
    choice = interruptible(partial(choose_fields, features, names), progress)
    if not choice.measurements:
        raise AnalysisError(
            tr(
                "There is no numeric field to screen, other than ids and coordinates. Choose the fields (FIELDS) "
                "yourself. The layer has: {names}.",
                names=listing(names, 12) or tr("none"),
            )
        )
    return choice


def _numbers_or_reason(features: Features, name: str) -> Array | str:
    try:
        return features.numbers(name)
    except AnalysisError as error:
        return str(error)
