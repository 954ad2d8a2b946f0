"""A social accounting matrix gives its table, taxes, households and transfers. Values are by pencil."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from multisector import InputError
from multisector.__main__ import main
from multisector.accounts.social import budgets
from multisector.importer.reading import read
from tests.multisector.importer import command
from tests.multisector.importer.sams import DETAILED, MERGED, matrix, renamed, table_of

SAM = matrix(DETAILED)
WORDS = {
    **{"afarm": "Land and farms", "amanu": "Capital goods", "aserv": "Government and household services"},
    **{"cfood": "Live stock", "cmanu": "Investment goods", "cserv": "Land transport and tax advice"},
    **{"flab-p": "Unskilled labour", "flab-t": "Skilled labour", "flnd": "Land", "fcap": "Capital"},
    **{"stax": "Sales taxes", "mtax": "Import tariffs", "etax": "Export duties", "row": "Rest of the world"},
    **{"gov": "Government", "s-i": "Capital account", "hhd-r": "Rural households"},
}


def assert_same(table, other):
    for name, block in table.blocks().items():
        assert block.to_numpy() == approx(other.blocks()[name].to_numpy(), abs=1e-9), name
    assert budgets(table.social_accounts).to_numpy() == approx(budgets(other.social_accounts).to_numpy())


def assert_consistent(table):
    social, homes = table.social_accounts, budgets(table.social_accounts)
    spent = (table.final_uses + table.imported_final_uses).sum() + table.final_charges.sum()
    assert homes["spending"].sum() == approx(spent["households"])
    outlays = homes[["direct_taxes", "transfers_paid", "saving", "spending"]].sum(axis="columns")
    assert homes["income"].tolist() == approx(outlays.tolist())
    income = table.value_added_parts.loc[["compensation", "surplus"]].sum()
    assert social.factor_payments.sum().tolist() == approx(income.tolist())
    imports = table.imported_inputs.sum() + table.imported_final_uses.sum().sum()
    imports += table.final_charges.loc["other_imports"].sum()
    world = "Rest of the world"
    assert imports + social.transfers.loc[world].sum() == approx(
        spent["exports"] + social.transfers[world].sum()
    )


def test_the_table_and_the_accounts_of_a_detailed_matrix():
    table = table_of(SAM)
    social = table.social_accounts
    assert table.output.to_dict() == {"afarm": 100, "amanu": 250, "aserv": 300}
    assert table.value_added_parts.to_numpy().tolist() == [[45, 50, 125], [-4, 6, 8], [25, 54, 81]]
    assert table.gaps().to_numpy() == approx(0, abs=1e-10)
    assert table.primary_inputs.loc["other_imports"].tolist() == approx([3.4, 17, 5.1])  # 34/40 of the oil
    assert social.taxes.stack()[lambda x: x != 0].to_dict() == approx(
        {
            **{("atax", "production"): 10, ("stax", "products"): 39, ("mtax", "imports"): 10},
            **{("etax", "exports"): 1, ("ftax", "labour"): 12},
            **{("dtax", "households"): 28, ("dtax", "enterprises"): 16},
        }
    )
    rows = [[80, 25, 25, 130, 3, 0, -5, 132], [128, 15, 55, 198, 25, 6, 24, 143]]
    assert budgets(social).to_numpy() == approx(np.array(rows))
    saved = social.transfers.loc["Saving", ["ent", "Government", "Rest of the world"]]
    assert saved.tolist() == approx([35, 29, 35])
    # Food costs 110, of which 10 are margins. Buyers at home, who take 80 of the other 100, pay 5 in taxes.
    assert social.spending.loc["afarm", "hhd-r"] == approx(20 + 30 * 100 / 110 * 75 / 80)
    assert_consistent(table)


def test_a_textbook_matrix():
    table = table_of(matrix(MERGED))
    # Of each product's use at home, 110 and 210, imports are 18 and 36 and the duty is 2 and 4.
    assert table.flows.to_numpy() == approx(np.array([[12, 30], [18, 20]]) * [[90 / 110], [170 / 210]])
    assert table.output.tolist() == approx([100, 200])
    assert table.social_accounts.taxes.sum(axis="columns").to_dict() == approx(
        {"IDT": 15, "TRF": 6, "Paid to the government": 30}
    )
    assert_consistent(table)


def test_an_input_output_table_on_another_sheet_comes_first():
    table = pd.DataFrame(
        [[10, 30, 60], [20, 40, 140], [70, 130, 0], [100, 200, 0]],
        ["Farms", "Mills", "Value added", "Output"],
        ["Farms", "Mills", "Households"],
    )
    sheets = {"Accounts": SAM, "Table": table}
    assert read(sheets).table.sectors == ["Farms", "Mills"]
    assert "Accounts needs --sheet" in read(sheets).notes[-1]
    assert read(sheets, sheet="Accounts").table.sectors == ["afarm", "amanu", "aserv"]
    with pytest.raises(InputError, match="each hold a social accounting matrix"):
        read({"Accounts": SAM, "Other": matrix(MERGED)})


def test_merged_accounts_whose_households_pay_the_world_are_asked_about():
    frame = matrix(MERGED)
    frame.loc[["EXT", "INV"], "HOH"] += [5, -5]
    frame.loc["INV", "EXT"] += 5
    with pytest.raises(InputError, match="kind=domestic"):
        table_of(frame)
    table = table_of(frame, "kind=domestic")
    assert table.imported_inputs.tolist() == [18, 36]
    assert table.final_charges.loc["other_imports", "households"] == 5
    assert_consistent(table)
    assert table_of(frame, "kind=total").social_accounts.transfers.loc["Rest of the world", "HOH"] == 5


def test_wages_paid_by_the_government_and_income_paid_past_the_factors_stay_in_value_added():
    frame = matrix(MERGED)
    frame.loc[["LAB", "INV"], "GOV"] += [4, -4]
    frame.loc["HOH", "LAB"] += 4
    frame.loc["INV", "HOH"] += 4
    frame.loc[["CAP", "HOH"], "RICE"] += [-5, 5]
    frame.loc["HOH", "CAP"] -= 5
    table = table_of(frame)
    assert table.primary_inputs.loc["value_added"].tolist() == approx([70, 150, 4])
    assert_consistent(table)


def test_names_that_mislead_yield_to_the_flows():
    assert_same(table_of(renamed(SAM, WORDS)), table_of(SAM))


@pytest.mark.parametrize(
    "account", ["trc", "ent", "hhd-r", "gov", "atax", "stax", "ftax", "dtax", "s-i", "dstk", "row"]
)
def test_an_account_is_known_by_its_flows_alone(account):
    table = table_of(renamed(SAM, {account: "Zork"}))
    assert_same(table, table_of(SAM))
    assert table.social_accounts.taxes.sum().sum() == approx(116)


def test_an_unknown_factor_is_asked_for_and_the_answer_can_be_pasted(tmp_path):
    renamed(SAM, {"flnd": "Zork"}).to_csv(path := tmp_path / "sam.csv")
    with pytest.raises(InputError, match='"Zork"') as error:
        table_of(path)
    assert_same(table_of(path, re.search('--map "(.*?)"', str(error.value))[1]), table_of(SAM))


@pytest.mark.parametrize("payments", [DETAILED, MERGED])
def test_whatever_labels_are_lost_the_table_is_right_or_refused(payments):
    frame, random, read_ = matrix(payments), np.random.default_rng(1), 0
    right = table_of(frame)
    # Only its name tells a duty from another tax on the same account.
    accounts = [name for name in frame if name not in ("mtax", "etax", "TRF")]
    for _ in range(12):
        lost = random.choice(accounts, random.integers(1, 4), replace=False)
        try:
            table = table_of(renamed(frame, {name: f"Zork {'x' * i}" for i, name in enumerate(lost)}))
        except InputError:
            continue
        assert_same(table, right)
        read_ += 1
    assert read_ >= 3


@pytest.mark.parametrize("layout", ["shuffled", "totals", "numbered", "headings", "other labels"])
def test_layouts(layout, tmp_path):
    frame = SAM.copy()
    if layout == "shuffled":
        frame = frame.sample(frac=1, axis="columns", random_state=1)
    elif layout == "totals":
        frame["Zork"] = frame.sum(axis="columns")
        frame.loc["Zork"] = frame.sum()
        frame.loc["Jobs"] = [7, 8, 9] + [0] * (len(SAM) - 2)
    elif layout == "numbered":
        frame.columns = range(1, len(SAM) + 1)
        frame.index = pd.MultiIndex.from_arrays([frame.columns, SAM.index])
    elif layout == "headings":
        names = ["Farm", "Mill", "Shop"] * 2 + list(SAM)[6:]
        groups = ["Activities", "", "", "Commodities", "", "", "", "Others"] + [""] * (len(SAM) - 8)
        frame.index = frame.columns = pd.MultiIndex.from_arrays([groups, names])
    else:
        frame.columns = [f"k{name}" for name in SAM]
    frame.replace(0, np.nan).to_csv(path := tmp_path / "table.csv")
    assert_same(table_of(path), table_of(SAM))
    notes = " ".join(read(path).notes)
    assert ("Jobs" in notes, "by position" in notes) == (layout == "totals", layout == "other labels")


def test_rounding_is_closed_and_a_wrong_cell_is_refused():
    table = table_of((SAM * 17.37).round())
    assert table.gaps().to_numpy() == approx(0, abs=1e-9)
    assert table.leontief_inverse().to_numpy() == approx(
        table_of(SAM).leontief_inverse().to_numpy(), abs=2e-3
    )
    wrong = SAM.copy()
    wrong.loc["cmanu", "hhd-u"] = 85
    with pytest.raises(
        InputError, match=r'social accounting.*"cmanu" receives 30 more, "hhd-u" receives 30 less'
    ):
        table_of(wrong)


@pytest.mark.parametrize("payments", [DETAILED, MERGED])
def test_a_matrix_whose_rows_pay_is_refused(payments):
    with pytest.raises(InputError):
        table_of(matrix(payments).T)


def test_a_table_that_balances_like_a_matrix_is_no_matrix():
    names = ["Land transport", "Households as employers", "Government", "Investment funds"]
    frame = pd.DataFrame(np.arange(1.0, 17).reshape(4, 4) ** 1.5, names, names)
    frame["Households"] = 400 - frame.sum(axis="columns")
    frame.loc["Value added"] = (400 - frame.sum()).where(frame.columns != "Households", 0)
    assert table_of(frame).social_accounts is None
    with pytest.raises(InputError, match="only for a social accounting matrix"):
        table_of(frame, "labour=6")


def test_the_accounts_follow_the_table():
    table = table_of(SAM)
    homes = budgets(table.social_accounts)
    both = table.aggregate({"Goods": ["amanu", "afarm"], "Services": ["aserv"]})
    assert both.social_accounts.factor_payments["Goods"].tolist() == approx([70, 25, 25, 54])
    for changed, rate in ((both, 1), (table.convert(3, "x"), 3), (table.deflate(2), 0.5)):
        assert budgets(changed.social_accounts).to_numpy() == approx(rate * homes.to_numpy())
        assert changed.social_accounts.taxes.sum().sum() == approx(rate * 116)
    real = table.deflate({"afarm": 2, "amanu": 1, "aserv": 1.1})
    assert real.social_accounts.spending.loc["afarm"].tolist() == approx(
        (table.social_accounts.spending.loc["afarm"] / 2).tolist()
    )
    for changed in (both, real, replace(table, flows=table.flows * 1.1).balance().table):
        assert_consistent(changed)


def test_table_reports_them(tmp_path, capsys):
    SAM.to_csv(path := tmp_path / "sam.csv")
    assert main(["table", str(path)]) == 0
    assert re.search(r"hhd-u +128 +15 +55 +25 +6 +24 +143.*mtax +imports +10", capsys.readouterr().out, re.S)
    taxes = command.table(path, "--split-imports", "--convert", "2", "EUR")[1]["tables"]["taxes"]
    assert np.sum(taxes["data"]) == approx(232)
    lines = command.table(path, "--map", "capital=flnd")[1]["tables"]["lines"]["data"]
    assert [lines[at][:2] for at in (0, 7, 10)] == [
        ["activities", "identity"],
        ["margins", "label"],
        ["capital", "map"],
    ]
