"""The layer of clusters, and the setting that tests their stability."""

from __future__ import annotations

from ...translation import tr
from .outputs import Form, Need, Output
from .settings import flag

CLUSTERS = "CLUSTERS"
STABILITY = flag(
    "STABILITY",
    tr("Check which clusters survive other neighbors"),
    tr(
        "Repeats the test with up to six other reasonable neighborhoods, so it takes longer. The column stability is "
        "the share of the choices that mark a site, or find a cluster."
    ),
    False,
)


def clusters_output(about: str, need: Need = Need.BY_DEFAULT) -> Output:
    """A feature for each cluster, the strongest first."""
    return Output(CLUSTERS, tr("Numbered clusters"), about, Form.SHAPES, need, is_overlay=True)


MARKED_CLUSTERS = clusters_output(
    tr(
        "Significant sites of one class that touch, dissolved and labelled, the strongest first. With cluster, class, "
        "sites, area, mean, names and padj (the smallest), and for counts with a baseline observed, expected and ratio."
    )
)
