"""What the manual promises to a user's block: the standard names, the dicts, and the model's components."""

import numpy as np
import pyomo.core as pyo
import pytest

import nessy
from multisector.modelling import array
from tests.nessy import oracle
from tests.nessy.economies import BASE, air, basic, everything, linked, nature
from tests.nessy.simulating import differences, solved

HOLDS = {
    "programme": "given_labour",
    "assets": "fixed_assets",
    "production": "production_function",
    "restoration": "restoration_assets",
    "air_cleaning": "emission_curve",
    "technology": "technical_progress",
    "trade": "district_imports",
    "migration": "net_migration",
    "balance": "output_balance",
    "nature": "nature_flow",
    "welfare": "welfare",
}
SHORT = {"last_year": BASE + 2}


@pytest.mark.parametrize("block", HOLDS)
def test_a_standard_name_drops_its_own_equations_and_no_others(block):
    m = nessy.build(everything(**SHORT), blocks={block: None})
    assert [name for name, component in HOLDS.items() if m.component(component) is None] == [block]


@pytest.mark.parametrize(
    ("economy", "block", "without"),
    [
        (nature, "loads", {"E": 0, "EI": 0, "EC": 0, "EN": 0}),
        (linked, "trade", {"trade": 0}),
        (linked, "migration", {"migration": 0}),
    ],
)
def test_a_dropped_block_takes_its_terms_along(economy, block, without):
    m = solved(economy(**SHORT), {block: None})
    assert differences(m, oracle.simulate(economy(**SHORT, **without))) == []


def test_a_replaced_block_brings_its_own_terms_only():
    def loads(m):
        m.loads["people"] = lambda d, p, t: m.EN[d, p] * m.N[d, t]

    m = solved(nature(**SHORT), {"loads": loads})
    assert differences(m, oracle.simulate(nature(**SHORT, E=0, EI=0, EC=0))) == []


@pytest.mark.parametrize("economy", [nature, air])
def test_shipments_and_inflows_count_as_exports_and_migration_do(economy):
    def border(m):
        m.shipments["aid"] = lambda d, i, t: 3
        m.inflows["drift"] = lambda d, p, t: 2

    inputs = economy(**SHORT)
    same = economy(**SHORT, r_im=inputs.array("r_im") + 2, S_set=inputs.filled("S_set") + 3)
    expected = {symbol: path for symbol, path in oracle.simulate(same).items() if symbol != "S"}
    assert differences(solved(inputs, {"border": border}), expected) == []


def test_factors_multiply_rows_and_columns():
    def thrift(m):
        m.row_factors["thrift"] = lambda matrix, d, i, t: 0.9 if (matrix, i) == ("A", "Farming") else 1
        m.column_factors["thrift"] = lambda matrix, d, j, t: 0.8 if (matrix, j) == ("A", "Industry") else 1

    expected = oracle.simulate(basic(**SHORT).changed("A[Farming]*=0.9", "A[*,Industry]*=0.8"))
    assert differences(solved(basic(**SHORT), {"thrift": thrift}), expected) == []


def test_a_standard_term_can_be_replaced_wrapped_renamed_or_deleted():
    def alter(m):
        m.demands["investment"] = lambda d, i, t: 0.5 * sum(m.D[d, i, j, t] * m.I[d, j, t] for j in m.sectors)
        usual = m.loads["output"]
        m.loads["output"] = lambda d, p, t: 2 * usual(d, p, t)
        m.loads["people"] = m.loads.pop("population")
        m.shipments["barter"] = m.shipments.pop("trade")
        del m.inflows["migration"]

    inputs = linked(**SHORT, fall_D=0, DT=0.3)  # so that technology neither lowers D nor follows it
    expected = oracle.simulate(inputs.changed("D*=0.5", "E*=2", "migration=0"))
    assert differences(solved(inputs, {"alter": alter}), expected) == []


def test_a_balance_of_ones_own_finds_the_other_blocks_terms_in_the_dicts():
    def balance(m):
        @m.Constraint(m.districts, m.sectors, m.years)
        def own_balance(m, d, i, t):
            used = sum(m.A[d, i, j, t] * m.X[d, j, t] + m.D[d, i, j, t] * m.I[d, j, t] for j in m.sectors)
            others = sum(term(d, i, t) for term in (*m.demands.values(), *m.shipments.values()))
            return m.X[d, i, t] == used + others + m.C[d, i, t] + m.S[d, i, t]

    inputs = linked(**SHORT, fall_A=0, fall_D=0)
    assert differences(solved(inputs, {"balance": balance}), oracle.simulate(inputs)) == []


@pytest.mark.parametrize(
    ("equation", "variable", "index", "moved", "slope"),
    [
        ("deliveries", "delivered", ("investment", "Industry"), ("C", "Industry", BASE), -1),
        ("source_load", "load_of", ("output", "Water"), ("R", "Water", BASE + 1), 1),
        ("total_load", "net_load", ("Water",), ("R", "Water", BASE + 1), 1),
    ],
)
def test_a_term_can_be_fixed_in_place_of_its_equation(equation, variable, index, moved, slope):
    m = solved(nature(**SHORT))
    at, watched = ("Region", *index, BASE), m.component(moved[0])["Region", *moved[1:]]
    before, term = watched.value, m.component(variable)[at]
    m.component(equation)[at].deactivate()
    term.fix(term.value + 1)
    nessy.solve(m)
    assert watched.value == pytest.approx(before + slope)


def test_the_derived_coefficients_that_the_manual_names():
    inputs = nature(**SHORT)
    m, C0 = nessy.build(inputs), inputs.array("C0")[0]
    assert [pyo.value(m.harm[p]) for p in m.indicators] == [-1, 1]
    np.testing.assert_allclose(array(m.K_base), inputs.array("K0"))
    assert [pyo.value(m.C0_size["Region", i]) for i in m.sectors] == pytest.approx(abs(C0))
    assert [pyo.value(m.C0_share["Region", i]) for i in m.sectors] == pytest.approx(C0 / C0.sum())
