"""Past a limit the command refuses, under a cap on memory and on processor time."""

import re
import resource

import pytest

from tests.command import spawn

# Starting Python and sympy counts too. Each of these, if attempted, would pass a cap many times.
SECONDS, BYTES = 8, 1 << 30


def capped():
    resource.setrlimit(resource.RLIMIT_CPU, (SECONDS, SECONDS))
    resource.setrlimit(resource.RLIMIT_DATA, (BYTES, BYTES))


def listed(pattern, count):
    return ",".join(pattern.format(i) for i in range(1, count + 1))


CASES = {
    "tower": ("newton --x 0,1 --y 1,9^9^9^9", "digits"),
    "exponent": ("newton --x 0,1e999999999 --y 1,2", "digits|exponent"),
    "power": ("prove '(x+1)^1000000' x", "power|degree|exponent"),
    "brackets": (f"newton --x 0,1 --f {'(' * 10_000}x{')' * 10_000}", "nest|deep|characters"),
    "points": ("newton many.csv", "100,000 values, and the limit for this method is 2,000"),
    "symbols": (f"lagrange --x {listed('a{}', 40)} --y {listed('{}', 40)}", "40 symbols"),
    "long nodes": (f"newton --x {listed('0.{}23456789012345678', 900)} --f 1", "digits"),
    "cosines": ("newton --nodes chebyshev:199 --f exp(x)", "terms"),
    "nodes": ("spline --nodes equispaced:1000000000 --f x", "1000000000|1,000,000,000"),
    "theorem": ("prove newton-equals-lagrange --count 40", "40"),
    "degree": ("fit --x 0,1,2 --y 1,3,2 --degree 1000000000", "degree"),
    "digits": ("newton --x 0,1 --y 1,pi --digits 1000000000", "digits"),
}


@pytest.mark.parametrize(("line", "message"), CASES.values(), ids=CASES)
def test_too_much_is_refused_with_a_remedy(line, message, tmp_path):
    if "many.csv" in line:
        (tmp_path / "many.csv").write_text("".join(f"{i},{i % 7}.5\n" for i in range(100_000)))
    process = spawn(line, cwd=tmp_path, preexec_fn=capped)
    errors = process.communicate()[1].decode()
    assert process.returncode == 2, errors[-500:]
    assert re.fullmatch(rf"Error: .*({message}).*; .+", errors, re.DOTALL), errors[:500]
    assert len(errors) < 600
