"""Laws that the shipped CO2 obeys, and the recipe's rules on figures small enough for a pencil."""

import json
from dataclasses import replace

import pandas as pd
import pytest

from multisector.accounts.economy_tables import HOUSEHOLDS, ORIGINS
from multisector.economies import shipped
from workbooks.recipes.economies.co2 import errors, files, fuels, published, rules

CARRIERS = ["H50", "H51"]


@pytest.fixture(scope="module")
def world():
    """By country and industry: kt in all and by origin, and output in million USD."""
    frames = {}
    for code in shipped.countries().index:
        frame, _ = shipped.by_industry(code)
        frames[code] = frame[["CO2", *ORIGINS]].assign(
            output=frame["output"] / shipped.totals(code).loc[2022, "exchange_rate"]
        )
    frame = pd.concat(frames)
    frame[list(ORIGINS)] = frame[list(ORIGINS)].mul(frame["CO2"], axis=0)
    return frame


@pytest.fixture(scope="module")
def kt(world):
    return world["CO2"].unstack()


@pytest.fixture(scope="module")
def national(kt):
    return pd.DataFrame({code: shipped.totals(code).loc[2022] for code in kt.index}).T


@pytest.fixture(scope="module")
def notes(kt):
    return pd.Series({code: shipped.by_industry(code)[1]["CO2"] for code in kt.index})


def of(world, industry):
    return world.xs(industry, level=1)


def test_every_tonne_has_an_origin_and_an_emitter_with_output(world, kt):
    assert kt.shape == (80, 51)
    assert (world[["CO2", *ORIGINS]] >= 0).all(axis=None)
    assert world[list(ORIGINS)].sum(axis=1).to_numpy() == pytest.approx(world["CO2"].to_numpy())
    idle = world[world["output"] == 0]
    assert len(idle) > 20
    assert not idle["CO2"].any()


def test_residents_emit_about_what_the_territory_does_but_for_transport(kt, national, notes):
    on_land = kt.drop(columns=CARRIERS).sum(axis=1) / national["CO2"]
    assert on_land["LUX"] < 0.6  # It sells most of its road fuel to foreigners.
    assert on_land["LTU"] > 1.3  # Its hauliers drive all over Europe.
    assert on_land.drop(["LUX", "LTU"]).between(0.8, 1.2).all()
    assert notes[~on_land.between(0.9, 1.15)].str.contains("across the border").all()
    assert 1.8 < kt.loc["DNK"].sum() / national.loc["DNK", "CO2"] < 2.6


def test_totals_per_head_and_households_shares_are_plausible(kt, national):
    per_head = kt.sum(axis=1) / national["population"]
    assert per_head.between(0.03, 30).all()
    assert per_head["COD"] < 1 < per_head["IND"] < per_head["FRA"] < per_head["DEU"] < per_head["USA"]
    assert (kt[HOUSEHOLDS] / kt.drop(columns=CARRIERS).sum(axis=1)).between(0.02, 0.5).all()


def test_power_follows_the_generation_mix(world):
    power = of(world, "D")
    twh = pd.DataFrame({code: shipped.generation(code).loc[2022] for code in power.index}).T.fillna(0)
    twh = twh.rename(columns=str.lower)
    grams = power["CO2"] / twh.sum(axis=1)
    assert grams.max() < 1100  # A lignite station.
    assert (grams[["NOR", "CHE", "ISL", "SWE", "FRA"]] < 70).all()
    assert (grams[["POL", "ZAF", "IND"]] > 600).all()
    # Heat counts too, so only the lower limits hold everywhere.
    assert (power["from_gas"] >= 250 * twh["gas"])[twh["gas"] > 0.1 * twh.sum(axis=1)].all()
    assert (power["from_coal"] >= 600 * twh["coal"])[twh["coal"] > 0.1 * twh.sum(axis=1)].all()


def test_transport_burns_oil_and_processes_arise_in_heavy_industry(world):
    for industry, least in (("H49", 0.9), ("H50", 1), ("H51", 1)):
        assert (of(world, industry)["from_oil"] >= least * of(world, industry)["CO2"]).all()
    processes = world["from_process"].groupby(level=1).sum()
    assert set(processes.index[processes > 0]) <= {"B06", "C19", "C20", "C23", "C24A", "C24B", "D"}
    assert processes["C23"] > 1.3e6  # The world's cement emits about 1.6 Gt.
    assert of(world, "B06").loc["NGA", "from_process"] > 5e3  # Nigeria flares about 5 billion m3 of gas.


def test_only_heavy_industries_emit_much_for_their_output_and_the_sources_say_so(world, notes):
    kg = (world["CO2"] / world["output"]).dropna()
    assert kg.max() < 25
    intense = kg[kg > 5]
    assert set(intense.index.get_level_values(1)) <= {"D", "C19", "C23", "C24A"}
    assert notes[intense.index.unique(0)].str.contains("kg per US dollar of output").all()
    assert kg.unstack().loc[:, "I":"T"].max(axis=None) < 1


def test_each_country_has_its_rule_its_error_and_its_credits(notes):
    for words in ("on the territory", "wrong one of 25 sectors", "terms not known"):
        assert notes.str.contains(words).all()
    assert "accounts by industry of 2016" in notes["POL"]
    assert "OECD's estimates by industry of 2018" in notes["SAU"]
    assert "no figures by industry" in notes["STP"]


@pytest.fixture
def small():
    """A country that replaces half of its coal power by as much gas power."""
    output = pd.Series(100.0, ["B06", "C19", "C20", "C23", "C24A", "C24B", "D", "H50", HOUSEHOLDS])
    origins = {"cement": 30.0, "other_industry": 38.0, "flaring": 11.0}
    generation = pd.DataFrame({"Coal": [2.0, 1], "Gas": [0.0, 1], "Other Fossil": 0.0}, [2016, 2022])
    none = pd.DataFrame()
    return published.Country(
        "XXX", output, output, pd.DataFrame(origins, [2022]), none, generation, none, none, pd.Series()
    )


def test_processes_by_pencil(small):
    expected = {"B06": 10, "C19": 1, "C20": 2, "C23": 62, "C24A": 2, "C24B": 2}
    assert fuels.processes(small, 2022).loc[lambda kt: kt > 0].to_dict() == pytest.approx(expected)
    with pytest.raises(ValueError, match="nowhere to go among C23"):
        fuels.processes(replace(small, output=small.output.mask(small.output.index == "C23", 0)), 2022)


@pytest.mark.parametrize(("before", "after"), [(2000, 1450), (1000, 725), (2500, 1950)])
def test_electricity_follows_generation_and_heat_stays(small, before, after):
    assert rules._power(small, before, 2016, 2022) == pytest.approx(after)


def test_the_split_meets_totals_that_leave_it_no_choice(small):
    burnt = pd.Series({"D": 1450.0, "H50": 300})
    kt = fuels.by_fuel(small, burnt, pd.Series({"coal": 1000.0, "oil": 300, "gas": 450}), 2022)
    assert kt.to_numpy().ravel() == pytest.approx([1000, 0, 450, 0, 300, 0])


def test_errors_by_pencil():
    true = pd.Series({"A01 A02": 20.0, "D": 60, "G": 20, HOUSEHOLDS: 20})
    estimated = pd.Series({"A01": 10.0, "A02": 20, "D": 45, "G": 25, HOUSEHOLDS: 32})
    expected = {"total": 10, "households": 60, "misplaced": 15, "median sector": 25}
    assert errors.misses(estimated, true) == pytest.approx(expected)


@pytest.fixture(scope="module")
def countries(data_folder):
    return published.read(data_folder)


@pytest.mark.real_tables
def test_the_recipe_rebuilds_the_shipped_files(countries, data_folder, tmp_path):
    figures, sources = files.write(countries, data_folder, tmp_path)
    ours, theirs = pd.read_csv(figures), pd.read_csv(files.SHIPPED / figures.name)
    pd.testing.assert_frame_equal(ours, theirs, rtol=0, atol=1.1e-3)
    assert json.loads(sources.read_bytes()) == json.loads((files.SHIPPED / sources.name).read_bytes())


@pytest.mark.real_tables
def test_coal_gas_and_processes_add_up_to_the_published_totals(countries, world):
    for code, country in countries.items():
        ours, theirs = world.loc[code].sum(), country.territory.loc[2022]
        expected = [theirs["coal"], theirs["gas"], theirs[["cement", "other_industry", "flaring"]].sum()]
        found = ours[["from_coal", "from_gas", "from_process"]].to_numpy()
        assert found == pytest.approx(expected, abs=2e-4 * ours["CO2"]), code


@pytest.mark.real_tables
def test_no_estimate_sees_the_figures_that_it_is_measured_against(countries):
    def poland(world):
        known = rules.intensities(world[code] for code in ("POL", "DEU", "FRA", "USA"))
        return pd.concat(dict(errors._attempts(world["POL"], known, 2016)))

    jrc = countries["POL"].jrc.copy()
    jrc[2016] *= 2
    changed = countries | {"POL": replace(countries["POL"], jrc=jrc)}
    pd.testing.assert_series_equal(poland(changed), poland(countries))
