"""The tables that only `optimise` reads: limits on nature, and the rules that a programme must keep to."""

from __future__ import annotations

from multisector.inputs.schema import NON_NEGATIVE, SHARE, Range, Table
from multisector.inputs.schema import Parameter as Par
from nessy.inputs.symbols import OWN_UNIT, PER_YEAR, D, I, P, T

NO_LIMIT = "no limit"


def _rule(symbol: str, index: tuple[str, ...], meaning: str, unit: str, within: Range, usual: float) -> Par:
    return Par(symbol, index, meaning, unit, within, usual, f"{usual:g}", limit=True)


# fmt: off
CONTROL = (
    Table("limits", "Optimise", "Limits on emissions and on the state of nature", (
        Par("R_min", (D, P, T), "Lowest level", OWN_UNIT, NON_NEGATIVE, blank=NO_LIMIT, limit=True,
            at_most="R_max"),
        Par("R_max", (D, P, T), "Highest level", OWN_UNIT, NON_NEGATIVE, blank=NO_LIMIT, limit=True),
    ), note="For a flow in the year, and a stock at the end of it. They hold after the base year."),
    Table("rules", "Optimise", "Rules for the programme of a district", (
        _rule("C_fall", (D,), "Fastest fall of total consumption", PER_YEAR, SHARE, 0.02),
        _rule("K_end", (D,), "Least total of the sectors' final assets",
              "multiple of what run leaves", NON_NEGATIVE, 1),
        _rule("I_end", (D,), "Least total of their investment in the last year",
              "multiple of that of run", NON_NEGATIVE, 1),
        _rule("env_step", (D,), "Largest yearly change of each investment in restoration, air cleaning or "
              "technology", "share of the base year's total investment", NON_NEGATIVE, 0.02),
        _rule("env_max", (D,), "Ceiling on those investments together",
              "share of the year's investment in the sectors", NON_NEGATIVE, 0.3),
        _rule("env_keep", (D,), "Least investment in restoration and air cleaning in the last year",
              "multiple of the wear of their assets", NON_NEGATIVE, 1),
    )),
    Table("sector_rules", "Optimise", "Rules for each sector and its product", (
        _rule("C_floor", (D, I), "Least consumption of the product", "multiple of C0", Range(high=10), 0.9),
        _rule("C_shift", (D, I), "Fastest rise of its share in consumption, counted from the base year",
              PER_YEAR, SHARE, 0.003),
        _rule("I_rise", (D, I), "Fastest rise of investment", PER_YEAR, NON_NEGATIVE, 0.1),
        _rule("I_fall", (D, I), "Fastest fall of investment", PER_YEAR, SHARE, 0.03),
        _rule("u_min", (D, I), "Least utilisation of capacity", "share", SHARE, 0.7),
    )),
)
# fmt: on
