"""The shipped income quintiles, and their recipe."""

import pandas as pd
from pytest import approx

from multisector.economies.shipped import shipped
from workbooks.recipes.economies.households import BRIDGE, spending_shares


def test_a_quintiles_share_is_its_budget_share_times_its_spending():
    purposes = {f"CP{purpose}" for text in BRIDGE.values() for purpose in text.split()}
    budgets = pd.DataFrame(10.0, sorted(purposes), range(5))
    budgets.loc["CP045", 0] = 20
    shares = spending_shares(budgets)
    assert shares.loc["Textiles"].tolist() == approx([0.10, 0.14, 0.18, 0.24, 0.34])
    assert shares.loc["Electricity and gas"].iloc[0] == approx(0.2 / 1.1)


def test_only_countries_with_a_survey_have_groups_and_their_incomes_are_marked_as_assumed():
    poland = shipped("POL")
    poorest = poland["spending_share"]["Poorest fifth"]
    assert poorest["Food"] > poorest["Public administration"] > poorest["Transport equipment"]
    assert poland.sources["spending_share"].startswith("estimate:")
    assert poland.sources["labour_share"].startswith("assumption:")
    assert "hbs_str_t223" in poland.inputs.about.credits
    assert not shipped("NLD").knows("spending_share")
