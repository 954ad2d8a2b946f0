"""The tables of nature: its indicators (7), their restoration (6) and (9), and air pollution (11)."""

from __future__ import annotations

from math import inf

from multisector.inputs.schema import ANY, NON_NEGATIVE, POSITIVE, RATE, SHARE, YEAR, Range, Table, matrix
from multisector.inputs.schema import Parameter as Par
from nessy.inputs.economy_tables import series
from nessy.inputs.symbols import (
    FORMS,
    KINDS,
    LABOUR,
    LINEAR,
    MONEY,
    OWN_UNIT,
    PER_YEAR,
    ZERO,
    D,
    G,
    I,
    P,
    T,
    Z,
)

PER_MONEY, PER_INVESTMENT = f"{OWN_UNIT} per {MONEY}", "per unit of investment"
LOSS = "share of capacity per unit of the indicator"
POWER = Range(0, 10)


def _sparse(
    sheet: str, symbol: str, index: tuple[str, ...], meaning: str, unit: str, note: str = ""
) -> Table:
    """A matrix in which a blank is 0."""
    return matrix(sheet, Par(symbol, index, meaning, unit, NON_NEGATIVE, 0, ZERO), across=2, note=note)


# fmt: off
NATURE = (
    Table("indicators", "Nature", "Indicators of the state of nature", (
        Par("kind", (P,), "Loads lower a resource and raise pollution; a flow does not accumulate",
            kind="text", choices=KINDS, structural=True),
        Par("indicator_unit", (P,), "Unit of the indicator", blank="none", kind="text"),
    ), defines=(P,)),
    Table("nature", "Nature", "State of nature (7)", (
        Par("R0", (D, P), "State at the start of the base year; a flow's level in that year", OWN_UNIT,
            NON_NEGATIVE),
        Par("Rbar", (D, P), "Undisturbed or desired state", OWN_UNIT, NON_NEGATIVE, 0),
        Par("R_crit", (D, P), "Distance from Rbar at which self-restoration is halved", OWN_UNIT, POSITIVE,
            inf, "it never fails"),
        Par("penalty", (D, P), "Yearly loss of welfare per squared distance from Rbar",
            f"{MONEY} per squared unit", NON_NEGATIVE, 0, ZERO),
    )),
    matrix("Nature", Par("Q", (D, P, P), "Change of the row stock per unit of the column's R - Rbar",
                         "per year", ANY, 0, ZERO), across=2,
           note="Self-restoration is a negative number on the diagonal: -0.1 closes a tenth of the gap."),
    Table("transboundary", "Nature", "Migration across the border of the region", (
        Par("r_im", (D, P, T), "Inflow", OWN_UNIT, NON_NEGATIVE, 0, ZERO),
        Par("r_ex", (D, P, T), "Outflow", OWN_UNIT, NON_NEGATIVE, 0, ZERO),
    )),
    _sparse("Loads", "E", (D, P, I, T), "Load of output", PER_MONEY, "Type every load as a positive number."),
    _sparse("Loads", "EI", (D, P, I, T), "Load of investment in the sector", PER_MONEY),
    _sparse("Loads", "EC", (D, P, I, T), "Load of consumption of the product", PER_MONEY),
    Table("population_load", "Loads", "Load of the population", (
        Par("EN", (D, P), "Load", f"{OWN_UNIT} per unit of population", NON_NEGATIVE, 0, ZERO),
    )),
    Table("population", "Loads", "Population in the base year", (
        Par("N0", (D,), "Population", "{population}", NON_NEGATIVE, 0, ZERO),
    )),
    Table("population_growth", "Loads", "Population",
          series("N", (D,), "population", "{population}", NON_NEGATIVE)),
    _sparse("Damage", "omega", (D, P, I), "Loss of capacity as the indicator worsens from R0", LOSS),
    _sparse("Damage", "omega_z", (D, P, Z), "The same for restoration sectors", LOSS),
    matrix("Migration", Par("migration", (D, D, P),
                            "Part of a stock's R - Rbar, or of a flow, that moves to the column district",
                            PER_YEAR, SHARE, 0, ZERO), across=1),
)

RESTORATION = (
    Table("restorers", "Restoration", "Restoration sectors", (
        Par("restores", (Z,), "The indicator that it improves, in whose unit z is measured", kind="text",
            member_of=P, structural=True),
    ), defines=(Z,)),
    Table("restoration_assets", "Restoration", "Base year and fixed assets of restoration (6)", (
        Par("Kz0", (D, Z), "Fixed assets at the start of the base year", MONEY, NON_NEGATIVE, 0),
        Par("Iz0", (D, Z), "Investment budget", MONEY, NON_NEGATIVE, 0),
        Par("Lz0", (D, Z), "Labour", LABOUR, NON_NEGATIVE, 0),
        Par("mu_z", (D, Z), "Depreciation", PER_YEAR, SHARE),
        Par("eta_z", (D, Z), "New fixed assets", PER_INVESTMENT, NON_NEGATIVE, 1),
    )),
    Table("restoration_functions", "Restoration", "Production functions of restoration (9)", (
        Par("form_z", (D, Z), "Form of the function", default=LINEAR, kind="text", choices=FORMS),
        Par("sigma_z", (D, Z), "Yearly restoration by one unit of fully staffed assets", PER_MONEY,
            NON_NEGATIVE),
        Par("l_z", (D, Z), "Labour that fully staffs the assets", f"{LABOUR} per {MONEY}", POSITIVE, 1),
        Par("alpha_z", (D, Z), "Elasticity to fixed assets", "", Range(0, 3), 1),
        Par("beta_z", (D, Z), "Elasticity to labour", "", Range(0, 3), 0),
        Par("gamma_z", (D, Z), "Technical progress", PER_YEAR, RATE, 0),
        Par("es_z", (D, Z), "Elasticity of substitution, for CES", "", Range(0.05, 20), 0.5, mutable=False),
    ), note="Capacity is sigma_z f(Kz, Lz / l_z) exp(gamma_z (t - base_year)): by default sigma_z Kz."),
    Table("restoration_programme", "Restoration", "Programme of restoration", (
        *series("Iz", (D, Z), "the investment budget", MONEY, NON_NEGATIVE),
        *series("Lz", (D, Z), "labour", LABOUR, NON_NEGATIVE),
        Par("u_z", (D, Z, T), "Utilisation of capacity", "share", SHARE, 1, "1"),
    )),
    _sparse("Restoration inputs", "Az", (D, I, Z, T), "Inputs from the row sector", f"{MONEY} per unit of z"),
    _sparse("Restoration inputs", "Dz", (D, I, Z, T), "Capital goods from the row sector", PER_INVESTMENT),
    _sparse("Restoration inputs", "Ez", (D, P, Z), "Load of investment in restoration", PER_MONEY),
)

AIR = (
    Table("groups", "Air cleaning", "Groups of sectors that share air-cleaning assets", (
        Par("group_meaning", (G,), "What the group covers", blank="none", kind="text"),
    ), defines=(G,)),
    Table("membership", "Air cleaning", "The group of each sector", (
        Par("group_of", (I,), "Group", blank="none", kind="text", member_of=G),
    )),
    Table("cleaning_assets", "Air cleaning", "Air-cleaning assets (11)", (
        Par("Ka0", (D, G), "Assets at the start of the base year", MONEY, POSITIVE),
        Par("mu_a", (D, G), "Depreciation", PER_YEAR, Range(0, 1, below=True)),
        Par("eta_a", (D, G), "New assets", PER_INVESTMENT, NON_NEGATIVE, 1),
    )),
    Table("cleaning_programme", "Air cleaning", "Investment in air cleaning (11)", (
        Par("q", (D, G, T), "Investment, on top of the sectors' total", "share of that total", SHARE),
    )),
    _sparse("Air cleaning", "Da", (D, I, G), "Capital goods from the row sector", PER_INVESTMENT),
    Table("emission_curves", "Air cleaning", "Emission per unit of a group's output (11)", (
        Par("a1", (D, P, G), "Scale", "", NON_NEGATIVE, 0, ZERO),
        Par("a2", (D, P, G), "Power of the assets", "", POWER, 1, "1"),
        Par("a3", (D, P, G), "Shift", "", NON_NEGATIVE, 0, ZERO),
    ), note="The coefficient is a1 / (Ka ^ a2 + a3). It comes on top of table E."),
    Table("household_origin", "Households", "Origin of the households' curves", (
        Par("t_EC", (), "Year from which the curves count time", "year", YEAR, blank="the base year",
            kind="integer", fallback=lambda inputs: inputs["base_year"]),
    )),
    Table("household_curves", "Households", "Emission per unit of a fuel that households consume (11)", (
        Par("g1", (D, P, I), "Scale", "", NON_NEGATIVE, 0, ZERO),
        Par("g2", (D, P, I), "Power of time", "", POWER, 1, "1"),
        Par("g3", (D, P, I), "Shift", "", POSITIVE, 1, "1"),
    ), note="The coefficient is g1 / ((t - t_EC) ^ g2 + g3). It comes on top of table EC."),
)
# fmt: on
