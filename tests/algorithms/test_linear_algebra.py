"""The way through scipy's BLAS gives what numpy gives."""

import numpy as np
import pytest
from pytest import approx
from spatial_autocorrelation import frames
from spatial_autocorrelation.algorithms import linear_algebra
from support import example

LAYOUTS = {
    "rows": np.ascontiguousarray,
    "columns": np.asfortranarray,
    "strided": lambda matrix: np.repeat(matrix, 2, axis=1)[:, ::2],
    "reversed": lambda matrix: matrix[::-1].copy()[::-1],
}


@pytest.fixture
def without_blas(monkeypatch):
    monkeypatch.setattr(linear_algebra, "numpy_has_blas", lambda: False)


@pytest.mark.parametrize("shape", [(40, 50, 30), (1, 300, 200), (300, 200, 1), (200, 1, 300), (3, 2, 4)])
@pytest.mark.parametrize("kinds", [(float, float), (np.float32, np.float32), (np.float32, float), (int, int)])
def test_a_product_is_numpys_in_every_layout(without_blas, shape, kinds):
    random = np.random.default_rng(0)
    left = random.integers(-9, 9, shape[:2]).astype(kinds[0])
    right = random.integers(-9, 9, shape[1:]).astype(kinds[1])
    for one in LAYOUTS.values():
        for other in LAYOUTS.values():
            found = linear_algebra.product(one(left), other(right))
            assert found.dtype == (left @ right).dtype
            assert np.array_equal(found, left @ right)


def test_scipys_product_is_found():
    assert linear_algebra._gemm("dgemm") is not None


def test_the_factors_are_numpys(without_blas):
    table = np.random.default_rng(1).normal(size=(40, 30))
    matrix = table.T @ table
    assert linear_algebra.cholesky(matrix) == approx(np.linalg.cholesky(matrix))
    assert linear_algebra.inverted(matrix) == approx(np.linalg.inv(matrix))
    assert linear_algebra.symmetric_eigen(matrix)[0] == approx(np.linalg.eigvalsh(matrix))
    assert np.sort(linear_algebra.eigenvalues_of(table[:30])) == approx(np.sort(np.linalg.eigvals(table[:30])))
    with pytest.raises(np.linalg.LinAlgError):
        linear_algebra.cholesky(-matrix)


def test_kriging_is_the_same_either_way(monkeypatch):
    usual = frames.kriging(example("meuse"), "log_zinc")
    monkeypatch.setattr(linear_algebra, "numpy_has_blas", lambda: False)
    assert frames.kriging(example("meuse"), "log_zinc").map_rmse == approx(usual.map_rmse, rel=1e-4)
