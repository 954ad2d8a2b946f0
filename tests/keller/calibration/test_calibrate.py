"""From a table to Total Accounts: by pencil, on odd tables, and on WIOD."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import keller
from keller.solving.linear.incidence import Answers
from keller.solving.linear.system import LinearSystem
from multisector import InputError, IOTable
from multisector.accounts.iotable import FINAL_CHARGES, FINAL_USES, PRIMARY_INPUTS, VALUE_ADDED_PARTS
from workbooks.recipes.sources import wiod

SECTORS = ["Energy", "Goods"]
FLOWS = ((10, 30), (20, 40))
FINAL = ((20, 0, 0, 0, 40), (80, 30, 30, 0, 0))
HOME, WORLD = "Private households", "Rest of the world"
INCOMES = ["low_paid", "medium_paid", "high_paid", "self_employed", "capital", "transfers"]


def table(flows=FLOWS, final=FINAL, imported=((0, 10), (0, 0)), sectors=SECTORS):
    """Outputs of 100 and 200. Goods pays 6 in taxes on its inputs, and households 25."""
    flows, imported = (pd.DataFrame(block, sectors, sectors) for block in (flows, imported))
    final = pd.DataFrame(final, sectors, FINAL_USES)
    output = flows.sum(axis="columns") + final.sum(axis="columns")
    taxes = np.array([0, 6])
    added = output - flows.sum() - imported.sum() - taxes
    return IOTable(
        output=output,
        flows=flows,
        imported_flows=imported,
        final_uses=final,
        imported_final_uses=final * 0,
        primary_inputs=pd.DataFrame([[0, 0], list(taxes), list(added)], PRIMARY_INPUTS, sectors),
        final_charges=pd.DataFrame([[0] * 5, [25, 0, 0, 0, 0], [0] * 5], FINAL_CHARGES, FINAL_USES),
        unit="coins",
        year=2020,
    )


def with_parts(table, pay, taxes=(0, 0)):
    surplus = table.primary_inputs.loc["value_added"] - np.add(pay, taxes)
    parts = pd.DataFrame([list(pay), list(taxes), list(surplus)], VALUE_ADDED_PARTS, SECTORS)
    return replace(table, value_added_parts=parts)


def matrix(inputs, symbol):
    return pd.DataFrame(inputs.array(symbol)[..., 0], inputs.sets["agents"], inputs.sets["goods"])


def assert_balances_and_solves(inputs):
    e, tax = matrix(inputs, "e"), matrix(inputs, "tax")
    noise = 1e-10 * e.abs().sum().sum()
    np.testing.assert_allclose((e - tax).sum(), 0, atol=noise)
    np.testing.assert_allclose(e.sum(axis="columns"), inputs.array("lump_sum")[:, 0], atol=noise)
    for regime in Answers(LinearSystem(keller.build(inputs))).solution().regimes.values():
        effects = regime.unit["Consumption tax"]
        assert effects.rho > 0
        assert abs(effects.walras) < noise


def test_the_accounts_by_pencil():
    satellite = pd.DataFrame(
        {
            "role": ["services", "energy"],
            "compensation": [60, 12],
            "self_employed": [10, 0],
            "depreciation": [0, 8],
            "excise_households": [0, 0.25],
            "excise_firms": [0, 0.1],
        },
        ["Goods", "Energy"],
    )
    inputs = keller.calibrate(table(), satellite, tax_rates={"profits": 0.25, "low_paid": 0.1})
    e, tax, excise = (matrix(inputs, symbol) for symbol in ("e", "tax", "excise"))
    # Energy sells its 100 and the 10 imported, less the 10 that it uses, and keeps 70 - 12 - 8 for capital.
    assert list(e.loc["Energy", ["Energy", "Competing imports", "Capital services"]]) == [-100, 10, 50]
    assert tax.loc["Energy", "Capital services"] == pytest.approx(10)
    assert (excise.loc["Goods", "Energy"], tax.loc["Goods", "Energy"]) == pytest.approx((4, 6))
    # Households pay 5 in excise, and the other 20 on purchases of 25 + 80.
    assert list(tax.loc[HOME, SECTORS]) == pytest.approx([5 + 20 * 25 / 105, 20 * 80 / 105])
    assert e.loc[HOME, "Low-paid labour"] == pytest.approx(-0.15 * 72 / 1.2 * 0.9)
    # They save investment of 30 less depreciation of 8, and the trade surplus of 30.
    assert list(e.loc[[HOME, WORLD], "Capital goods"]) == pytest.approx([52, -30])
    assert_balances_and_solves(inputs)
    assert not inputs.notes


def test_defaults_are_marked_as_assumptions():
    inputs = keller.calibrate(table())
    assert "assumption: employees cost 55% of value added" in inputs.sources["e"]
    assert "assumption: rates on labour and capital are employers 20%" in inputs.sources["tax"]
    assert "assumption: no source was stated" not in inputs.sources.values()


def test_a_loss_is_a_subsidy_on_output():
    inputs = keller.calibrate(with_parts(table(), pay=(75, 50), taxes=(2, 3)))
    assert list(np.diag(matrix(inputs, "tax").loc[SECTORS, SECTORS])) == pytest.approx([-5, 3])
    assert matrix(inputs, "e").loc["Energy", "Capital services"] == 0
    assert "a negative surplus of 7 coins in Energy" in inputs.notes[0].text
    assert_balances_and_solves(inputs)


ODD = {
    "negative uses, such as falling stocks, of 5 coins": table(final=((25, 0, 0, -5, 40), FINAL[1])),
    "no output in Energy": table(((0, 0), (0, 40)), ((0,) * 5, (80, 30, 30, 0, 20))),
    "a negative surplus of 10 coins": table(((10, 30), (100, 40))),
    "negative imports of 4 coins": table(imported=((0, 10), (-4, 0))),
    "gaps between output and sales of 0.01": replace(table(), output=pd.Series([100.01, 200], SECTORS)),
}


@pytest.mark.parametrize("note", ODD)
def test_an_odd_table_is_mended_with_a_note(note):
    inputs = keller.calibrate(ODD[note])
    assert any(note in found.text for found in inputs.notes)
    assert note in inputs.about.description
    assert_balances_and_solves(inputs)


@pytest.mark.parametrize(
    "unusual",
    [
        table(final=((55, 0, 0, 0, 5), FINAL[1])),
        table(final=(FINAL[0], (110, 30, 0, 0, 0)), imported=((0, 45), (0, 0))),
        table(final=(FINAL[0], (110, 0, 30, 0, 0))),
        table(final=((60, 0, 0, 0, 0), FINAL[1]), imported=((0, 0), (0, 0))),
        table(final=(FINAL[0], (10, 120, 10, 0, 0))),
        table(sectors=["Oil; gas", "Households"]),
    ],
    ids=["trade deficit", "dissaving", "no government", "closed", "lump-sum taxes", "awkward names"],
)
def test_an_unusual_economy_solves(unusual):
    roles = pd.DataFrame({"role": ["energy", "industry"]}, unusual.sectors)
    assert_balances_and_solves(keller.calibrate(unusual, roles))


def test_groups_add_up_to_the_one_household_and_follow_engels_law():
    satellite = pd.DataFrame({"eta": [0.5, 1.5]}, SECTORS)
    groups = pd.DataFrame(dict.fromkeys(INCOMES, (1, 3)) | {"affluence": (1, 4)}, ["Poor", "Rich"])
    whole = matrix(keller.calibrate(table(), satellite), "e")
    inputs = keller.calibrate(table(), satellite, households=groups, marginal_rates={"high_paid": 0.5})
    e = matrix(inputs, "e")
    np.testing.assert_allclose(e.loc["Poor"] + e.loc["Rich"], whole.loc[HOME])
    assert e.loc["Rich"].sum() == pytest.approx(3 * e.loc["Poor"].sum())
    goods_for_energy = e["Goods"] / e["Energy"]
    assert goods_for_energy["Rich"] / goods_for_energy["Poor"] == pytest.approx(4)
    assert matrix(inputs, "t_marginal").stack().dropna().to_dict() == {
        (home, "High-paid labour"): 0.5 for home in groups.index
    }
    assert "assumption: the split of households" in inputs.sources["e"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"satellite": pd.DataFrame({"vta": 0.2}, SECTORS)}, 'Did you mean "vat"'),
        ({"satellite": pd.DataFrame({"vat": [19, 0]}, SECTORS)}, "vat for Energy must be a number"),
        ({"satellite": pd.DataFrame({"low_paid": [0.6, 0.1]}, SECTORS)}, "more than 1 in Energy"),
        ({"satellite": pd.DataFrame({"excise_households": 2}, SECTORS)}, "raises 200, but .* only 25"),
        ({"tax_rates": {"profits": 25}}, "profits is 25. Give a share"),
        ({"marginal_rates": {"profits": 0.2}}, "no tax rate is called"),
        ({"households": pd.DataFrame({"capital": [1]}, ["All"])}, "it lacks low_paid"),
        ({"households": pd.DataFrame([[1] * 6, [0] * 6], ["A", "B"], INCOMES)}, "no income is left for B"),
        ({"households": pd.DataFrame([[1] * 6], ["goods"], INCOMES)}, "would name two agents"),
        ({"households": pd.DataFrame([[1] * 7], ["Fund"], [*INCOMES, "saving"])}, "saving cannot be scaled"),
        ({"table": replace(table(), output=pd.Series([120, 200], SECTORS))}, "do not add up .* in Energy"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(InputError, match=message):
        keller.calibrate(**{"table": table(), **arguments})


@pytest.mark.parametrize("country", ["NLD", "SWE", "RUS"])
def test_wiods_56_sectors_need_no_satellite(country, data_folder):
    source = wiod.table(data_folder, country, 2010)
    inputs = keller.calibrate(source)
    assert_balances_and_solves(inputs)
    made = source.output.index[source.output > 0]
    e = matrix(inputs, "e").loc[made]
    own_use = np.diag((source.flows + source.imported_flows).loc[made, made])
    output = own_use - np.diag(e[made]) - e["Competing imports"]
    np.testing.assert_allclose(output, source.output[made], rtol=1e-9, atol=1e-2)
