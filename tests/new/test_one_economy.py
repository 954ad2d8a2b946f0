"""Five models made from one economy tell the same story, in the base year and on the way to 2050."""

from importlib import import_module

import pytest

import multisector
from multisector.accounts.baseline import baseline
from tests.multisector.editing import MODELS

COUNTRIES = [
    "NZL",
    *(pytest.param(code, marks=pytest.mark.real_tables) for code in ("POL", "IND", "JPN", "BRA")),
]
UNTIL = 2050

pytestmark = pytest.mark.filterwarnings("ignore::multisector.InputWarning")


def indicators(name, inputs):
    package = import_module(name)
    results = package.solve(package.build(inputs))
    assert results.status == "ok"
    return results["indicators"]


@pytest.mark.parametrize("country", COUNTRIES)
@pytest.mark.parametrize("name", MODELS)
def test_from_the_command_to_2050(name, country, tmp_path):
    economy = multisector.economy(country=country, groups="coarse" if country == "NZL" else None)
    file, book = economy.to_excel(tmp_path / "economy.xlsx"), tmp_path / "book.xlsx"
    assert import_module(f"{name}.cli").main(["new", str(file), "--until", str(UNTIL), "-o", str(book)]) == 0
    inputs = import_module(name).load(book)
    found = indicators(name, inputs)

    table, first = economy.table, found.iloc[0]
    bought = (table.final_uses + table.imported_final_uses)[["households", "government"]]
    assert found.index[0] == 2022
    assert first["gdp"] == pytest.approx(
        (table.output - table.flows.sum() - table.imported_inputs).sum(), rel=0.005
    )
    assert first["consumption"] == pytest.approx(bought.sum(axis=None), rel=0.005)
    assert first["employment"] == pytest.approx(economy.summary["employment"], rel=1e-6)
    if name not in ("bergman_por", "keller"):
        assert first["CO2"] == pytest.approx(economy.summary["CO2"], rel=1e-6)
    if name == "keller":
        return

    last = (indicators(name, inputs.scenario(str(UNTIL))) if name == "bergman_por" else found).loc[UNTIL]
    expected, years = baseline(economy, UNTIL).index[UNTIL], UNTIL - 2022
    growth = (last / first) ** (1 / years)
    # Within a quarter of a point of the baseline, any two models are within half a point of each other.
    assert growth["gdp"] == pytest.approx(expected["gdp"] ** (1 / years), abs=0.0025)
    assert growth["employment"] == pytest.approx(expected["labour"] ** (1 / years), abs=0.0025)
