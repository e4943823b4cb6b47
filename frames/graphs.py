"""Neighbors that come as a libpysal graph or weights object, or as a scipy sparse matrix."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from ..algorithms.data.text import listing
from ..algorithms.errors import AnalysisError
from ..translation import tr


def is_graph(given: Any) -> bool:
    return bool(sparse.issparse(given) or hasattr(given, "sparse"))


def links_in_row_order(graph: Any, labels: Any) -> sparse.csr_matrix:
    """``labels`` name the layer's rows. A graph is matched to them by its ids, unless it only counts its rows."""
    matrix = sparse.csr_matrix(graph if sparse.issparse(graph) else graph.sparse, dtype=float)
    if matrix.shape != (len(labels), len(labels)):
        raise AnalysisError(
            tr(
                "The neighbors are for {size:,} features, but the layer has {total:,}. Build them from this layer.",
                size=matrix.shape[0],
                total=len(labels),
            )
        )
    if sparse.issparse(graph):
        return matrix
    ids, labels = pd.Index(graph.unique_ids if hasattr(graph, "unique_ids") else graph.id_order), pd.Index(labels)
    places = ids.get_indexer(labels)
    if labels.is_unique and (places >= 0).all():
        return matrix[places][:, places]
    if ids.equals(pd.Index(np.arange(len(ids)))):
        return matrix
    raise AnalysisError(
        tr(
            "The graph's ids, such as {ids}, do not name the layer's rows. Set the layer's index to them, or give "
            "id_field.",
            ids=listing(list(ids[:3])),
        )
    )
