"""Lengths in sentences."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from spatial_autocorrelation.algorithms.lengths import length_text, typeable_length


@pytest.mark.parametrize(
    ("length", "unit", "text"),
    [
        (427_344, "m", "427 km"),
        (3.38092e6, "m", "3,380 km"),
        (1234.5, "m", "1,230 m"),
        (0.6189, "map units", "0.619 map units"),
        (0.025, "km", "25 m"),
        (52_800, "ft", "10 mi"),
    ],
)
def test_a_length_reads_well(length, unit, text):
    assert length_text(length, unit) == text


@given(st.floats(1e-6, 1e8))
def test_a_printed_band_is_never_shorter_and_barely_longer(length):
    assert length * (1 - 1e-11) <= float(typeable_length(length, "m").split()[0]) <= length * 1.001
