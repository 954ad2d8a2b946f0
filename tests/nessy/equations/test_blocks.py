import numpy as np
import pytest

import nessy
from multisector import InputError, SolveError
from multisector.modelling import array
from multisector.solvers.recursive import solve_by_year
from nessy.equations.build import build
from tests.nessy import oracle
from tests.nessy.economies import (
    A,
    air,
    basic,
    everything,
    linked,
    nature,
)
from tests.nessy.simulating import differences, solved


def test_stop_change_and_go_on():
    m = build(nature())
    solve_by_year(m, m.years, stop_after=2002)
    for t in m.years:
        m.g_I["Region", t] = 0.1
        m.E["Region", "Water", "Industry", t] = 0
    solve_by_year(m, m.years, start_at=2003)
    expected = oracle.simulate(nature().changed("g_I[2003:2005]=0.1", "E[Water,Industry,2003:2005]=0"))
    assert differences(m, expected) == []


def test_a_fuel_cannot_be_added_to_a_built_model_in_silence():
    m = build(air())
    m.g1["Region", "SO2", "Farming"] = 1
    with pytest.raises(InputError, match="build the model again"):
        nessy.solve(m)


def test_a_parameter_of_a_block_that_is_off_cannot_be_changed_in_silence():
    with pytest.raises(TypeError, match="immutable"):
        build(basic()).r_A["Region", "Farming"] = 0.9


def test_an_added_block_reaches_the_balance_and_nature():
    def army(m):
        m.demands["army"] = lambda d, i, t: 0.01 * m.X[d, i, t]
        m.loads["army"] = lambda d, p, t: 2

    before, after = solved(nature(EC=0)), solved(nature(EC=0), {"army": army})
    assert array(after.C) == pytest.approx(array(before.C) - 0.01 * array(before.X))
    assert array(after.R)[0, :, 1] == pytest.approx(array(before.R)[0, :, 1] + [-2, 2])
    assert not hasattr(after, "demands")


def test_a_replaced_block():
    def constant_capital_productivity(m):
        @m.Constraint(m.districts, m.sectors, m.years)
        def output(m, d, i, t):
            return m.X[d, i, t] == 0.6 * m.K[d, i, t]

    m = solved(basic(), {"production": constant_capital_productivity})
    assert array(m.X) == pytest.approx(0.6 * array(m.K)[..., :-1])


def test_a_dropped_block():
    assert differences(solved(air(), {"households": None}), oracle.simulate(air(g1=0))) == []
    with pytest.raises(SolveError, match="K"):
        solved(basic(), {"assets": None})
    with pytest.raises(InputError, match='Did you mean "households"'):
        build(air(), blocks={"housholds": None})
    with pytest.raises(InputError, match="function"):
        build(air(), blocks={"army": 3})


def test_the_only_district_is_left_out_of_changes():
    short, full = air().changed("A[*,Industry]*=1.1"), air().changed("A[Region,*,Industry]*=1.1")
    assert short.array("A")[0, ..., 0] == pytest.approx(np.array(A) * [1, 1.1, 1])
    assert (short.array("A") == full.array("A")).all()
    with pytest.raises(InputError, match="mu for Industry is 5"):
        air().changed("mu[Industry]=5")
    with pytest.raises(InputError, match="North"):
        linked().changed("mu[Industry]=0.1")


def test_the_sheets_of_blocks_that_are_off_are_hidden(tmp_path):
    import openpyxl

    book = openpyxl.load_workbook(air().to_excel(tmp_path / "air.xlsx"), read_only=True)
    hidden = {sheet.title for sheet in book if sheet.sheet_state == "hidden"}
    book.close()
    assert hidden >= {"Restoration", "Restoration inputs", "Trade", "Migration", "RAS", "Technology"}
    assert hidden.isdisjoint({"Nature", "Loads", "Air cleaning", "Households"})


@pytest.mark.parametrize(
    ("symbol", "equation"),
    [
        ("K_base", "production_function"),
        ("es", "production_function"),
        ("years_elapsed", "production_function"),
        ("harm", "nature_stock"),
        ("calendar_year", "source_load"),
        ("I_set", "given_total_investment"),
    ],
)
def test_a_built_in_coefficient_stands_in_its_equation_by_name_and_cannot_be_changed(symbol, equation):
    m = build(everything())
    assert any(f"{symbol}[" in str(row.expr) for row in m.component(equation).values())
    parameter = m.component(symbol)
    with pytest.raises(TypeError, match="immutable"):
        parameter[next(iter(parameter.sparse_keys()))] = 0.123
