"""A group in the layer tree for each run, on top of the others, under a name that tells it from them."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from itertools import count
from typing import Any

from qgis.core import QgsLayerTree

from ...tools.describing.differences import differences
from ..record import Record

_RUN = "spatial_autocorrelation/run"
_SUFFIX = "spatial_autocorrelation/suffix"
_RANK = "spatial_autocorrelation/rank"


def run_of(node: Any) -> str:
    """The id of the run that a group was made for. Empty for any other node."""
    return str(node.customProperty(_RUN) or "") if node is not None else ""


def run_groups(parent: Any) -> list[Any]:
    """From the top down, also inside the user's groups."""
    groups = [node for node in parent.children() if QgsLayerTree.isGroup(node)]
    return [found for group in groups for found in ([group] if run_of(group) else []) + run_groups(group)]


def group_of(root: Any, run: str) -> Any:
    """None if the run has no group."""
    return next((group for group in run_groups(root) if run_of(group) == run), None)


def name_suffix(record: Record, earlier: Record | None, is_taken: Callable[[str], bool]) -> str:
    """Such as “ (4 nearest)”: what differs from the earlier run, and a number if that is not enough."""
    words = differences(record.tool, record.settings, earlier.settings if earlier else {})
    numbered = (words if number == 1 else [*words, str(number)] for number in count(1))
    suffixes = (f" ({', '.join(parts)})" if parts else "" for parts in numbered)
    return next(suffix for suffix in suffixes if not is_taken(suffix))


def put_in_group(root: Any, layer: Any, records: Sequence[Record], output: str) -> None:
    """``records`` are those of the run's outputs, in the order in which they are stacked."""
    node = root.findLayer(layer.id())
    if node is None:
        return
    rank = [record.output for record in records].index(output)
    group = group_of(root, records[rank].run)
    if group is None:
        group = _new_group(root, node, records)
    if layer.name() == records[rank].title:  # else the user or the file has named it
        layer.setName(layer.name() + str(group.customProperty(_SUFFIX) or ""))
    node.setCustomProperty(_RANK, rank)
    above = [each for each in group.children() if int(each.customProperty(_RANK, -1)) < rank]
    former = node.parent()
    move(node, group, len(above)).setItemVisibilityCheckedParentRecursive(True)
    if run_of(former) and not former.children():
        former.parent().removeChildNode(former)
    draw_first(root, [each.layer() for each in group.findLayers()])


def put_away_others(root: Any, runs: Collection[str]) -> None:
    """An earlier map has the same colours, and would show around or between the features of a new one."""
    for group in run_groups(root):
        if run_of(group) not in runs:
            group.setItemVisibilityChecked(False)
            group.setExpanded(False)


def move(node: Any, parent: Any, index: int) -> Any:
    """Returns the node in its new place. The copy comes first, or the project would drop the layer."""
    copy = node.clone()
    parent.insertChildNode(index, copy)
    node.parent().removeChildNode(node)
    return copy


def draw_first(root: Any, layers: Sequence[Any]) -> None:
    """For a project whose order of drawing is not that of its tree."""
    if root.hasCustomLayerOrder():
        maps = [layer for layer in layers if layer is not None and layer.isSpatial()]
        root.setCustomLayerOrder([*maps, *(layer for layer in root.customLayerOrder() if layer not in maps)])


def _new_group(root: Any, node: Any, records: Sequence[Record]) -> Any:
    first = records[0]
    titles = {first.heading, *(record.title for record in records)}
    others = _other_results(root, first.run)
    earlier = next((record for _, record in others if {record.title, record.heading} & titles), None)
    lasting = [group for group in run_groups(root) if set(group.findLayerIds()) - {node.layerId()}]
    taken = {name for name, _ in others} | {group.name() for group in lasting}
    suffix = name_suffix(first, earlier, lambda suffix: any(title + suffix in taken for title in titles))
    group = root.insertGroup(0, first.heading + suffix)
    group.setCustomProperty(_RUN, first.run)
    group.setCustomProperty(_SUFFIX, suffix)
    return group


def _other_results(root: Any, run: str) -> list[tuple[str, Record]]:
    """The names and records of other runs' layers, from the top down."""
    layers = [node.layer() for node in root.findLayers() if node.layer() is not None]
    named = [(layer.name(), Record.of(layer)) for layer in layers]
    return [(name, record) for name, record in named if record is not None and record.run != run]
