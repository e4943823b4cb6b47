"""Products and factors of large matrices, through scipy's BLAS where numpy has none.

QGIS for Windows has shipped such a numpy (QGIS issue 67100), whose own loops are some twenty times slower. Small or
stacked matrices gain nothing here, and can use numpy directly.
"""

from __future__ import annotations

import ctypes
from functools import cache
from typing import Any

import numpy as np
from scipy import linalg

from .arrays import Array

_LEAST_MULTIPLICATIONS = 30_000  # with fewer, the call takes longer than numpy's loop
_GEMM = {np.dtype(float): ("dgemm", ctypes.c_double), np.dtype(np.float32): ("sgemm", ctypes.c_float)}
_GEMM_SIGNATURE = b"void (char *, char *, int *, int *, int *, "
_GEMM_ARGUMENTS = 13


@cache
def numpy_has_blas() -> bool:
    try:
        built_with = np.show_config(mode="dicts")["Build Dependencies"]["blas"]
    except (KeyError, TypeError):  # numpy before 1.26 does not say, and its packages all had one
        return True
    return bool(built_with.get("found")) and built_with.get("name") != "none"


def product(left: Array, right: Array) -> Array:
    """``left @ right``."""
    if numpy_has_blas() or left.ndim != 2 or right.ndim != 2 or left.size * right.shape[1] < _LEAST_MULTIPLICATIONS:
        return left @ right
    kind = np.result_type(left, right)
    if kind not in _GEMM or left.shape[1] != len(right) or _gemm(_GEMM[kind][0]) is None:
        return left @ right
    return _by_gemm(left.astype(kind, copy=False), right.astype(kind, copy=False))


def cholesky(matrix: Array) -> Array:
    """The lower factor L of an (n, n) matrix LL′."""
    if numpy_has_blas():
        return np.linalg.cholesky(matrix)
    return linalg.cholesky(matrix, lower=True, check_finite=False)


def inverted(matrix: Array) -> Array:
    """The inverse of an (n, n) matrix."""
    return np.linalg.inv(matrix) if numpy_has_blas() else linalg.inv(matrix, check_finite=False)


def eigenvalues_of(matrix: Array) -> Array:
    """Of any (n, n) matrix, in no order. They are complex only if they must be."""
    if numpy_has_blas():
        return np.linalg.eigvals(matrix)
    values = linalg.eigvals(matrix, check_finite=False)
    return values if values.imag.any() else values.real


def symmetric_eigen(matrix: Array) -> tuple[Array, Array]:
    """Of an (n, n) matrix: the rising eigenvalues, (n,), and a column for each, (n, n).

    Where many eigenvalues are equal, the usual method now and then fails to converge, and a slower one takes over.
    """
    try:
        values, vectors = np.linalg.eigh(matrix) if numpy_has_blas() else linalg.eigh(matrix, driver="evd")
    except np.linalg.LinAlgError:
        values, vectors = linalg.eigh(matrix, driver="ev")
    return values, vectors


def _by_gemm(left: Array, right: Array) -> Array:
    """BLAS reads by columns, so to it an array in rows is its own transpose. It is asked for (AB)′ = B′A′."""
    name, scalar = _GEMM[left.dtype]
    result = np.empty((len(left), right.shape[1]), left.dtype)
    first, turn_first = _in_rows(right)
    second, turn_second = _in_rows(left)
    sizes = [_by_reference(ctypes.c_int, size) for size in (right.shape[1], len(left), len(right))]
    operands = [*_operand(first), *_operand(second)]
    one = _by_reference(scalar, 1)
    zero = _by_reference(scalar, 0)
    _gemm(name)(turn_first, turn_second, *sizes, one, *operands, zero, *_operand(result))
    return result


def _in_rows(matrix: Array) -> tuple[Array, bytes]:
    """The matrix or its transpose, whichever lies in rows without a copy, and BLAS's letter for which it is."""
    if matrix.flags.f_contiguous and not matrix.flags.c_contiguous:
        return matrix.T, b"T"
    return np.ascontiguousarray(matrix), b"N"


def _operand(matrix: Array) -> tuple[int, Any]:
    """Its address, and the length of its rows."""
    return matrix.ctypes.data, _by_reference(ctypes.c_int, matrix.shape[1])


def _by_reference(kind: Any, value: int) -> Any:
    return ctypes.byref(kind(value))


@cache
def _gemm(name: str) -> Any:
    """scipy's function for Cython, or None if it takes other arguments than we know.

    Its wrapper for Python would hold the interpreter's lock, and so stop our other threads and QGIS's window.
    """
    from scipy.linalg import cython_blas

    capsule = cython_blas.__pyx_capi__[name]
    name_of = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)(("PyCapsule_GetName", ctypes.pythonapi))
    address_type = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    address_of = address_type(("PyCapsule_GetPointer", ctypes.pythonapi))
    signature = name_of(capsule)
    if not signature.startswith(_GEMM_SIGNATURE):
        return None
    return ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * _GEMM_ARGUMENTS)(address_of(capsule, signature))
