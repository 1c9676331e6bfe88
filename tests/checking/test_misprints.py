import runpy

import pytest
import sympy

from tests.tools import ROOT

EXAMPLE = runpy.run_path(str(ROOT / "examples" / "misprints.py"))
R, x = sympy.Rational, sympy.Symbol("x")


@pytest.fixture(scope="module")
def reports():
    return [(r.check(printed), r.check(right)) for _, r, printed, right in EXAMPLE["misprints"]()]


def test_each_misprint_is_refuted_and_its_correction_is_exact(reports):
    assert len(reports) == 6
    for printed, right in reports:
        assert {line.status for line in printed.lines} == {"wrong"}
        assert {line.status for line in right.lines} == {"exact"}


def test_the_refutation_gives_the_right_answer(reports):
    three, six, loans, hermite, newton, lagrange = (printed.lines for printed, _ in reports)
    assert three[0].expected == 42894 * x / 50701 + R(9042471, 2535050)
    assert six[0].expected == 233708 * x / 417163 + R(236356429, 125148900)
    assert [47 * line.expected for line in loans] == [1593000, -120, 9500, -267000]
    assert sympy.cancel(hermite[0].expected.subs(x, sympy.Symbol("x1"))) == 1
    assert "At x1 it is 3, where it should be 1." in hermite[0].message
    assert "extra factor" in newton[0].message
    assert [line.expected for line in lagrange] == [1, 0]


def test_the_example_prints_each_verdict(capsys):
    EXAMPLE["main"]()
    assert capsys.readouterr().out.count(" is wrong.\n") == 10
