"""A comparison against another scenario than the base. Single runs give the expected values."""

import json

import pytest

import dimitri
import multisector
from dimitri.cli import main
from multisector import InputError
from multisector.studies.reference import mixed_with_a_switch, under
from tests.multisector.editing import tiny

pytestmark = pytest.mark.filterwarnings("ignore::multisector.InputWarning")


@pytest.fixture(scope="module")
def inputs():
    richer = tiny("dimitri").with_scenario("Richer", "y*=1.2", builds_on="Least cost")
    return richer.with_scenario("Rising", "levy[CO2]=path(2022:0.05,2024:0.15)", builds_on="Richer")


def test_everything_follows_the_reference(inputs, tmp_path):
    results = multisector.compare(inputs.changed("y*=1.1"), ["Rising", "base"], reference="richer")
    old, new, base = (
        dimitri.solve(dimitri.build(inputs.scenario(name, "y*=1.1"))) for name in ("Richer", "Rising", None)
    )
    assert list(results.scenarios) == ["Richer", "Rising", "base"]
    assert results.to_dict()["reference"] == results.provenance()["Reference"] == "Richer"
    for name, run in (("Rising", new), ("base", base)):
        ratio = run.summary["value_added"] / old.summary["value_added"]
        assert results["percent"].loc["value_added", name] == pytest.approx(100 * (ratio - 1))
        gaps = results["x_difference"].xs(name, level="scenario")
        assert gaps.to_numpy() == pytest.approx((run["x"] - old["x"]).to_numpy(), abs=1e-6)
    assert all(chart.data.columns[0] == "Richer" for chart in results.charts if "Richer" in chart.data)
    row = results["changes"].loc["Rising"].iloc[-1]
    assert row[["years", "old", "new"]].tolist() == ["2022-2025", "0", "0.05 to 0.15"]
    assert results["changes"].loc["(every run)", "change"] == "y*=1.1"
    titles = [f"{entry.title} {entry.unit}" for entry in results.table_entries.values()]
    assert 'Difference from "Richer" ' in titles
    assert not any("from the base " in title or "base's" in title for title in titles if "year" not in title)


@pytest.mark.parametrize(
    ("run", "reference", "words"),
    [
        ("Carbon levy", "", '--reference "Least cost"'),
        ("Rising", "", '--reference "Least cost"'),
        ("Carbon levy", "Least cost", None),
        ("Least cost", "", None),
        ("", "Carbon levy", "add a scenario with only the switch"),
    ],
)
def test_a_switch_mixed_with_figures(inputs, run, reference, words):
    found = list(mixed_with_a_switch(under(inputs, run), under(inputs, reference)))
    assert [words in text and "choice is" in text for text in found] == [True] * bool(words)


def test_changes_keep_their_side_of_the_scenario(inputs):
    policy = inputs.changed("y=100").scenario("Rising", "y+=1")
    assert (under(policy, "Richer").array("y") == 121).all()
    assert (under(policy, "").array("y") == 101).all()


def test_one_scenario_and_a_reference_on_the_command_line(tmp_path, capsys):
    words = ["run", str(dimitri.example("tiny")), "-o", str(tmp_path / "out.xlsx"), "--json"]
    assert main([*words, "--scenario", "Carbon levy", "--reference", "base"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert list(printed["scenarios"]) == ["base", "Carbon levy"]
    assert '--reference \\"Least cost\\"' in json.dumps(printed)
    assert main([*words, "--reference", "base"]) == 2
    assert "Add --scenario" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("reference", "words"), [("Richr", 'Did you mean "Richer"'), ("Rising", "nothing to")]
)
def test_a_faulty_reference(inputs, reference, words):
    with pytest.raises(InputError, match=words):
        multisector.compare(inputs, "Rising", reference=reference)
