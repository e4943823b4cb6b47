"""Redundancy analysis: how much of a table's variation some columns explain, and tests of that.

A table is (n, fields). A basis is (n, terms), with orthonormal columns. The one that is ``held`` includes the constant.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Array, slices
from ..inference.permutations import crossed_null, generator, permuted_block
from ..inference.pvalues import permutation_p
from ..linear_algebra import product, symmetric_eigen
from ..options import Alternative
from ..progress import Progress, interruptible

NOTHING_LEFT = 1e-12  # of a sum of squares


def residuals(table: Array, basis: Array) -> Array:
    """Y − BB′Y, for a ``table`` Y of (n, fields) and a ``basis`` B of (n, terms)."""
    return table - product(basis, product(basis.T, table))


def sum_of_squares(table: Array) -> float:
    """Of all the entries."""
    return float(np.einsum("ij,ij->", table, table))


def added_basis(held: Array, columns: Array, progress: Progress) -> Array:
    """What columns of length 1 or less span beyond the basis that is held."""

    def work() -> Array:
        rest = residuals(columns, held)
        gram = product(rest.T, rest)
        if np.allclose(gram, np.eye(len(gram)), rtol=0, atol=1e-12):
            return rest
        squares, axes = symmetric_eigen(gram)
        return product(rest, axes[:, squares > 1e-11] / np.sqrt(squares[squares > 1e-11]))

    return interruptible(work, progress)


def explained_shares(table: Array, basis: Array) -> Array:
    """The R² of each of the basis's columns, (terms,), for a centred table."""
    return (product(basis.T, table) ** 2).sum(axis=1) / sum_of_squares(table)


def adjusted(r_squared: Array | float, terms: Array | int, n: int) -> Array:
    """Ezekiel's 1 − (1 − R²)(n − 1)/(n − 1 − terms), which is 0 on average for unrelated terms."""
    return np.asarray(1 - (1 - r_squared) * (n - 1) / (n - 1 - terms))


def adjusted_share(table: Array, basis: Array) -> float:
    """Of a centred table, for a basis without the constant (Peres-Neto et al. 2006)."""
    return float(adjusted(sum_of_squares(product(basis.T, table)) / sum_of_squares(table), basis.shape[1], len(table)))


def permutation_test(table: Array, held: Array, added: Array, count: int, seed: int, progress: Progress) -> float:
    """The p-value of F for what is added, by permuting the residuals of what is held (Freedman and Lane 1983).

    It takes those residuals as interchangeable between sites. The sum of squares that a basis B explains of residuals E
    is the sum of the entries of BB' times those of EE', so its cost does not grow with the fields or the terms.
    """
    rest = residuals(table, held)
    total = sum_of_squares(rest)
    if not added.shape[1] or total <= NOTHING_LEFT * sum_of_squares(table):
        return 1.0
    bases = [added, held] if held.shape[1] > 1 else [added]  # the constant explains nothing in any order
    gram, *hats = interruptible(lambda: [product(each, each.T) for each in (rest, *bases)], progress)

    def combine(left: Array, right: Array, below: Array) -> Array:
        blocks = permuted_block(gram, left, below.shape)
        blocks *= 2.0 * below + np.eye(len(below), below.shape[1], below.shape[1] - len(below))
        flat = blocks.reshape(len(left), -1)
        permuted = (permuted_block(hat, right, below.shape).reshape(len(right), -1) for hat in hats)
        return np.stack([product(flat, block.T) for block in permuted], -1)

    sums = crossed_null(len(table), combine, count, seed, progress)
    # This share rises with F, and stays finite where the fit is perfect.
    null = sums[:, 0] / np.maximum(total - sums[:, 1:].sum(axis=1), NOTHING_LEFT * total)
    return float(permutation_p(sum_of_squares(added.T @ rest) / total, null, Alternative.POSITIVE))


def sign_test(
    table: Array, held: Array, predictors: Array, waves: Array, count: int, seed: int, progress: Progress
) -> float:
    """The same question of a basis of predictors, against others that are just as autocorrelated but unrelated.

    Those come from giving random signs to its coefficients on ``waves``, a whole basis of spatial eigenvectors (Wagner
    and Dray 2015). The table stays as it is, so what is held may have been chosen for its fit.
    """
    size = predictors.shape[1]
    if not size:
        return 1.0
    fields = table.shape[1]
    terms = waves.T @ predictors
    targets = product(waves.T, np.column_stack([residuals(table, held), held]))
    rng = generator(seed, 1)

    def explained(signs: Array) -> Array:
        overlaps = product((signs[:, None] * terms.T).reshape(-1, len(terms)), targets).reshape(len(signs), size, -1)
        with_table = overlaps[..., :fields]
        with_held = overlaps[..., fields:]
        beyond_held = (1 + 1e-9) * np.eye(size) - with_held @ with_held.transpose(0, 2, 1)
        return (with_table * np.linalg.solve(beyond_held, with_table)).sum(axis=(1, 2))

    null = []
    for part in slices(count, 500_000 // terms.size):
        progress(part.start / count)
        null.append(explained(rng.choice([-1.0, 1.0], (part.stop - part.start, len(terms)))))
    return float(permutation_p(explained(np.ones((1, len(terms))))[0], np.concatenate(null), Alternative.POSITIVE))


def forward_selection(
    table: Array, vectors: Array, alpha: float, count: int, seed: int, progress: Progress
) -> tuple[Array, Array]:
    """The orthonormal, centred vectors that Blanchet et al.'s (2008) rule keeps, in order, and their p-values.

    It stops before one whose p exceeds alpha, or that would take the adjusted R² past that of all the vectors. Call it
    only if those are significant together. The first is then always kept, or a pattern of one wave would often be lost.
    """
    n = len(table)
    gains = explained_shares(table, vectors)
    order = np.argsort(-gains.round(14), kind="stable")
    shares = adjusted(np.cumsum(gains[order]), np.arange(1, len(order) + 1), n)
    too_good = np.flatnonzero(shares > shares[-1] + 1e-12)
    candidates = order[: max(1, too_good[0])] if len(too_good) else order
    rng = generator(seed, 2)
    rest = table
    orders = rng.permuted(np.tile(np.arange(n, dtype=np.int32), (count, 1)), axis=1)
    found: list[float] = []
    for step, vector in enumerate(vectors.T[candidates]):
        progress(step / len(candidates))
        total = sum_of_squares(rest)
        if total <= NOTHING_LEFT * sum_of_squares(table):
            break
        shuffled = (product(vector.take(orders[part]), rest) for part in slices(count, 200_000 // n))
        null = np.concatenate([(each**2).sum(axis=1) for each in shuffled])
        gain = float(((vector @ rest) ** 2).sum())
        # A shuffled vector is not orthogonal to those already kept, so its F has all the degrees of freedom.
        observed_f = _f_ratio(gain, total, n - 2 - step)
        null_f = _f_ratio(null, total, n - 2)
        p = float(permutation_p(observed_f, null_f, Alternative.POSITIVE))
        if step and p > alpha:
            break
        found.append(p)
        rest = residuals(rest, vector[:, None])
    return candidates[: len(found)], np.array(found)


def _f_ratio(explained: Array | float, total: float, degrees_of_freedom: int) -> Array:
    """Of one term. It stays finite where the fit is perfect."""
    return explained * degrees_of_freedom / np.maximum(total - explained, NOTHING_LEFT * total)
