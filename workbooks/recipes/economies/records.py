"""What is shipped for each country: its figures, with the lines that say where they come from."""

import io
import json
import zipfile
from typing import Any

import pandas as pd

from multisector.accounts.iotable import IOTable
from multisector.economies.groupings import STANDARD, named_groups
from multisector.economies.shipped import YEAR, countries
from multisector.support.labels import listing
from workbooks.recipes.economies import errors, published, tables
from workbooks.recipes.economies.rules import FARMING, VARIABLES, Rules

PENN = "Penn World Table 11.0"
CREDIBLE = (1, 6)
"""A capital stock outside this range, in years of GDP, is not taken from the Penn World Table."""
OTHER_GDP = 0.05
"""A table whose GDP is further than this from the Penn World Table's says so."""
OTHER_FLOWS = 0.01
"""So does one whose two files from the OECD differ in more than this share of the flows."""
SLOW_WEAR = 0.02
"""And one whose depreciation is below this share of its capital."""
CROWDED = 0.25
"""And one that puts more than this share of its people in one industry other than farming and trade."""
SUBSIDISED = (0.1, 0.01)
"""And one with a subsidy above these shares of the sector's output and of all value added."""
CREDITS = (
    "Computed from the following, and modified: converted, balanced, grouped and estimated. "
    "No publisher answers for the result.",
    "OECD, Input-Output Tables, 2025 edition: any use with credit, a duty that passes on to you.",
    f"{PENN} (Feenstra, Inklaar and Timmer): CC BY 4.0.",
    "Eurostat, nama_10_a64: free with credit. Eurostat is not responsible for the changes.",
    "EUKLEMS & INTANProd (Luiss) and Ember: CC BY 4.0 by a third party's word.",
    "EU KLEMS 2017: terms not known.",
    "For CO2: the European Commission's Joint Research Centre (Corsatea et al. 2019; no licence stated), the "
    "OECD through the IMF, and the Global Carbon Budget and Climate Watch through Our World in Data: terms "
    "not known.",
    "World Bank, MANAGE-WB (elasticities after GTAP 9): MIT licence.",
)

FARMERS = "employment, farming's share"

Figure = tuple[pd.Series, str]


def _error(rules: Rules, rule: str, what: str = "misplaces {} of the total") -> str:
    row = errors.summary(rules).loc[rule]
    where = f"the median of {row['countries']:.0f} countries, at worst {row['worst']:.0%}"
    if row["countries"] == 1:
        where = "in Germany"
    return f"{what.format(format(row['median'], '.0%'))} ({where})"


def _employment(rules: Rules, country: str) -> Figure:
    if known := rules.known_persons(country):
        recent = published.recent_persons(rules.data, country)
        goal = (
            f"Eurostat's figures for {YEAR} by section and in all" if recent else f"the total of the {PENN}"
        )
        line = (
            f"the country's own persons by industry in {known.year} ({known.publisher}), scaled to {goal}. "
            f"Holding such shares for four or five years {_error(rules, 'employment, carried')}, "
            "measured on ten broad groups"
        )
    else:
        line = (
            f"the total of the {PENN}, shared out by labour income (in farming by value added) at Europe's "
            f"relative pay. In Europe this {_error(rules, 'employment, estimated')}. "
            f"The number in farming {_error(rules, FARMERS, 'is off by {}')}. Outside Europe the rule is "
            "untested, and probably worse where much work is informal"
        )
    persons = rules.employment(country)
    if (shares := persons.drop([*FARMING, "G"]) / persons.sum()).max() > CROWDED:
        line += f". The table's wages put {shares.max():.0%} of all persons in {shares.idxmax()}"
        line += ", which is doubtful"
    return persons, f"estimate: {line}"


def _labour_income(rules: Rules, country: str) -> Figure:
    usual = "the share of each industry's surplus that they earn in Germany, the Netherlands and Sweden"
    income = rules.labour_income(country)
    added = income.sum() - rules.accounts(country)["compensation"].sum()
    if hours := published.unpaid_hours(rules.data, country):
        sections = listing(hours.figures.index, 9)
        rule = f"their hours in {YEAR} (Eurostat) at employees' pay in {sections}; elsewhere {usual}"
    elif abs(added - rules.penn_gap(country)) < 1e-3 * income.sum():
        rule = f"{usual}, raised to the labour share of the {PENN}"
    elif added < rules.penn_gap(country):
        rule = f"{usual}, raised as far as it goes towards the labour share of the {PENN}"
    else:
        penn = rules.total(country, "labour_share")
        rule = f"{usual}. The {PENN} has " + (
            f"a lower labour share, {penn:.0%}" if penn > 0 else "no labour share"
        )
    return income, (
        f"estimate: compensation, and for the self-employed {rule}. They get no more than the net surplus. "
        f"In Europe the rule by surplus {_error(rules, 'labour income', 'is off by {}')}"
    )


def _depreciation(rules: Rules, country: str) -> Figure:
    line = f"data: {tables.SOURCE}, {YEAR}; it may be the OECD's own estimate"
    lacking = rules.lacking(country, "depreciation")
    if lacking.any():
        line += (
            f"\nestimate: in {listing(lacking.index[lacking], 50)}, where the table has none, the median "
            "share of output in the 80 economies, and at least 0.1%"
        )
    return rules.depreciation(country), line


def _shared_out(rules: Rules, country: str, symbol: str) -> str:
    if known := published.latest(rules.data, country, VARIABLES[symbol]):
        return (
            f"shared out as in the country's own figures for {known.year} ({known.publisher}). Holding such "
            f"shares for seven years {_error(rules, f'{symbol}, carried')}"
        )
    return (
        "shared out by depreciation, times each industry's ratio of the two in Germany, the Netherlands and "
        f"Sweden. Tried on each of those from the other two, this {_error(rules, f'{symbol}, estimated')}"
    )


def _capital(rules: Rules, country: str) -> Figure:
    total, years = (
        rules.own_capital(country),
        rules.total(country, "capital") / tables.gdp(rules.table(country)),
    )
    if total is not None:
        whose = "the country's last published ratio of capital to value added"
    elif CREDIBLE[0] <= years <= CREDIBLE[1]:
        total = rules.total(country, "capital")
        whose = f"the total of the {PENN}, which {_error(rules, 'capital, national total', 'is off by {}')}"
    else:
        total = rules.depreciation(country).sum() / rules.total(country, "depreciation_rate")
        whose = (
            f"the table's depreciation over the rate of the {PENN}, whose own stock of {years:.1f} times GDP "
            "is hardly credible (this rule is untested)"
        )
    line = f"estimate: {whose}, {_shared_out(rules, country, 'capital')}"
    if (rate := rules.depreciation(country).sum() / total) < SLOW_WEAR:
        line += f". Depreciation is only {rate:.1%} of this stock, so one of the two is doubtful"
    return rules.assets(country, "capital", total), line


def _investment(rules: Rules, country: str) -> Figure:
    figures, output = rules.investment(country), rules.accounts(country)["output"]
    line = f"the table's fixed investment at purchasers' prices, {_shared_out(rules, country, 'investment')}"
    if (held := (figures >= output) & (output > 0)).any():
        line += (
            f". In {listing(held.index[held])} it would exceed output, so it is held at that, and is doubtful"
        )
    return figures, f"estimate: {line}"


def _table_sources(rules: Rules, country: str) -> dict[str, str]:
    table = f"data: {tables.SOURCE}, {YEAR}"
    split = table
    if tables.domestic(rules.data, country) is None:
        split += (
            "\nestimate: all users at home import the same share of a product, and exports are domestic. "
            f"This {_error(rules, 'imports', 'misplaces {} of imports')}"
        )
    elif (moved := tables.revision(rules.data, country)) > OTHER_FLOWS:
        split += (
            f", file of domestic and imported flows. The OECD's file of total flows has the same output, but "
            f"puts {moved:.0%} of the intermediate flows elsewhere"
        )
    gtap = "estimate: GTAP 9, through the World Bank's MANAGE-WB; the same for an industry in every country"
    return {
        "output": table,
        **dict.fromkeys(["flows", "imported_flows", "final_uses", "imported_final_uses"], split),
        "country": "data: ISO 3166",
        "role": "assumption: the main activity of the sector's ISIC codes",
        "exchange_rate": f"data: {PENN}, the mean of {YEAR}",
        "generation": f"data: Ember, {YEAR}",
        "import_elasticity": f"{gtap}, and averaged by use at home",
        "factor_elasticity": f"{gtap} (half of MANAGE-WB's figure for new capital), "
        "and averaged by value added",
    }


def _description(rules: Rules, country: str, grouped: IOTable) -> str:
    name, currency = countries().loc[country, ["name", "currency"]]
    text = (
        f"{name} in {YEAR}. The OECD's 50 industries are grouped, and its dollars are converted at "
        f"{rules.total(country, 'exchange_rate'):.6g} {currency}. "
        "Gaps from its rounding went to stocks and surplus."
    )
    if (rebated := grouped.primary_inputs.loc["other_imports"] < 0).any():
        where = listing(rebated.index[rebated], 25)
        text += f" Negative other imports in {where} were taken off imports by product."
    assert grouped.value_added_parts is not None
    subsidy, added = (
        -grouped.value_added_parts.loc["production_taxes"],
        grouped.value_added_parts.sum(axis=None),
    )
    for sector in subsidy.index[
        (subsidy > SUBSIDISED[0] * grouped.output) & (subsidy > SUBSIDISED[1] * added)
    ]:
        share = subsidy[sector] / grouped.output[sector]
        text += (
            f" The table gives {sector} a subsidy of {share:.0%} of its output, so its surplus is doubtful."
        )
    if country == "HRV":
        text += (
            " Croatia paid in kuna until 2023; like its statistics today, this is in euros of 7.5345 kuna."
        )
    gap = tables.gdp(rules.table(country)) / rules.total(country, "gdp") - 1
    if abs(gap) > OTHER_GDP:
        text += f" The table's GDP is {abs(gap):.0%} {'above' if gap > 0 else 'below'} that of the {PENN}."
    return text


def _plain(frame: pd.DataFrame, digits: int) -> dict[str, Any]:
    data = [[float(f"{x:.{digits}g}") + 0.0 if x == x else None for x in row] for row in frame.to_numpy()]
    return {"index": frame.index.tolist(), "columns": frame.columns.tolist(), "data": data}


def record(rules: Rules, country: str) -> dict[str, Any]:
    table = rules.table(country)
    groups, _ = named_groups(STANDARD, table)
    grouped, places = table.aggregate(groups), tables.decimals(table)
    figures = {
        "employment": _employment(rules, country),
        "labour_income": _labour_income(rules, country),
        "capital": _capital(rules, country),
        "depreciation": _depreciation(rules, country),
        "investment": _investment(rules, country),
    }
    industries = rules.accounts(country)[["output", "value_added", "compensation", "home_use"]]
    estimates = pd.DataFrame({symbol: values for symbol, (values, _) in figures.items()})
    industries = industries.join(estimates.mask(table.output == 0, 0.0, axis="index"))
    blocks = {"output": grouped.output, **tables.netted(grouped).blocks()}
    return {
        "source": tables.SOURCE,
        "description": _description(rules, country, grouped),
        "credits": "\n".join(CREDITS),
        "sources": _table_sources(rules, country) | {symbol: line for symbol, (_, line) in figures.items()},
        "groups": groups,
        "table": {name: (block.round(places) + 0.0).to_numpy().tolist() for name, block in blocks.items()},
        "industries": _plain(industries.join(published.elasticities(rules.data)), 10),
        "totals": _plain(published.totals(rules.data, country), 8),
        "generation": _plain(published.generation(rules.data, country), 8),
    }


def archive(rules: Rules) -> bytes:
    """A JSON file per country, zipped without the day or the system on which it was made."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as zipped:
        for country in countries().index:
            entry = zipfile.ZipInfo(f"{country}.json")
            entry.create_system = 0
            text = json.dumps(record(rules, country), separators=(",", ":"), allow_nan=False)
            zipped.writestr(entry, text, zipfile.ZIP_DEFLATED, 9)
    return content.getvalue()
