"""The wiring that the global tools share, and that the local tools share."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, ClassVar

from ...algorithms.options import Correction
from ...translation import tr
from .. import groups
from ..groups.significance_tests import EXACT, OR_NORMAL
from ..parameters import Parameter, layer_output, raster_output
from ..run import Run
from ..tool import Tool, Topic

if TYPE_CHECKING:
    from ...algorithms.indicators.global_indicators import GlobalResult
    from ...algorithms.indicators.local_indicators import LocalIndicator
    from ...algorithms.neighbors.network import Network
    from ...ui.reports.frame import Findings
    from ..writers.destinations import Destinations


class GlobalTool(Tool):
    topic = Topic.GLOBAL
    row_standardize: ClassVar[bool] = True
    references: ClassVar[Sequence[str]] = ()
    numbers: ClassVar = {
        "STATISTIC": tr("Statistic"),
        "EXPECTED": tr("Expected value"),
        "VARIANCE": tr("Variance under randomisation"),
        "Z_SCORE": tr("z-score"),
        "P_VALUE": tr("p-value, normal approximation"),
        "P_PERMUTATION": tr("p-value by permutation"),
        "N": tr("Sites used"),
        "LINKS": tr("Directed links"),
        "ISLANDS": tr("Sites with no neighbors"),
    }

    def variables(self) -> list[Parameter]:
        return groups.one_variable(self.on_raster)

    def declare(self) -> list[Parameter]:
        neighborhood = groups.neighborhood(self.on_raster, self.row_standardize)
        return [*self.variables(), *neighborhood, *groups.testing(OR_NORMAL if self.on_raster else "")]

    def conclude(
        self, run: Run, result: GlobalResult, network: Network, readings: Sequence[str] = (), names: Sequence[str] = ()
    ) -> Findings:
        from ...ui.reports.global_reports import global_findings

        run.publish(**{name: getattr(result, name.lower()) for name in GlobalTool.numbers})
        if result.normality:
            run.publish(**dict(zip(NORMALITY, result.normality)))
        return global_findings(result, network, groups.significance(run), self.references, readings, names)


INDEPENDENCE = {"P_INDEPENDENT": tr("p-value that the two are unrelated, given each one's own autocorrelation")}
NORMALITY = {
    "VARIANCE_NORMAL": tr("Variance under normality"),
    "Z_NORMAL": tr("z-score under normality"),
    "P_NORMAL": tr("p-value under normality"),
}


class LocalTool(Tool):
    topic = Topic.LOCAL
    row_standardize: ClassVar[bool] = True
    references: ClassVar[Sequence[str]]
    output_label: ClassVar[str]
    columns_help: ClassVar[str]
    codes_help: ClassVar[str] = ""
    numbers: ClassVar = {
        "SIGNIFICANT": tr("Significant sites after correction"),
        **{name: GlobalTool.numbers[name] for name in ("N", "LINKS", "ISLANDS")},
    }

    def variables(self) -> list[Parameter]:
        return groups.one_variable(self.on_raster)

    def indicator(self, run: Run, network: Network) -> LocalIndicator:
        raise NotImplementedError

    def declare(self) -> list[Parameter]:
        outputs = [
            layer_output(
                "OUTPUT",
                self.output_label,
                tr("The input's features, styled, with {columns}.", columns=self.columns_help),
            )
        ]
        if self.on_raster:
            outputs = [
                raster_output(
                    "OUTPUT",
                    self.output_label,
                    tr("A styled raster of classes: {codes}; 9 no neighbors.", codes=self.codes_help),
                ),
                raster_output(
                    "STATISTICS",
                    tr("Statistics"),
                    tr("Four bands: statistic, z, p and adjusted p."),
                    optional=True,
                    by_default=False,
                ),
            ]
        testing = groups.testing(EXACT, Correction.FDR)
        return [*self.variables(), *groups.neighborhood(self.on_raster, self.row_standardize), *testing, *outputs]

    def execute(self, run: Run, outputs: Destinations) -> Findings:
        from ...algorithms.indicators.local_analysis import analyse_locally
        from ..readers.inputs import network_of, read_input
        from ..writers.maps import LocalWriter

        significance, found = groups.significance(run), read_input(run)
        network, writer = network_of(run, found.data), LocalWriter(outputs, found)
        progress = run.progress(35, 95 if self.on_raster else 60)
        result = analyse_locally(self.indicator(run, network), significance, progress, writer.receive)
        writer.finish(result, run.progress(60, 95))
        run.publish(SIGNIFICANT=result.significant, N=network.data.n, LINKS=result.links, ISLANDS=result.islands)
        # Last, so that matplotlib loads while the output's spatial index is built.
        from ...ui.reports.local_reports import local_findings

        return local_findings(result, self.references, writer.preview)
