"""The report on simulated fields."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...algorithms.data.positions import without_repeat_doubt
from ...algorithms.data.sample import Sample
from ...algorithms.models.simulation import Simulation
from ...translation import tr, trn
from ..figures import maps
from ..figures.preview import Preview
from .frame import Findings, Picture, number
from .wording import number_table


def simulation_findings(simulation: Simulation, first: Sample | Preview) -> Findings:
    model, simulator, ruler, moments, seed = (
        simulation.model,
        simulation.simulator,
        simulation.ruler,
        simulation.moments,
        simulation.seed,
    )

    def draw() -> Any:
        if isinstance(first, Sample):
            return maps.value_map(first, first.values[0], "sim_1")
        return maps.image_map(first.image, first.frame, "sim_1", colors="RdBu_r")

    picture = Picture(draw, tr("The first field."))
    summary = trn(
        "{count:,} Gaussian field was simulated, with {model}.",
        "{count:,} Gaussian fields were simulated, with {model}.",
        len(moments),
        model=model.describe(ruler.unit),
    )
    means, variances = np.transpose(moments)
    columns = {tr("Field"): np.arange(1, len(means) + 1), tr("Mean"): means, tr("Variance"): variances}
    note = tr(
        "A field's variance falls short of the sill, {sill}, when the range is long beside the area.",
        sill=number(model.sill),
    )
    method = [
        (tr("Simulation"), tr("{method}, seed {seed}", method=simulator.method, seed=seed)),
        (tr("Distances"), ruler.description),
    ]
    return Findings(
        summary,
        [picture, number_table(tr("Fields"), columns, note, 50)],
        [*(without_repeat_doubt(first.warnings) if isinstance(first, Sample) else ruler.warnings), *simulator.warnings],
        method,
        ["dietrich", "liebhold"],
    )
