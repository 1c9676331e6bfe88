import pytest

from symterp.api.fitting import fit, regress
from tests.methods.fitting.reference import LINEAR, NONLINEAR, read, rounds_to


@pytest.mark.parametrize("name", LINEAR)
def test_linear_sets_have_all_15_certified_digits(name):
    data, options = read("linear", name), LINEAR[name]
    r = regress(data.x, data.y) if options is None else fit(data.x, data.y, **options)
    rows = zip(r.coefficients, data.parameters.values(), strict=True)
    for j, (coefficient, (value, deviation)) in enumerate(rows):
        assert rounds_to(coefficient, value, 15)
        assert rounds_to(r[f"se{j}"], deviation, 15)
    assert rounds_to(r["s"], data.figure("Standard Deviation"), 15)
    assert rounds_to(r["R2"], data.figure("R-Squared"), 15)


@pytest.mark.parametrize("start", [0, 1])
@pytest.mark.parametrize("name", NONLINEAR)
def test_nonlinear_sets_have_all_11_certified_digits_from_both_starts(name, start):
    data = read("nonlinear", name)
    r = fit(data.x, data.y, model=NONLINEAR[name], start=data.start(start))
    assert list(r.coefficients) == list(data.parameters)
    for j, (parameter, (*_, value, deviation)) in enumerate(data.parameters.items()):
        assert rounds_to(r.coefficients[parameter], value, 11)
        assert rounds_to(r[f"se{j}"], deviation, 11)
    assert rounds_to(r["RSS"], data.figure("Residual Sum of Squares"), 11)
    assert rounds_to(r["s"], data.figure("Residual Standard Deviation"), 11)
