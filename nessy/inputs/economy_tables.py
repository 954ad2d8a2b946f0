"""The tables of the economy: equations (1) to (3), the structural matrices (10) and trade."""

from __future__ import annotations

from multisector.inputs.schema import ANY, NON_NEGATIVE, POSITIVE, RATE, SHARE, YEAR, Range, Table, matrix
from multisector.inputs.schema import Parameter as Par
from nessy.inputs.projection import FACTOR, column_factors, row_factors
from nessy.inputs.series import base_shares, grown, usual_goods
from nessy.inputs.symbols import (
    CAPITAL,
    COBB_DOUGLAS,
    DEMAND,
    FORMS,
    GROWN,
    GROWTH,
    LABOUR,
    MONEY,
    OPENING,
    PER_YEAR,
    SUPPLY,
    ZERO,
    D,
    I,
    T,
)

YEARLY, PROJECTED = "factor per year", "from A_past, or else 1"


def series(symbol: str, index: tuple[str, ...], what: str, unit: str, sign: Range) -> tuple[Par, Par]:
    """The growth rate of a given series, and its level in any year that is typed instead."""
    return (
        Par(f"g_{symbol}", (*index, T), f"Growth of {what} since the year before", PER_YEAR, GROWTH, 0, ZERO),
        Par(
            f"{symbol}_set",
            (*index, T),
            f"Level of {what}, in place of its growth",
            unit,
            sign,
            blank=GROWN,
            mutable=False,
            fallback=grown(symbol),
        ),
    )


# fmt: off
ECONOMY = (
    Table("settings", "Settings", "Horizon and mode", (
        Par("base_year", (), "Year of the data, and first year of the run", "year", YEAR, kind="integer",
            structural=True),
        Par("last_year", (), "Last year of the run", "year", YEAR, kind="integer", structural=True),
        Par("mode", (), "Supply: output from capacity. Demand: output from given consumption",
            default=SUPPLY, kind="text", choices=(SUPPLY, DEMAND)),
        Par("capital", (), "The fixed assets that produce in a year", default=OPENING, kind="text",
            choices=CAPITAL),
        Par("rho", (), "Rate at which welfare is discounted", PER_YEAR, SHARE, 0.03),
    )),
    Table("districts", "Settings", "Districts; one region is one district", (
        Par("district_meaning", (D,), "What the district covers", blank="none", kind="text"),
    ), defines=(D,)),
    Table("sectors", "Sectors", "Sectors", (
        Par("sector_meaning", (I,), "What the sector covers", blank="none", kind="text"),
    ), defines=(I,)),
    Table("base", "Sectors", "The base year", (
        Par("X0", (D, I), "Gross output", MONEY, NON_NEGATIVE),
        Par("C0", (D, I), "Final consumption of the sector's product", MONEY),
        Par("S0", (D, I), "Net exports out of the region, and additions to stocks", MONEY),
        Par("I0", (D, I), "Gross investment in the sector", MONEY, NON_NEGATIVE),
        Par("K0", (D, I), "Fixed assets at the start of the year", MONEY, NON_NEGATIVE),
        Par("L0", (D, I), "Labour", LABOUR, NON_NEGATIVE),
    )),
    Table("assets", "Production", "Fixed assets (2)", (
        Par("mu", (D, I), "Depreciation", PER_YEAR, SHARE),
        Par("eta", (D, I), "New fixed assets", "per unit of investment", NON_NEGATIVE, 1),
    )),
    Table("production", "Production", "Production functions (3)", (
        Par("form", (D, I), "Form of the function", default=COBB_DOUGLAS, kind="text", choices=FORMS),
        Par("sigma", (D, I), "Capacity in the base year", "multiple of X0", POSITIVE, 1),
        Par("alpha", (D, I), "Elasticity of output to fixed assets in the base year", "", Range(0, 3)),
        Par("beta", (D, I), "Elasticity of output to labour in the base year", "", Range(0, 3)),
        Par("gamma", (D, I), "Technical progress", PER_YEAR, RATE, 0),
        Par("es", (D, I), "Elasticity of substitution, for CES", "", Range(0.05, 20), 0.5, mutable=False),
    ), note="Capacity is sigma X0 f(K / base-year K, L / L0) exp(gamma (t - base_year)), with f(1, 1) = 1."),
    matrix("Intermediate inputs", Par("A", (D, I, I, T), "Inputs from the row sector", "per unit of output",
                                      NON_NEGATIVE), across=2),
    matrix("Capital goods", Par("D", (D, I, I, T), "Capital goods from the row sector",
                                "per unit of investment", NON_NEGATIVE, 0, ZERO), across=2),
    Table("investment", "Programme", "Total investment in the sectors",
          series("I", (D,), "total investment", MONEY, NON_NEGATIVE)),
    Table("allocation", "Programme", "Investment shares and utilisation", (
        Par("I_share", (D, I, T), "The sector's part of total investment", "share", SHARE,
            blank="as in the base year", fallback=base_shares),
        Par("u", (D, I, T), "Utilisation of capacity, in supply mode", "share", SHARE, 1, "1"),
    )),
    Table("labour", "Programme", "Labour", series("L", (D, I), "labour", LABOUR, NON_NEGATIVE)),
    Table("exports", "Final demand", "Net exports", series("S", (D, I), "net exports", MONEY, ANY)),
    Table("consumption", "Final demand", "Consumption, in demand mode",
          series("C", (D, I), "consumption", MONEY, ANY)),
)

STRUCTURE = (
    Table("ras", "RAS", "Yearly row and column factors of the structural matrices (10)", (
        Par("r_A", (D, I), "Rows of A and Az: use of the product", YEARLY, FACTOR, blank=PROJECTED,
            fallback=row_factors),
        Par("s_A", (D, I), "Columns of A: the sector's inputs", YEARLY, FACTOR, blank=PROJECTED,
            fallback=column_factors),
        Par("r_D", (D, I), "Rows of D and Dz: the product as a capital good", YEARLY, FACTOR, 1, "1"),
        Par("s_D", (D, I), "Columns of D: the sector's capital goods", YEARLY, FACTOR, 1, "1"),
    ), note="n years after the base year, a coefficient is its typed value times (r s) to the power n."),
    Table("past", "RAS", "An earlier table, from which blank r_A and s_A are estimated", (
        Par("past_year", (), "Year of table A_past", "year", YEAR, blank="no such table", kind="integer",
            mutable=False),
    )),
    matrix("RAS", Par("A_past", (D, I, I), "Inputs from the row sector in past_year, at the same prices as A",
                      "per unit of output", NON_NEGATIVE, 0, ZERO, mutable=False, sparse=True), across=2),
    Table("technology", "Technology", "Coefficients that fall with investment in technology (10)", (
        Par("KT_half", (D,), "Accumulated investment that brings half of each fall", MONEY, POSITIVE,
            blank="no such technology"),
        Par("mu_T", (D,), "Obsolescence of that investment", PER_YEAR, SHARE, 0, ZERO),
        Par("fall_A", (D,), "Largest fall of A and Az", "share", SHARE, 0, ZERO),
        Par("fall_D", (D,), "Largest fall of D and Dz", "share", SHARE, 0, ZERO),
        Par("fall_E", (D,), "Largest fall of the loads per unit of output", "share", SHARE, 0, ZERO),
    )),
    Table("technology_programme", "Technology", "Investment in technology", (
        Par("tau", (D, T), "Part of the restoration budget that goes to technology", "share", SHARE, 0, ZERO),
        Par("IT_extra", (D, T), "Further investment in technology", MONEY, NON_NEGATIVE, 0, ZERO),
    )),
    Table("technology_goods", "Technology", "Goods for investment in technology", (
        Par("DT", (D, I), "Goods from the sector", "per unit of investment", NON_NEGATIVE,
            blank="as all base-year investment", fallback=usual_goods),
    )),
    matrix("Trade", Par("trade", (D, D, I), "Part of the column district's use that the row supplies",
                        "share", SHARE, 0, ZERO), across=1),
)
# fmt: on
