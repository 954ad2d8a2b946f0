"""Users' figures, in each of their forms. The economy's sectors are A, C19, other C, D, F and G to T."""

import importlib
import json

import openpyxl
import pytest

import multisector
from multisector import InputError
from tests.multisector.economies import made_up
from tests.multisector.editing import MODELS
from tests.new.made_up import SECTORS, write_table

pytestmark = pytest.mark.filterwarnings("ignore::multisector.InputWarning")

TONNES = {"TOTAL": 9000, "A": 1000, "A01": 900, "C": 3000, "C19": 500, "D": 2000, "F": 700, "B": 0, "E": 0}
TONNES |= {"HH": 4000, "HH_TRA": 1500, "TOTAL_HH": 13000}
KT = [1, 0.5, 2.5, 2, 0.7, 2.3, 4]
SERIES = [(geo, year) for geo in ("NL", "EL") for year in (2021, 2022)]


def value(code, geo, year):
    return TONNES[code] * (1 if (geo, year) == ("NL", 2022) else 7)


def written(path, lines):
    path.write_text("\n".join(lines), encoding="utf-8")
    return path


def sdmx(folder):
    head = "DATAFLOW,LAST UPDATE,freq,airpol,nace_r2,unit,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG"
    lines = [
        f"ESTAT:ENV(1.0),01/02/25 23:00:00,A,{gas},{code},{unit},{geo},{year},{value(code, geo, year) * k},"
        for gas, unit, k in (("CO2", "KG_HAB", 3), ("CO2", "T", 1), ("CO2", "THS_T", 0.001), ("GHG", "T", 2))
        for code in TONNES
        for geo, year in SERIES
    ]
    return written(folder / "air.csv", [head, *lines])


def tsv(folder):
    lines = [
        f"A,CO2,{c},T,{g}\t{value(c, g, 2021)} \t{value(c, g, 2022)} p" for c in TONNES for g in ("NL", "EL")
    ]
    head = "freq,airpol,nace_r2,unit,geo\\TIME_PERIOD\t2021 \t2022 "
    return written(folder / "air.tsv", [head, *lines, "A,CO2,G,T,NL\t: \t: c"])


def json_stat(folder):
    labels = {
        "airpol": ["CO2"],
        "unit": ["T"],
        "nace_r2": list(TONNES),
        "geo": ["NL", "EL"],
        "time": ["2021", "2022"],
    }
    body = {
        "label": "Air emissions",
        "id": list(labels),
        "size": list(map(len, labels.values())),
        "dimension": {name: {"category": {"index": codes}} for name, codes in labels.items()},
        "value": [value(code, *rest) for code in TONNES for rest in SERIES],
    }
    return written(folder / "air.json", [json.dumps(body)])


def oecd(folder):
    head = (
        "STRUCTURE,STRUCTURE_ID,STRUCTURE_NAME,ACTION,REF_AREA,Reference area,UNIT_MEASURE,Unit of measure,"
        "ACTIVITY,Economic activity,POLLUTANT,Pollutants,ACTIVITY_SCOPE,Activity scope,TIME_PERIOD,"
        "Time period,OBS_VALUE,Observation value,UNIT_MULT,Unit multiplier"
    )
    lines = [
        f"DATAFLOW,OECD:AEA,Air,I,NLD,Netherlands,T,Tonnes,{code.replace('TOTAL', 'ATU')},Its name,CO2,"
        f"Carbon dioxide,{scope},Its scope,2022-Q{quarter},,{amount * k / 4000},,3,Thousands"
        for code, amount in TONNES.items()
        for scope, k in (("TER", 5), ("RES", 1))
        for quarter in (1, 2, 3, 4)
    ]
    return written(folder / "oecd.csv", [head, *lines])


def browser(folder):
    book = openpyxl.Workbook()
    book.active.append(["Air emissions accounts by NACE Rev. 2 activity"])
    for n, (geo, name) in enumerate((("EL", "Greece"), ("NL", "Netherlands")), 1):
        sheet = book.create_sheet(f"Sheet {n}")
        for row in (
            ["Data extracted on 01/02/2025 from [ESTAT]"],
            ["Dataset: ", "Air emissions accounts [env_ac_ainah_r2]"],
            [],
            ["Air pollutants and greenhouse gases [AIRPOL]", None, "Carbon dioxide [CO2]"],
            ["Unit of measure [UNIT]", None, "Tonne [T]"],
            ["Geopolitical entity (reporting) [GEO]", None, f"{name} [{geo}]"],
            [],
            ["TIME", "TIME", "2021", None, "2022", None],
            ["NACE_R2 (Codes)", "NACE_R2 (Labels)"],
            *(
                [code, "Its name", value(code, geo, 2021), None, value(code, geo, 2022), "p"]
                for code in TONNES
            ),
            [],
            ["Special value"],
            [":", "not available"],
        ):
            sheet.append(row)
    book.save(folder / "air.xlsx")
    return folder / "air.xlsx"


def names_only(folder):
    names = {"TOTAL": "Total - all NACE activities", "A": "Agriculture, forestry and fishing"}
    names |= {"C": "Manufacturing", "C19": "Manufacture of coke and refined petroleum products"}
    names |= {"D": "Electricity, gas, steam and air conditioning supply", "F": "Construction"}
    names |= {"B": "Mining and quarrying", "HH": "Total activities by households"}
    lines = [f'Carbon dioxide,"{name}",Tonne,Netherlands,2022,{TONNES[c]}' for c, name in names.items()]
    return written(folder / "air.csv", ["airpol,nace_r2,unit,geo,TIME_PERIOD,OBS_VALUE", *lines])


@pytest.fixture(scope="module")
def dutch():
    return made_up.economy().revised({"country": ("NLD", "assumption: invented")})


@pytest.mark.parametrize("form", [sdmx, tsv, json_stat, oecd, browser, names_only])
def test_every_form_gives_the_countrys_year_in_kilotonnes(form, dutch, tmp_path):
    economy = multisector.economy(dutch, satellite=form(tmp_path))
    assert economy.emissions["CO2"].tolist() == pytest.approx(KT)
    assert economy.emissions["NOx"].sum() == 10
    assert list(economy.emissions) == ["CO2", "NOx"]
    assert "assumption: NOx: invented" in economy.sources["emission"]
    assert "CO2: invented" not in economy.sources["emission"]


def test_it_asks_for_what_it_cannot_know(tmp_path):
    file = sdmx(tmp_path)
    with pytest.raises(InputError, match=r"figures for EL, NL\. Choose with --country or --pick"):
        multisector.economy(made_up.economy(), satellite=file)
    picked = multisector.economy(made_up.economy(), satellite=file, pick=["EL", "GHG"])
    assert picked.summary["GHG"] == pytest.approx(13 * 7 * 2)
    with pytest.raises(InputError, match="SO2 chooses nothing"):
        multisector.economy(made_up.economy(), satellite=file, pick=["EL", "SO2"])
    with pytest.raises(InputError, match="no figures for POL"):
        multisector.economy(country="Poland", satellite=file)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [("Total - all", "Sum of all", "is no industry"), ("2022,9000", "n/a,9000", "for its year")],
)
def test_a_damaged_line_is_not_made_good_by_estimates(old, new, message, dutch, tmp_path):
    file = names_only(tmp_path)
    with pytest.raises(InputError, match=message):
        multisector.economy(dutch, satellite=written(file, [file.read_text("utf-8").replace(old, new)]))


def accounts(folder, year):
    series = {
        "EMP_DC,,THS_PER": 1,
        "SAL_DC,,THS_PER": 0.8,
        "EMP_DC,,THS_HW": 1500,
        ",N11G,CRC_MEUR": 500,
        ",N11N,PYR_MEUR": 250,
        ",N11N,CRC_MNAC": 300,
        ",N111N,CRC_MNAC": 100,
        "P51C,,CLV15_MEUR": 9,
        "P51C,,CP_MEUR": 10,
        "P51G,N11G,CP_MEUR": 20,
        "P51G,N112G,CP_MEUR": 5,
    }
    persons = {"TOTAL": 100, "A": 10, "C": 26, "D": 4, "F": 10, "B": 0, "E": 0}
    lines = [f"{what},{code},NL,{year},{k * n}" for what, k in series.items() for code, n in persons.items()]
    return written(folder / "nama.csv", ["na_item,asset10,unit,nace_r2,geo,TIME_PERIOD,OBS_VALUE", *lines])


def test_national_accounts_give_persons_and_net_assets_at_current_prices(dutch, tmp_path):
    economy = multisector.economy(dutch, satellite=accounts(tmp_path, 2022))
    assert economy["employment"].tolist() == pytest.approx([10, 1, 25, 4, 10, 50])  # C was 1 to 25
    totals = [economy[symbol].sum() for symbol in ("capital", "depreciation", "investment")]
    assert totals == pytest.approx([30000, 1000, 2000])
    assert "estimate: C split among sectors" in economy.sources["employment"]


def test_another_year_is_taken_only_if_picked_and_is_no_data(dutch, tmp_path):
    with pytest.raises(InputError, match=r"only for 2019.*--pick 2019"):
        multisector.economy(dutch, satellite=accounts(tmp_path, 2019))
    economy = multisector.economy(dutch, satellite=accounts(tmp_path, 2019), pick="2019")
    assert economy.sources["employment"].startswith("estimate: the figures of 2019")


def test_our_sheet_has_units_households_and_may_better_a_few_sectors(tmp_path):
    lines = ["sector,CO2 (Mt),Water (million m3),capital (billion EUR),export_elasticity"]
    lines += [f"{s},{2 if s == 'Power' else ''},3,5,{1.5 if s == 'Farms' else ''}" for s in made_up.SECTORS]
    file = written(tmp_path / "own.csv", [*lines, "Households,,4,,"])
    economy = multisector.economy(made_up.economy(), satellite=file)
    assert economy.emissions["CO2"].tolist() == [100, 200, 500, 2000, 50, 250, 400]
    assert (economy.summary["Water"], economy["emission_unit"]["Water"]) == (22, "million m3")
    assert economy["capital"].tolist() == [5000] * 6
    assert economy["export_elasticity"].tolist() == [1.5, 4, 4, 4, 4, 4]


def test_our_sheet_may_have_industries_of_its_own(tmp_path):
    file = written(tmp_path / "own.csv", ["code,employment", "A01,3", "A02-A03,4", "C,52", "D-U,114"])
    economy = multisector.economy(made_up.economy(), satellite=file)
    assert economy["employment"].tolist() == pytest.approx([7, 2, 50, 2, 12, 100])


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["sector,employmnet", "Farms,1"], 'Did you mean "employment"'),
        (["sector,Dust", "Farms,1"], "needs its unit"),
        (["sector,SO2", "Farms,1"], "lacks SO2 for Refineries"),
        (["sector,employment", "Farms,-1"], "B2: employment must be"),
        (["sector,employment (hours)", "Farms,1"], "cannot be converted"),
        (["sector,employment", "Households,1"], "cannot have employment"),
        (["code,sector,employment", "A,Power,1"], "no single sector"),
        (["sector,from_coal,from_gas", "Farms,0.7,0.7"], "more than 1 for Farms"),
    ],
)
def test_a_faulty_sheet_is_refused(lines, message, tmp_path):
    with pytest.raises(InputError, match=message):
        multisector.economy(made_up.economy(), satellite=written(tmp_path / "own.csv", lines))


@pytest.mark.parametrize("model", MODELS)
def test_one_sheet_serves_every_model_on_a_bare_table(model, tmp_path, capsys):
    table = tmp_path / "table.csv"
    write_table(table)
    lines = ["code,employment,depreciation,CO2", *(f"{code},2,7,30" for code in SECTORS if code != "B")]
    lines += ["B,0,0,0", "Households,,,20"]
    command = ["new", table, "--satellite", written(tmp_path / "own.csv", lines), "-o", tmp_path / "m.xlsx"]
    assert importlib.import_module(f"{model}.cli").main(list(map(str, command))) == 0
    assert "From own.csv: employment, depreciation, CO2." in capsys.readouterr().err
