"""How far each rule is off where the truth is known, beside a naive rule. No rule has seen its truth."""

from collections.abc import Iterator
from functools import cache

import pandas as pd

from multisector.economies.shipped import countries
from workbooks.recipes.economies import published, tables
from workbooks.recipes.economies.published import KLEMS, Known
from workbooks.recipes.economies.rules import FARMING, VARIABLES, Rules, blocks, fitted, members

Trial = tuple[str, str, float, float]
"""What is tried, the country, and the errors of our rule and of the naive one."""


def misplaced(estimate: pd.Series, truth: Known) -> float:
    """The share of the total that would have to move to another of the truth's blocks."""
    pairs = pd.DataFrame([(estimate[part].sum(), x) for part, x in blocks(truth.figures, estimate.index)])
    shares = pairs / pairs.sum()
    return float((shares[0] - shares[1]).abs().sum() / 2)


def _employment(rules: Rules, country: str) -> Iterator[Trial]:
    known = rules.known_persons(country)
    if known is None:
        return
    naive, estimate = rules.accounts(country)["value_added"], rules.estimated_persons(country)
    yield "employment, estimated", country, misplaced(estimate, known), misplaced(naive, known)
    farmers = known.figures["A"] / known.figures["TOTAL"]
    ours, theirs = (abs(x[FARMING].sum() / x.sum() / farmers - 1) for x in (estimate, naive))
    yield "employment, farming's share", country, ours, theirs
    older, recent = published.persons(rules.data, country), published.recent_persons(rules.data, country)
    assert older is not None
    carried = rules.carried_persons(country, older)
    if recent and len(recent.figures) >= 10:
        yield "employment, carried", country, misplaced(carried, recent), misplaced(naive, recent)
    if country == "DEU":
        yield (
            "employment, carried, Germany in detail",
            country,
            misplaced(carried, known),
            misplaced(naive, known),
        )
        yield (
            "employment, estimated, Germany in detail",
            country,
            misplaced(estimate, known),
            misplaced(naive, known),
        )


def _labour_income(rules: Rules, country: str) -> Iterator[Trial]:
    hours = published.unpaid_hours(rules.data, country)
    if hours is None or len(hours.figures) < 9:
        return
    pay, estimate = rules.accounts(country)["compensation"], rules.labour_income(country, own_figures=False)
    sums = pd.DataFrame(
        {code: [x[members(code, x.index)].sum() for x in (estimate, pay)] for code in hours.figures.index}
    )
    truth = sums.loc[1] * (1 + hours.figures)
    ours, theirs = (sums - truth).abs().sum(axis="columns") / truth.sum()
    yield "labour income", country, ours, theirs


def _assets(rules: Rules, country: str) -> Iterator[Trial]:
    added = rules.accounts(country)["value_added"]
    for symbol, variable in VARIABLES.items():
        known = published.latest(rules.data, country, variable)
        assert known is not None
        estimate = rules.estimated_assets(country, symbol)
        yield f"{symbol}, estimated", country, misplaced(estimate, known), misplaced(added, known)
        if country == "DEU":
            carried = fitted(estimate, published.older(rules.data, country, variable))
            yield f"{symbol}, carried", country, misplaced(carried, known), misplaced(added, known)
    own = rules.own_capital(country)
    assert own is not None
    penn, thrice = rules.total(country, "capital"), 3 * tables.gdp(rules.table(country))
    yield "capital, national total", country, abs(penn / own - 1), abs(thrice / own - 1)


def _imports(rules: Rules, country: str) -> Iterator[Trial]:
    true = tables.domestic(rules.data, country)
    if true is None:
        return
    truth = pd.concat([true.imported_flows, true.imported_final_uses], axis=1).drop(columns="exports")
    use = truth + pd.concat([true.flows, true.final_uses], axis=1)[truth.columns]
    by_product = use.mul(truth.sum(axis="columns") / use.sum(axis="columns"), axis="index")
    whole = truth.sum().sum()
    errors = [(x - truth).abs().sum().sum() / whole / 2 for x in (by_product, use * whole / use.sum().sum())]
    yield "imports", country, errors[0], errors[1]


@cache
def trials(rules: Rules) -> pd.DataFrame:
    """A row for each rule and country, with the errors `ours` and `naive` as shares."""
    rows = [
        trial
        for measure in (_employment, _labour_income, _assets, _imports)
        for country in (KLEMS if measure is _assets else countries().index)
        for trial in measure(rules, country)
    ]
    return pd.DataFrame(rows, columns=["rule", "country", "ours", "naive"])


@cache
def summary(rules: Rules) -> pd.DataFrame:
    """By rule: the number of countries, our median and worst error, the naive median, and our wins."""
    rows = trials(rules).assign(wins=lambda t: t["ours"] < t["naive"]).groupby("rule")
    return rows.agg(
        countries=("ours", "size"),
        median=("ours", "median"),
        worst=("ours", "max"),
        naive=("naive", "median"),
        wins=("wins", "sum"),
    )


def markdown(rules: Rules) -> str:
    """The table of docs/economies.md."""
    lines = [
        "| Rule | Countries | Median error | Worst | Naive rule | Better than naive in |",
        "|---|--:|--:|--:|--:|--:|",
    ]
    for rule, n, median, worst, naive, wins in summary(rules).itertuples():
        lines.append(
            f"| {rule[0].upper()}{rule[1:]} | {n} | {median:.1%} | {worst:.1%} | {naive:.1%} | {wins} |"
        )
    return "\n".join(lines)
