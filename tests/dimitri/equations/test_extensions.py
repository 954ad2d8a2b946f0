"""Trends, finance and technologies by difference, on one sector that is at rest with an output of 100."""

import numpy as np
import openpyxl
import pytest

import dimitri
from dimitri.solving.rerun import Runner
from multisector import InputError
from tests.dimitri.economies import one_sector, random_economy


def run(inputs):
    results = dimitri.solve(dimitri.build(inputs))
    assert results.status == "ok"
    return results


def test_a_trend_lowers_the_levy_in_prices_and_in_the_choice_but_leaves_value_added():
    """Clean costs 0.1 more and emits 1 less, so a levy of 0.15 pays until emissions are down by a third."""
    inputs = one_sector(2, choice="least cost", levy=0.15, V_factor=[[0.7, 0.6]])
    results = run(inputs)
    assert list(results["chosen"].loc["Goods", "Clean"]) == [1, 0]
    annuity = 0.05 / (1 - 1.05**-4)
    assert results["p"].at["Goods", 2001] == pytest.approx(1 + 0.15 * 2 * 0.7 / (0.8 - 0.4 * annuity))
    first = results["indicators"].loc[2001]
    assert list(first[["gdp", "CO2", "revenue"]]) == pytest.approx([80, 140, 21])
    assert first[["consumption", "employment"]].isna().all()


def test_the_price_per_tonne_is_what_one_more_tonne_adds_to_the_revenue():
    inputs = one_sector(1, levy=0.05)
    less, more = (run(i)["indicators"].loc[2001] for i in (inputs, inputs.changed("V[CO2]*=1.01")))
    assert less["CO2 price"] == pytest.approx(50)
    assert 1e6 * (more - less)["revenue"] / (1e3 * (more - less)["CO2"]) == pytest.approx(50)


def test_a_level_factor_is_the_same_as_other_coefficients():
    inputs = random_economy(1, years=4, choice="least cost", levy=0.03)
    trended, scaled = run(inputs.changed("V_factor[CO2]=0.4")), run(inputs.changed("V[CO2]*=0.4"))
    for name in ("x", "p", "v", "chosen", "embodied", "emissions"):
        np.testing.assert_allclose(trended[name][2004], scaled[name][2004])


def test_a_trend_in_emissions_counts_as_efficiency():
    parts = dimitri.decompose(dimitri.build(one_sector(2, V_drift=-0.1)))["decomposition"].loc["CO2"]
    assert list(parts[["demand", "structure", "efficiency"]]) == pytest.approx([0, 0, -38])


def test_a_limit_by_year_and_funds_set_new_capacity():
    """Resources are 30, and a unit of capacity costs 0.4."""
    inputs = one_sector(2, alpha=0.2).changed("alpha_t[Goods,Machines,2002]*=0.5", "funds=0.1")
    results = run(inputs)
    expected = [0.2 * 40 / 0.4, 0.1 * 0.4 * results["x"].at["Goods", 2001] / 0.4]
    assert list(results["c_delta"].iloc[0]) == pytest.approx(expected)
    model = dimitri.build(inputs)
    model.alpha["Goods", "Machines"] = 0.1
    assert dimitri.solve(model)["c_delta"].iloc[0, 0] == pytest.approx(10)


@pytest.mark.parametrize("symbol", ["V_factor", "V_drift", "funds", "alpha_t"])
def test_an_extension_that_was_off_is_built_anew_or_refused(symbol):
    inputs = one_sector(2, alpha=0.2)
    outcome = Runner(inputs).run([f"{symbol}=0.1"])
    assert outcome.summary["emissions[CO2]"] == run(inputs.changed(f"{symbol}=0.1")).summary["emissions[CO2]"]
    assert outcome.summary["emissions[CO2]"] != run(inputs).summary["emissions[CO2]"]
    model = dimitri.build(inputs)
    model.component(symbol).store_values(0.1)
    with pytest.raises(InputError, match="build the model again"):
        dimitri.solve(model)


def test_blank_demand_follows_its_trend_and_a_typed_level_stands():
    inputs = one_sector(3, y=np.nan, y0=70, y_drift=0.1, y_factor=[[1, 2, 1]])
    np.testing.assert_allclose(inputs.changed("y[*,*,2003]=5")["y"].iloc[0], [77, 169.4, 5])
    with pytest.raises(InputError, match="has no value"):
        inputs.changed("y0=none")


def test_the_note_on_capacity_is_about_a_rise_and_not_a_level():
    def notes(**values):
        return [note for note in run(one_sector(6, **values)).notes if "outruns" in note]

    assert not notes(alpha=1 / 3, c0=70, B=0.4 / 0.7)
    assert "first in Goods in 2003" in notes(alpha=0.1)[0]


def with_difference(tmp_path, *rows, like=None):
    """The tiny workbook with a row more on sheet Technologies, and no column more anywhere."""
    inputs = dimitri.load(dimitri.example("tiny"))
    book = openpyxl.load_workbook(path := inputs.to_excel(tmp_path / "book.xlsx"))
    old = inputs["sector_of"][inputs["status"] == "installed"].eq("Industry").idxmax()
    new = ("New", "Industry", "off", 2022, like or old)
    for name, heading, added in (("Technologies", "technology", [new]), ("Differences", "technology", rows)):
        sheet = book[name]
        row = next(cell.row for cell in sheet["A"] if cell.value == heading)
        for values in added:
            while sheet.cell(row, 1).value is not None:
                row += 1
            for column, value in enumerate(values, 1):
                sheet.cell(row, column, value)
    book.save(path)
    return dimitri.load(path), old


def test_a_technology_by_difference_is_switched_on_by_a_change_and_survives_writing(tmp_path):
    rows = (
        ("New", "V", "CO2", "multiply", 0.5),
        ("New", "A", "Services", "add", 0.01),
        ("New", "B_M", "*", "set", 0.2),
    )
    inputs, old = with_difference(tmp_path, *rows)
    assert not inputs.notes
    np.testing.assert_allclose(run(inputs)["x"], dimitri.run(dimitri.example("tiny"))["x"])
    on = dimitri.load(inputs.changed("status[New]=prescribed").to_excel(tmp_path / "on.xlsx"))
    V, A = on["V"], on["A"]
    assert list(V["New"]) == list(V[old].mask(V.index == "CO2", V[old] / 2))
    assert list(A["New"] - A[old]) == pytest.approx(0.01 * (A.index == "Services"))
    assert list(on["B"]["New"]) == list(on["B"][old])
    assert list(on["B_M"]["New"]) == [0.2]
    assert run(on)["chosen"].at[("Industry", "New"), 2022] == 1
    assert on.changed("V[CO2,New]*=0.5")["V"].at["CO2", "New"] == V.at["CO2", old] / 4
    model = dimitri.build(on)
    model.V["CO2", old] = 3
    dimitri.solve(model)
    assert model.V["CO2", "New"].value == 1.5


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (("Nwe", "V", "CO2", "set", 1), r"Differences!A\d+.*Nwe"),
        (("New", "V", "NOx", "set", 1), r"Differences!C\d+.*NOx"),
        (("New", "A", "*", "add", -1), r"Differences!E\d+.*Keep it at least 0"),
        (("New", "V", "CO2", "set", None), r"Differences!E\d+"),
    ],
)
def test_a_wrong_difference_is_named_with_its_cell(tmp_path, row, message):
    with pytest.raises(InputError, match=message):
        with_difference(tmp_path, row)


def test_a_technology_cannot_be_like_itself(tmp_path):
    with pytest.raises(InputError, match="Name a technology of Industry above it"):
        with_difference(tmp_path, like="New")
