"""The layer of clusters."""

from __future__ import annotations

from ...translation import tr
from .outputs import Form, Need, Output

CLUSTERS = "CLUSTERS"


def clusters_output(about: str, need: Need = Need.BY_DEFAULT) -> Output:
    """A feature for each cluster, the strongest first."""
    return Output(CLUSTERS, tr("Numbered clusters"), about, Form.SHAPES, need, is_overlay=True)
