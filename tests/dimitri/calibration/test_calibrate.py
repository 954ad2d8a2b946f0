"""`dimitri.calibrate` on a made-up table in round numbers, and on WIOD's."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import dimitri
from dimitri.solving.solve import simulate
from multisector import InputError
from multisector.accounts.iotable import FINAL_CHARGES, FINAL_USES, PRIMARY_INPUTS, VALUE_ADDED_PARTS, IOTable
from multisector.modelling import array
from workbooks.recipes.history import series
from workbooks.recipes.sources import klems, wiod

SECTORS = ["Mill", "Builders", "State"]
LATER_INPUTS = {"y", "A", "V", "x_observed", "z_observed"}


def block(rows, index=SECTORS, columns=SECTORS):
    return pd.DataFrame(rows, list(index), list(columns))


@pytest.fixture
def table():
    """The surplus is 80, 25 and 0. Investment is 30 from Mill, 60 from Builders and 12 from abroad."""
    return IOTable(
        output=pd.Series([400, 100, 150], SECTORS),
        flows=block([[80, 10, 20], [20, 0, 5], [10, 0, 0]]),
        imported_flows=block([[60, 5, 10], [0, 0, 0], [0, 0, 0]]),
        final_uses=block([[145, 5, 30, -10, 120], [5, 0, 60, 0, 10], [10, 130, 0, 0, 0]], columns=FINAL_USES),
        imported_final_uses=block([[24, 0, 12, 0, 0], [0] * 5, [0] * 5], columns=FINAL_USES),
        primary_inputs=block([[5, 0, 0], [5, 0, 0], [220, 85, 115]], PRIMARY_INPUTS),
        final_charges=block([[0] * 5] * 3, FINAL_CHARGES, FINAL_USES),
        value_added_parts=block([[140, 60, 115], [0, 0, 0], [80, 25, 0]], VALUE_ADDED_PARTS),
        unit="million EUR",
        year=2000,
    )


@pytest.fixture
def satellite():
    columns = {
        "supplies": ["machines", "buildings", "machines"],
        "buildings": [2, 1, 3],
        "machines": [4, 1, 1],
        "energy": [40, 5, 3],
        "output_growth": 0,
    }
    return pd.DataFrame(columns, SECTORS)


def simulated(inputs, symbol):
    model = dimitri.build(inputs)
    simulate(model)
    return array(model.component(symbol))


def test_the_rule_against_a_pencil(table, satellite):
    """Mill buys 20 of buildings and 20 + 8 of machines, and replaces 340/40 and 340/12 of its capacity."""
    inputs = dimitri.calibrate(table, satellite)
    assert inputs["c0"].loc["Mill"].tolist() == pytest.approx([340, 340, 340 / 0.85])
    assert inputs["alpha"].loc["Mill"].tolist() == pytest.approx([0.25, 0.25, 1])
    assert inputs["B"].loc[("buildings", "Builders"), "Mill 2000"] == pytest.approx(20 / 8.5)
    assert inputs["B"].loc[("machines", "Mill"), "Mill 2000"] == pytest.approx(20 * 12 / 340)
    assert inputs["B_M"].loc["machines", "Mill 2000"] == pytest.approx(8 * 12 / 340)
    assert inputs["V"]["Mill 2000"][["Imports", "Wages", "Taxes", "Energy"]].tolist() == pytest.approx(
        [65 / 400, 0.35, 5 / 400, 0.1]
    )


def test_a_sector_without_a_surplus_spends_all_its_funds(table, satellite):
    inputs = dimitri.calibrate(table, satellite)
    assert inputs["alpha"].loc["State"].tolist() == pytest.approx([6 / 7, 1 / 7, 1])
    assert list(inputs["funds"] > 0) == [False, False, True]
    assert inputs["c0"].loc["State"].tolist() == pytest.approx([0.85 * 150, 0.85 * 150, 150])


def test_a_table_alone_grows_steadily_on_assumptions(table):
    inputs = dimitri.calibrate(replace(table, value_added_parts=None), horizon=15)
    assert simulated(inputs, "x") == pytest.approx(np.outer([400, 100, 150], 1.02 ** np.arange(1, 16)))
    for symbol in ("y", "g", "V", "B", "B_M", "alpha", "c0", "dep", "kappa"):
        assert "assumption:" in inputs.sources[symbol], symbol
    assert "per cent" in inputs["row_unit"]["Energy"]


def test_a_negative_flow_is_moved_with_a_note(table):
    flows, uses = table.flows.copy(), table.final_uses.copy()
    flows.loc["State", "Builders"], uses.loc["State", "households"] = -2, 12
    primary = table.primary_inputs.copy()
    primary.loc["product_taxes", "Builders"] = 2
    inputs = dimitri.calibrate(replace(table, flows=flows, final_uses=uses, primary_inputs=primary))
    assert any("negative deliveries between sectors come to -2" in note.text for note in inputs.notes)
    assert inputs["y"].loc[("Stocks", "State"), 2001] == pytest.approx(-2 * 1.02)


def following(table, satellite, factors):
    return [
        (replace(table.convert(factor, table.unit), year=year), satellite)
        for year, factor in enumerate(factors, table.year + 1)
    ]


def test_a_series_gives_demand_observations_and_the_last_technology(table, satellite):
    inputs = dimitri.calibrate(table, satellite, later=following(table, satellite, [1.5, 2]))
    assert inputs["y"].loc[("Exports", "Mill")].to_dict() == {2001: 180, 2002: 240}
    assert inputs["x_observed"].loc["Mill"].tolist() == [600, 800]
    assert inputs["z_observed"].loc["Builders"].tolist() == [90, 120]
    assert inputs["V"].loc["Energy", ["Mill 2000", "Mill 2002"]].tolist() == [0.1, 0.05]
    assert (inputs["status"]["Mill 2002"], inputs["first_year"]["Mill 2002"]) == ("prescribed", 2001)


def test_a_year_in_between_gives_only_demand_and_observations(table, satellite):
    calm = following(table, satellite, [1, 2])
    uses = table.final_uses.assign(investment=table.final_uses["investment"] + 50)
    primary = table.primary_inputs + block([[50] * 3, [0] * 3, [0] * 3], PRIMARY_INPUTS)
    other = replace(table, output=table.output + 50, final_uses=uses, primary_inputs=primary)
    shaken = [*following(other, satellite.assign(energy=9, machines=1), [3]), calm[1]]
    one, two = (dimitri.calibrate(table, satellite, later=later).values for later in (calm, shaken))
    moved = {s for s in one if not pd.Series(one[s].ravel()).equals(pd.Series(two[s].ravel()))}
    assert moved == {"y", "x_observed", "z_observed", "energy_observed"}


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (lambda t, s: {"horizon": 0}, "whole number of years"),
        (lambda t, s: {"horizon": 3, "later": following(t, s, [1])}, "Leave the horizon out"),
        (lambda t, s: {"later": following(t, s, [1, 1])[1:]}, "where that of 2001 is due"),
        (lambda t, s: {"later": following(t.convert(1, "USD"), s, [1])}, "Convert it to million EUR"),
        (lambda t, s: {"later": following(t, None, [1])}, "physical rows: energy"),
        (lambda t, s: {"satellite": s.assign(energy=[1, -1, 1])}, "energy for Builders must be a number"),
        (lambda t, s: {"satellite": s.assign(supplies="sheds")}, "is not one of buildings"),
        (lambda t, s: {"satellite": s.drop("State")}, "lacks State"),
        (lambda t, s: {"table": replace(t, output=t.output * 2)}, "Balance the table first"),
    ],
)
def test_bad_input_is_named(table, satellite, fault, message):
    with pytest.raises(InputError, match=message):
        dimitri.calibrate(**{"table": table, "satellite": satellite} | fault(table, satellite))


@pytest.mark.parametrize("country", ["NLD", "RUS"])
def test_wiods_56_industries_solve_as_they_stand(data_folder, country):
    table = wiod.table(data_folder, country, 2010)
    output = simulated(dimitri.calibrate(table, horizon=3), "x")
    assert output == pytest.approx(np.outer(table.output, 1.02 ** np.arange(1, 4)), abs=1e-6)


def test_data_after_2004_reach_only_demand_the_last_technology_and_the_observations(data_folder, monkeypatch):
    """Every figure of 2005 and later is disturbed where the statistics are read."""
    rng = np.random.default_rng(4)
    calm = series.back_test_inputs(data_folder, "Sweden", 2006)
    read_series, read_table = klems._sheet, wiod.national_table

    def disturbed_sheet(path, name):
        sheet = read_series(path, name).copy()
        late = [c for c in sheet if c[-4:].isdigit() and int(c[-4:]) > 2004]
        sheet[late] *= rng.uniform(0.97, 1.03, sheet[late].shape)
        return sheet

    def disturbed_table(folder, country, year, currency):
        table = read_table(folder, country, year, currency)
        if year <= 2004:
            return table
        more = table.final_uses.mul(rng.uniform(0, 0.5, 56), axis="index")
        output = table.output + more.sum(axis="columns")
        return replace(table, final_uses=table.final_uses + more, output=output)

    monkeypatch.setattr(klems, "_sheet", disturbed_sheet)
    monkeypatch.setattr(wiod, "national_table", disturbed_table)
    shaken = series.back_test_inputs(data_folder, "Sweden", 2006)

    def moved(symbol, part=slice(None)):
        return not pd.Series(calm.array(symbol)[..., part].ravel()).equals(
            pd.Series(shaken.array(symbol)[..., part].ravel())
        )

    arrays = [symbol for symbol, values in calm.values.items() if values.ndim]
    assert {symbol for symbol in arrays if moved(symbol)} == LATER_INPUTS
    assert all(calm[symbol] == shaken[symbol] for symbol in calm.values.keys() - arrays)
    assert not any(moved(symbol, slice(28)) for symbol in ("A", "V"))  # the installed technologies
