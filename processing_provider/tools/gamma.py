"""Hubert's Gamma index."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...algorithms import options
from ...translation import tr
from .. import groups
from ..parameters import (
    Parameter,
    choice,
)
from ..run import Run
from .families import GlobalTool

if TYPE_CHECKING:
    from ...ui.reports.frame import Findings
    from ..writers.destinations import Destinations


class Gamma(GlobalTool):
    tool_id = "gamma"
    title = tr("Gamma index")
    keywords = tr("Gamma, Hubert, cross-product, global, cluster")
    about = tr(
        "Tests the sum, over all links, of a similarity that you choose.\n"
        "The values are taken as they are. Where neighbors are alike, the sum of products is large and the sums of "
        "differences are small. Products also depend on which sites have many neighbors, so the finding then rests on "
        "Moran's I."
    )
    references = ("hubert",)
    row_standardize = False

    def variables(self) -> list[Parameter]:
        about = tr("What is summed for each link. The absolute difference is the least swayed by outliers.")
        return [*groups.one_variable(), choice("SIMILARITY", tr("Similarity"), about, options.Similarity)]

    def execute(self, run: Run, _outputs: Destinations) -> Findings:
        from ...algorithms.indicators.global_indicators import gamma
        from ..readers.inputs import read_sample, weights_of

        weights, similarity = weights_of(run, read_sample(run).data), run.choice("SIMILARITY", options.Similarity)
        return self.conclude(run, gamma(weights, similarity, groups.significance(run), run.progress(35, 95)), weights)
