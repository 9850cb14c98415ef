"""How a value and its error are written."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from entworm.statistics.estimate import with_error


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (0.31264, 0.00241, "0.3126(24)"),
        (-0.5953, 0.0142, "-0.595(14)"),
        (0.31264, 0.00997, "0.313(10)"),
        (133.011, 1.23, "133.0(1.2)"),
        (279.78, 24.0, "280(24)"),
        (27978.0, 240.0, "2.798(24)e+04"),
        (2.5e-7, 3.1e-8, "2.50(31)e-07"),
        (-1e-9, 0.0024, "0.0000(24)"),
        (2.5e-4, 3.1e-5, "0.000250(31)"),
        (2.5e-5, 3.1e-6, "2.50(31)e-05"),
        (1.5, np.inf, "1.5(?)"),
        (0.0, 0.0, "0(0)"),
        (1.5, np.nan, "1.5(?)"),
        (np.nan, np.nan, "nan"),
    ],
)
def test_brackets(value, error, text):
    assert with_error(value, error) == text


@settings(derandomize=True, database=None, deadline=None)
@given(st.floats(-1e9, 1e9), st.floats(1e-9, 1e9))
def test_brackets_read_back(value, error):
    digits, bracket, exponent = with_error(value, error).replace(")", "(").split("(")
    unit = 1 if "." in bracket else 10.0 ** -len(digits.partition(".")[2])
    assert float(bracket + exponent) * unit == pytest.approx(error, rel=0.051)
    assert float(digits + exponent) == pytest.approx(value, abs=0.051 * error, rel=1e-15)
