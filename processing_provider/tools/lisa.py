"""Local Moran's I."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...translation import tr
from .. import groups
from ..parameters import (
    Parameter,
    advanced,
    field,
)
from ..run import Run
from ..tool import RasterTwin
from .families import LocalTool

if TYPE_CHECKING:
    from ...algorithms.indicators.local_indicators import LocalIndicator
    from ...algorithms.neighbors.network import Network


class Lisa(LocalTool):
    tool_id = "lisa"
    title = tr("Clusters and outliers (LISA)")
    keywords = tr("LISA, local Moran, Anselin, cluster, outlier, hot spot")
    about = tr(
        "Maps clusters of high values, clusters of low values, and sites that are unlike their neighbors.\n"
        "Each site's local Moran's I gets its exact conditional permutation p-value. By default the map controls the "
        "false discovery rate, so it marks fewer sites than an uncorrected one."
    )
    references = ("anselin1995",)
    output_label = tr("LISA clusters")
    columns_help = tr("lisa_i, lisa_z, lisa_p, lisa_padj, lisa_class, and the scatterplot's axes lisa_std and lisa_lag")
    codes_help = tr("0 not significant, 1 High-High, 2 Low-Low, 3 High-Low, 4 Low-High")

    def variables(self) -> list[Parameter]:
        about = tr("If given, the field holds cases, and their Empirical Bayes standardised rates are analysed.")
        population = advanced(field("POPULATION", tr("Population"), about, optional=True))
        return [*groups.one_variable(self.on_raster), *([] if self.on_raster else population)]

    def indicator(self, run: Run, network: Network) -> LocalIndicator:
        from ...algorithms.indicators.local_indicators import LocalMoran
        from ...algorithms.indicators.rates import standardized_rates
        from ...algorithms.neighbors.weights import Weights

        return LocalMoran(
            standardized_rates(network) if isinstance(network, Weights) and run.text("POPULATION") else network
        )


class RasterLisa(RasterTwin, Lisa):
    pass
