"""Settings for how different each two sites are."""

from __future__ import annotations

from ...algorithms.options import Correlation, Dissimilarity
from ...translation import tr
from .own_distances import DISTANCE_MATRIX
from .settings import Kind, Setting, advanced, choice, flag, for_vectors, only_if, source
from .variables import ID_FIELD

DISSIMILARITY = choice(
    "DISSIMILARITY",
    tr("Dissimilarity"),
    tr(
        "How different two sites are. Bray-Curtis and Hellinger suit species counts; standardised Euclidean suits "
        "mixed units."
    ),
    Dissimilarity,
)
CORRELATION = choice(
    "CORRELATION", tr("Correlation"), tr("Spearman uses ranks, so it needs no straight-line relation."), Correlation
)
MATRIX = source(
    "MATRIX",
    tr("Ready site-by-site matrix"),
    tr(
        "Used instead of the fields: a square or triangular table with ids in its first row and column, or three "
        "columns (id, id, value)."
    ),
    Kind.TABLE,
)
MATRIX_IS_SIMILARITY = flag(
    "MATRIX_IS_SIMILARITY", tr("The matrix holds similarities"), tr("Tick this if larger values mean more alike.")
)


def dissimilarity() -> list[Setting]:
    return [
        *only_if(lambda values: not values.get(MATRIX), tr("a ready matrix is given"), DISSIMILARITY),
        *advanced(CORRELATION),
    ]


def ready_matrix() -> list[Setting]:
    ids = ID_FIELD.worded(about=tr("The layer's field that holds the ids of the distance matrix and the ready matrix."))
    matching = only_if(lambda values: values[MATRIX] or values[DISTANCE_MATRIX], tr("no matrix is given"), ids)
    reading = only_if(lambda values: values[MATRIX], tr("no ready matrix is given"), MATRIX_IS_SIMILARITY)
    return for_vectors(*matching, *advanced(MATRIX, *reading))
