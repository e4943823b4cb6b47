"""The report on simulated fields."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..algorithms.data.positions import without_repeat_doubt
from ..algorithms.data.sample import Sample
from ..algorithms.models.simulation import Simulation
from ..translation import tr, trn
from .figures import maps
from .figures.preview import Preview
from .frame import Findings, Part, Picture, Table, number
from .wording import distance_method, number_table


def simulation_findings(simulation: Simulation, first: Sample | Preview) -> Findings:
    """The ``first`` field's map, and the mean and variance of each."""
    simulator = simulation.simulator
    ruler = simulation.ruler
    summary = trn(
        "{count:,} Gaussian field was simulated, with {model}.",
        "{count:,} Gaussian fields were simulated, with {model}.",
        len(simulation.moments),
        model=simulation.model.describe(ruler.unit),
    )
    parts: list[Part] = [Picture(lambda: _field_map(first), tr("The first field.")), _field_table(simulation)]
    data_warnings = without_repeat_doubt(first.warnings) if isinstance(first, Sample) else ruler.warnings
    method = [
        (tr("Variogram, as given"), simulation.model.describe(ruler.unit)),
        (tr("Simulation"), tr("{method}, seed {seed}", method=simulator.method, seed=simulation.seed)),
        distance_method(ruler),
    ]
    return Findings(summary, parts, [*data_warnings, *simulator.warnings], method, ["dietrich", "liebhold"])


def _field_map(field: Sample | Preview) -> Any:
    if isinstance(field, Sample):
        return maps.value_map(field, field.values[0], "sim_1")
    return maps.image_map(field.image, field.frame, "sim_1", colors="RdBu_r")


def _field_table(simulation: Simulation) -> Table:
    means, variances = np.transpose(simulation.moments)
    columns = {tr("Field"): np.arange(1, len(means) + 1), tr("Mean"): means, tr("Variance"): variances}
    note = tr(
        "A field's variance falls short of the sill, {sill}, when the range is long beside the area.",
        sill=number(simulation.model.sill),
    )
    return number_table(tr("Fields"), columns, note, 50)
