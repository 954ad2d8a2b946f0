"""Crude oil in an economy whose mining sector also holds coal and gas, and the scenarios of dearer fuel."""

from __future__ import annotations

from dataclasses import replace

import pandas as pd

from multisector.accounts.calibration import per
from multisector.accounts.economy import Economy
from multisector.accounts.iotable import IOTable
from multisector.inputs import Inputs
from multisector.inputs.changes import Change

CRUDE = (
    "assumption: what refineries import of fossil mining's products is crude oil, and has no rival at home"
)
OIL_SHARE = "taken as the larger of refineries' share in its home sales and oil's share in CO2 from fuels"
RISE, LEAST_CRUDE = 0.5, 0.5
"""The rise in world prices, and the least share of crude oil in the cost of refining abroad."""


def mines_and_refineries(economy: Economy) -> tuple[pd.Index, pd.Index]:
    roles = economy["role"].rename_axis(None)
    return roles.index[roles == "fuel mining"], roles.index[roles == "refining"]


def coal_mining(economy: Economy) -> pd.Series:
    """By sector, whether its code is that of coal mining alone."""
    return economy["code"].fillna("").str.fullmatch(r"(CPA_)?[BD]?0?5")


def imported_crude(economy: Economy) -> pd.DataFrame:
    mines, refineries = mines_and_refineries(economy)
    return economy.table.imported_flows.loc[mines, refineries].clip(lower=0)


def with_crude_oil(economy: Economy) -> IOTable:
    """The table with crude oil as a complementary import, or coal mines at home could replace it."""
    table, crude = economy.table, imported_crude(economy)
    imported, primary = table.imported_flows.copy(), table.primary_inputs.copy()
    imported.loc[crude.index, crude.columns] -= crude
    primary.loc["other_imports", crude.columns] += crude.sum()
    return replace(table, imported_flows=imported, primary_inputs=primary)


def oil_share(economy: Economy) -> pd.Series:
    """By mining sector, a rough figure. Sales alone would miss a country that refines none of its oil."""
    table, (mines, refineries) = economy.table, mines_and_refineries(economy)
    refined = table.flows.loc[mines, refineries].sum(axis="columns")
    share = per(refined, (table.output - table.final_uses["exports"])[mines])
    coal = coal_mining(economy)[mines].to_numpy()
    if "CO2" in economy.emissions:
        fuels = ("oil", "gas") if coal.any() else ("oil", "gas", "coal")
        burnt = [economy[f"from_{fuel}"].loc["CO2"] @ economy.emissions["CO2"] for fuel in fuels]
        share = share.clip(min=per(burnt[0], sum(burnt)))
    return pd.Series(share.clip(0, 1) * ~coal, mines)


def scenarios(inputs: Inputs, economy: Economy) -> dict[str, list[Change]]:
    """Dearer oil, and dearer fossil fuels of every kind. None unless mining and refining are apart."""
    table, (mines, refineries) = economy.table, mines_and_refineries(economy)
    if mines.empty or refineries.empty:
        return {}

    def dearer(symbol: str, account: str, sectors: pd.Index, shares: object, note: str) -> list[Change]:
        factors = (1 + RISE * pd.Series(shares, sectors)).round(4)
        able = factors[(factors > 1) & (inputs[account][sectors] > 0)]
        return [Change(symbol, "multiply", float(x), str(j), note=note) for j, x in able.items()]

    crude, at_home = imported_crude(economy).sum(), table.flows.loc[mines, refineries].clip(lower=0)
    in_imports = per(crude, inputs["complementary_imports"][refineries])
    in_costs = per(crude + at_home.sum(), table.output[refineries]).clip(LEAST_CRUDE, 1)
    why = "By crude oil's share in the cost of refining, taken to be at least half"
    common = [
        *dearer("Pbar", "complementary_imports", refineries, in_imports, f"Crude oil costs {RISE:.0%} more"),
        *dearer("PM", "imports", refineries, in_costs, why),
        *dearer("PE", "exports", refineries, in_costs, why),
        *(
            Change("K_U", "set", 1, j, note="Mines and wells cannot be multiplied, so they earn a rent")
            for j in mines
            if inputs["capital_income"][j] > 0
        ),
    ]
    why, every = f"By oil's share in mining's exports, {OIL_SHARE}", "Coal and gas too"
    return {
        "Dearer oil": [*common, *dearer("PE", "exports", mines, oil_share(economy), why)],
        "Dearer fossil fuels": [
            *common,
            *dearer("PM", "imports", mines, 1.0, every),
            *dearer("PE", "exports", mines, 1.0, every),
        ],
    }
