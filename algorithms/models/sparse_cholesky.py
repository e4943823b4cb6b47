"""Factorises diag(d) − ρA for a sparse, symmetric A, and gives the diagonal of its inverse, which scipy cannot.

A thin line of sites cuts the map into two halves with no link between them, and so on down (nested dissection). Each
piece is then eliminated as one dense block. Takahashi's recursion runs back through the blocks for the inverse.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import linalg, sparse

from ...translation import tr
from .. import limits
from ..arrays import Array
from ..linear_algebra import cholesky, product
from ..progress import Progress, silent

LEAF_SITES = 128


@dataclass(frozen=True)
class _Block:
    """``own`` sites are eliminated together. ``border`` has the later sites that they then touch.

    The block's front is a dense matrix over both. ``cells`` says where ``links`` go in it, and ``children`` where each
    earlier block's border does.
    """

    own: slice
    border: Array
    cells: Array
    links: Array
    children: dict[int, Array]


class Dissection:
    """The order of elimination, which serves every matrix with these links."""

    def __init__(self, links: sparse.csr_matrix, points: Array, progress: Progress = silent) -> None:
        pieces: list[tuple[Array, list[int]]] = []
        _cut(np.arange(len(points)), links, points, pieces, progress)
        self.order = np.concatenate([sites for sites, _ in pieces])
        self.blocks: list[_Block] = []
        ordered = links[self.order][:, self.order].tocsr()
        start = 0
        stored = 0
        for sites, children in pieces:
            stop = start + len(sites)
            rows = ordered[start:stop].tocoo()
            touched = np.unique(np.concatenate([rows.col, *(self.blocks[child].border for child in children)]))
            border = touched[touched >= stop]
            ahead = rows.col >= start
            front = np.concatenate([np.arange(start, stop), border])
            cells = rows.row[ahead].astype(np.int64) * len(front) + np.searchsorted(front, rows.col[ahead])
            places = {child: np.searchsorted(front, self.blocks[child].border) for child in children}
            self.blocks.append(_Block(slice(start, stop), border, cells, rows.data[ahead], places))
            start = stop
            stored = stored + len(front) ** 2
        remedy = tr("Use contiguity or fewer neighbors, or a sample of the sites.")
        limits.require_within(stored, limits.FACTOR_CELLS, tr("matrix cells"), remedy)


class SparseFactor:
    """Of diag(``diagonal``) − ``rho`` × links, which must be positive definite."""

    def __init__(self, dissection: Dissection, diagonal: Array, rho: float, progress: Progress = silent) -> None:
        self._order = dissection.order
        self._blocks = dissection.blocks
        self._progress = progress
        self._inverses: list[Array] = []
        self._couplings: list[Array] = []
        self.log_determinant = 0.0
        diagonal = diagonal[self._order]
        leftovers: dict[int, Array] = {}
        for number, block in enumerate(self._blocks):
            progress.check()
            own = block.own.stop - block.own.start
            size = own + len(block.border)
            cells = np.zeros(size * size)
            cells[block.cells] = -rho * block.links
            cells[: own * (size + 1) : size + 1] = diagonal[block.own]
            for child, places in block.children.items():
                cells[(places[:, None] * size + places).ravel()] += leftovers.pop(child).ravel()
            front = cells.reshape(size, size)
            root = cholesky(front[:own, :own])
            self.log_determinant += 2 * float(np.log(root.diagonal()).sum())
            half = linalg.lapack.dtrtri(root.T)[0]
            reduced = product(half.T, front[:own, own:])
            self._inverses.append(product(half, half.T))
            self._couplings.append(product(half, reduced))
            leftovers[number] = front[own:, own:] - product(reduced.T, reduced)

    def solve(self, values: Array) -> Array:
        """The inverse times ``values``, of (n,) or (n, m)."""
        self._progress(0)
        work = values[self._order]
        steps = list(zip(self._blocks, self._inverses, self._couplings))
        for block, _, coupling in steps:
            work[block.border] -= product(coupling.T, work[block.own])
        for block, inverse, coupling in reversed(steps):
            work[block.own] = product(inverse, work[block.own]) - product(coupling, work[block.border])
        return self._in_site_order(work)

    def inverse_diagonal(self) -> Array:
        """(n,), by Takahashi's recursion."""
        diagonal = np.empty(len(self._order))
        borders = {len(self._blocks) - 1: np.zeros((0, 0))}
        for number, block in reversed(list(enumerate(self._blocks))):
            self._progress(0)
            outer = borders.pop(number)
            coupling = self._couplings[number]
            across = -product(coupling, outer)
            diagonal[block.own] = self._inverses[number].diagonal() - np.einsum("ij,ij->i", across, coupling)
            if block.children:
                front = np.block([[self._inverses[number] - product(across, coupling.T), across], [across.T, outer]])
                borders.update({child: front[places][:, places] for child, places in block.children.items()})
        return self._in_site_order(diagonal)

    def _in_site_order(self, values: Array) -> Array:
        result = np.empty_like(values)
        result[self._order] = values
        return result


def _cut(
    sites: Array, links: sparse.csr_matrix, points: Array, pieces: list[tuple[Array, list[int]]], progress: Progress
) -> int:
    """Appends the pieces of these sites, each after those that it divides. Returns the number of the last."""
    progress.check()
    children = []
    if len(sites) > LEAF_SITES:
        along = points[sites, np.argmax(points[sites].std(axis=0))]
        first, second = np.array_split(sites[np.argsort(along, kind="stable")], 2)
        is_second = np.zeros(len(points))
        is_second[second] = 1
        divides = links[first] @ is_second > 0
        divides[-1] = True  # a block needs a site, even between halves that nothing links
        children = [_cut(half, links, points, pieces, progress) for half in (first[~divides], second) if len(half)]
        sites = first[divides]
    pieces.append((sites, children))
    return len(pieces) - 1
