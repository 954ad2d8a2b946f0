"""The three scenarios and their attribution."""

import numpy as np
import pytest

import dimitri
from tests.dimitri.economies import one_sector, random_economy

NEW = {
    "years": 2,
    "y": 78,
    "status": ["installed", "prescribed"],
    "A": [[0.2, 0.4]],
    "V": [[0.5, 0.3], [2, 1]],
}
USES = 78 + 0.4 * (1.04**3 * 110 - 100 + 50) / 2
"""Final demand and investment in 2002, after output of 110 in 2001. A quarter of capacity is then new."""


def test_the_parts_match_a_pencil():
    parts = dimitri.decompose(dimitri.build(one_sector(**NEW)))["decomposition"]
    parts = parts[["demand", "structure", "efficiency"]]
    fixed, changed = USES / 0.8, USES / 0.75
    assert parts.loc["output (x)"].tolist() == pytest.approx([fixed - 100, changed - fixed, 0])
    assert parts.loc["CO2"].tolist() == pytest.approx([2 * fixed - 200, 1.75 * (changed - fixed), -fixed / 4])


def test_the_scenarios_are_those_of_the_settings_and_the_parts_sum_to_the_change():
    inputs = random_economy(3)
    results = dimitri.decompose(dimitri.build(inputs))
    for scenario, changes in {
        "changed technology": [],
        "fixed technology": ["structure=fixed"],
        "fixed technology and efficiency": ["structure=fixed", "efficiency=fixed"],
    }.items():
        run = dimitri.solve(dimitri.build(inputs.changed(*changes)))
        paths = results["scenarios"].xs(scenario, level="scenario")
        np.testing.assert_allclose(paths.loc["output (x)"], run["x"], rtol=1e-10)
        for row, table in (("Jobs", "employment"), ("Energy", "energy"), ("CO2", "emissions")):
            np.testing.assert_allclose(paths.loc[row], run[table].loc[row], rtol=1e-10)
    energy = dimitri.solve(dimitri.build(inputs))["energy"].loc["Energy"]
    parts = results["by_sector"].loc["Energy", ["demand", "structure", "efficiency"]]
    np.testing.assert_allclose(parts.sum(axis="columns"), energy[2008] - energy[2000])
    assert (results.checks < 1e-12).all()


def test_a_technology_that_a_levy_brings_in_counts_as_efficiency():
    """Clean costs 0.1 more in wages and saves 0.2 in levies, so it has all capacity by 2005."""
    parts = dimitri.decompose(dimitri.build(one_sector(years=5, choice="least cost", levy=0.2)))
    assert parts["decomposition"].at["CO2", "efficiency"] == pytest.approx(-100)


def test_a_changed_model_is_decomposed_and_left_as_it_was():
    m = dimitri.build(one_sector(**NEW))
    m.investment.deactivate()
    m.z.fix(2)
    parts = dimitri.decompose(m)["decomposition"].loc["output (x)"]
    assert [parts["demand"], parts["structure"]] == pytest.approx([0, 80 / 0.75 - 100])
    assert m.A["Goods", "Clean"].value == 0.4
    assert m.x["Goods", 2002].value == pytest.approx(80 / 0.75)


def test_a_fixed_setting_is_pointed_out():
    results = dimitri.decompose(dimitri.build(one_sector(**NEW, structure="fixed")))
    assert results["decomposition"]["structure"].tolist() == [0, 0]
    assert any("structure is fixed" in note for note in results.notes)
