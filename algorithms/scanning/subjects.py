"""The sites and the model of a scan, for each way in which cases can be given."""

from __future__ import annotations

from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np

from ...translation import tr
from .. import limits
from ..arrays import Array
from ..baselines.baseline import HypergeometricBaseline
from ..baselines.compound import baseline_of_events
from ..data.sample import Sample, make_sample
from ..data.shapes import Shapes
from ..errors import AnalysisError
from ..incidents.controls import CaseLabels
from ..incidents.counting import Basis, Counted
from ..incidents.events import Events
from ..indicators.case_spots import population_baseline
from ..options import Metric, Units
from .dates import Dates
from .models import ScanModel
from .scan import ScanResult


class Comparison(Enum):
    """What a scan compares a window's cases with."""

    POPULATION = auto()
    EVEN_SPREAD = auto()  # over an area, or along lines
    CONTROLS = auto()
    OWN_PAST = auto()


@dataclass(frozen=True)
class Placed:
    """``sites`` has each event's site in the ``sample``: its position, or where it was ``counted``."""

    events: Events
    sample: Sample
    sites: Array
    counted: Counted | None = None

    @classmethod
    def of_counted(cls, counted: Counted) -> Placed:
        return cls(counted.events, counted.sample, counted.sites, counted)

    def tally(self, chosen: Array | slice = slice(None)) -> Array:
        """Each site's number of the chosen events."""
        return np.bincount(self.sites[chosen], minlength=self.sample.n)


@dataclass(frozen=True)
class ScanSubject:
    """What is scanned. ``name`` is the field or the category that the cases are, or empty for plain events."""

    comparison: Comparison
    sample: Sample
    model: ScanModel
    name: str = ""
    placed: Placed | None = None
    dates: Dates | None = None

    @property
    def counted(self) -> Counted | None:
        return self.placed.counted if self.placed else None

    def radius_of(self, sites: Array) -> float:
        """From the first of these sites to the farthest."""
        return float(self.sample.space.block(sites[:1], sites).max())

    def cluster_of_row(self, result: ScanResult) -> Array:
        """For each row of the layer, the cells or the areas: its significant cluster, or 0, or −1 if it was not used.

        A dated row is in a cluster only during that cluster's period.
        """
        of_site = result.cluster_of_site
        if self.placed is None or self.counted:
            return self.sample.expand(of_site, -1).astype(np.int64)
        events = self.placed.events
        of_event = of_site[self.placed.sites]
        if self.dates:
            steps = self.dates.row_steps[events.rows]
            firsts, ends = np.array([(0, 0), *((each.first, each.end) for each in result.clusters)])[of_event].T
            of_event = np.where((steps >= firsts) & (steps < ends), of_event, 0)
        numbers = np.full(events.features.shapes.count, -1)
        np.maximum.at(numbers, events.rows, of_event)
        return numbers


def at_their_positions(events: Events, measures: tuple[Metric, Units]) -> Placed:
    """A site for each position, with the shape and the fields of the first row there."""
    layer = events.features
    firsts = events.first_at_place
    if len(firsts) < limits.LEAST_SITES:
        raise AnalysisError(
            tr(
                "Too few places: the events lie at only {count} positions, and at least {least} are needed. Check the "
                "geometries.",
                count=len(firsts),
                least=limits.LEAST_SITES,
            )
        )
    rows = events.rows[firsts].tolist()
    shapes = layer.shapes.take(events.rows[firsts]) if layer.shapes.dimension else Shapes.from_points(events.xy[firsts])
    positions = replace(
        layer,
        shapes=shapes,
        columns={name: [column[row] for row in rows] for name, column in layer.columns.items()},
        warnings=(),
        row_name=lambda place: layer.row_name(rows[place]),
    )
    sample = make_sample(positions, [], *measures)
    sites = sample.site_of_row[events.places]
    return Placed(events.keeping(sites >= 0), sample, sites[sites >= 0])


def against_population(sample: Sample) -> ScanSubject:
    """The sample holds cases, then a population."""
    model = ScanModel(sample.values[0][:, None], population_baseline(sample))
    return ScanSubject(Comparison.POPULATION, sample, model, sample.names[0])


def against_exposure(counted: Counted) -> ScanSubject:
    """Events against the area, the length or the population of their sites. Stacks are cut down."""
    if counted.exposure is None:
        raise AnalysisError(
            tr(
                "The areas are unequal and have no population, so nothing says how many events to expect in each. "
                "Choose their population (POPULATION), or compare them with their area (AREA_BASELINE)."
            )
        )
    placed = Placed.of_counted(counted)
    tested = placed.tally() - np.bincount(counted.site_of_place, counted.surplus, counted.sample.n)
    baseline = baseline_of_events(counted.exposure, counted.tested_repeats(), counted.compared_with)
    comparison = Comparison.POPULATION if counted.basis == Basis.POPULATION else Comparison.EVEN_SPREAD
    return ScanSubject(comparison, counted.sample, ScanModel(tested[:, None], baseline), placed=placed)


def against_controls(placed: Placed, labels: CaseLabels) -> ScanSubject:
    """The Bernoulli model: by chance, any of the events is as likely as another to be a case."""
    cases = placed.tally(labels.of(placed.events))
    baseline = HypergeometricBaseline(placed.tally().astype(float), float(cases.sum()), labels.compared_with)
    return ScanSubject(Comparison.CONTROLS, placed.sample, ScanModel(cases[:, None], baseline), labels.category, placed)


def against_own_past(placed: Placed, dates: Dates, name: str = "") -> ScanSubject:
    """The space-time permutation model: by chance, any event is as likely as another to have any of the dates."""
    n = placed.sample.n
    steps = len(dates.steps)
    remedy = tr("Give a longer time step (TIME_STEP), or count the events in cells (CELL_SIZE).")
    limits.require_within(n * steps, limits.SITE_STEPS, tr("sites × steps"), remedy)
    cells = placed.sites * steps + dates.row_steps[placed.events.rows]
    table = np.bincount(cells, minlength=n * steps).reshape(n, steps)
    model = ScanModel.in_time(table, tr("each place's usual share of the events"))
    return ScanSubject(Comparison.OWN_PAST, placed.sample, model, name, placed, dates)
