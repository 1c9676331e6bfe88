import mpmath
import pytest

from tests.analysis.oracle import DIGITS


@pytest.fixture
def precise():
    with mpmath.workdps(DIGITS):
        yield
