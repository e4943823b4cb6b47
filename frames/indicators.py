"""Neighbors, and the global and local indicators."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from ..algorithms.indicators import global_indicators, rates
from ..algorithms.indicators.global_indicators import GlobalResult
from ..algorithms.indicators.join_counts import join_counts
from ..algorithms.indicators.local_analysis import analyse_locally
from ..algorithms.indicators.local_indicators import GetisOrd, LocalGeary, LocalIndicator, LocalMoran
from ..algorithms.indicators.multispati import multispati as find_components
from ..algorithms.neighbors.build import build_weights
from ..algorithms.neighbors.graph import summarize_graph
from ..algorithms.neighbors.weights import Weights
from ..algorithms.options import Correction, RateMethod, Significance, Similarity
from .call import Call, names_of
from .results import Result, table_of, warn, with_columns


def weights(layer: Any, **keywords: Any) -> Result:
    """``table`` has a row for each directed link. Ids are the index's labels, or those in ``id_field``."""
    call = Call(layer, keywords)
    rule = call.neighbor_rule()
    graph = summarize_graph(build_weights(call.sample([], least=3), rule), call.id_field)
    warn(graph.weights.data.warnings, graph.weights.warnings, graph.warnings)
    ids = (layer[call.id_field] if call.id_field else layer.index).to_numpy()
    return Result(graph, table_of(graph.columns(ids)))


def moran(layer: Any, field: str, **keywords: Any) -> Result:
    """Moran's I, with ``statistic``, ``expected``, ``variance``, ``z_score``, ``p_value`` and ``p_permutation``."""
    return _global(Call(layer, keywords), [field], global_indicators.moran)


def geary(layer: Any, field: str, **keywords: Any) -> Result:
    """Geary's c, with the attributes of ``moran``."""
    return _global(Call(layer, keywords), [field], global_indicators.geary)


def generalg(layer: Any, field: str, **keywords: Any) -> Result:
    """Getis and Ord's General G, with the attributes of ``moran``."""
    return _global(Call(layer, keywords), [field], global_indicators.general_g, row_standardize=False)


def gamma(layer: Any, field: str, **keywords: Any) -> Result:
    """The Gamma index for a ``similarity``, with the attributes of ``moran``."""
    call = Call(layer, keywords)
    similarity = call.choice("similarity", Similarity)
    return _global(
        call, [field], lambda network, test: global_indicators.gamma(network, similarity, test), row_standardize=False
    )


def bivariatemoran(layer: Any, field: str, field2: str, **keywords: Any) -> Result:
    """``field`` against ``field2`` at the neighbors, with the attributes of ``moran``."""
    return _global(Call(layer, keywords), [field, field2], global_indicators.bivariate_moran)


def ratemoran(layer: Any, field: str, population: str, **keywords: Any) -> Result:
    """Moran's I for cases over a population, by a ``method``, with the attributes of ``moran``."""
    call = Call(layer, keywords)
    method, significance = call.choice("method", RateMethod), call.significance()
    network = _rate_weights(call, field, population)
    result = rates.rate_moran(network, method, significance)
    warn(network.data.warnings, network.warnings, result.warnings)
    return Result(result)


def joincounts(layer: Any, field: str, **keywords: Any) -> Result:
    """Join counts of a categorical column, in ``table``."""
    call = Call(layer, keywords)
    significance, network = call.significance(Correction.HOLM), call.weights([field], False, categorical=True)
    result = join_counts(network, significance)
    warn(network.data.warnings, network.warnings, result.warnings)
    return Result(result, table_of(result.columns()))


def multispati(
    layer: Any, fields: Sequence[str], axes: int = 2, negative_axes: int = 0, scale: bool = True, **keywords: Any
) -> Result:
    """Spatial components: the scores in ``layer``, and ``eigenvalues`` and ``loadings``."""
    call = Call(layer, keywords)
    significance, network = call.significance(), call.weights(names_of(fields))
    result = find_components(network, axes, negative_axes, scale, significance)
    warn(network.data.warnings, network.warnings, result.warnings)
    return Result(result, layer=with_columns(layer, result.columns()))


def lisa(layer: Any, field: str, population: str | None = None, **keywords: Any) -> Any:
    """A copy of the layer with ``lisa_i``, ``lisa_z``, ``lisa_p``, ``lisa_padj`` and ``lisa_class``."""
    call = Call(layer, keywords)
    significance = call.significance(Correction.FDR)
    network = rates.standardized_rates(_rate_weights(call, field, population)) if population else call.weights([field])
    return _local(layer, LocalMoran(network), significance)


def bivariatelisa(layer: Any, field: str, field2: str, **keywords: Any) -> Any:
    """As ``lisa``, for ``field`` against ``field2`` at the neighbors."""
    call = Call(layer, keywords)
    significance = call.significance(Correction.FDR)
    return _local(layer, LocalMoran(call.weights([field, field2])), significance)


def hotspots(layer: Any, field: str, include_self: bool = True, **keywords: Any) -> Any:
    """A copy of the layer with ``gi_z``, ``gi_p``, ``gi_padj`` and ``gi_bin``."""
    call = Call(layer, keywords)
    significance = call.significance(Correction.FDR)
    return _local(layer, GetisOrd(call.weights([field], row_standardize=False), include_self), significance)


def localgeary(layer: Any, fields: str | Sequence[str], **keywords: Any) -> Any:
    """A copy of the layer with ``geary_c``, ``geary_p``, ``geary_padj`` and ``geary_cls``."""
    call = Call(layer, keywords)
    significance = call.significance(Correction.FDR)
    return _local(layer, LocalGeary(call.weights(names_of(fields))), significance)


def _global(
    call: Call,
    fields: list[str],
    statistic: Callable[[Weights, Significance], GlobalResult],
    row_standardize: bool = True,
) -> Result:
    significance, network = call.significance(), call.weights(fields, row_standardize)
    result = statistic(network, significance)
    warn(network.data.warnings, network.warnings, result.warnings)
    return Result(result)


def _local(layer: Any, indicator: LocalIndicator, significance: Significance) -> Any:
    result = analyse_locally(indicator, significance)
    warn(indicator.network.data.warnings, indicator.network.warnings, result.warnings)
    return with_columns(layer, result.columns())


def _rate_weights(call: Call, cases: str, population: str) -> Weights:
    rule = call.neighbor_rule()
    return build_weights(rates.populated(call.sample([cases, population])), rule)
