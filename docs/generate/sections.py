"""Which examples, forms and modes together show all of a model's equations."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

import bergman_por
import dimitri
import keller
import nessy
import teb4
from bergman_por.equations.activities import alone
from multisector.modelling import Model
from nessy.control import rules as control_rules
from nessy.equations.modes import HOLDS_IN


@dataclass(frozen=True)
class Section:
    """The equations of one built model that no earlier section has."""

    title: str
    build: Callable[[], Model]
    intro: str = ""
    written: str = ""
    """Names to show by their rule, as the example's rows have built in what a workbook may vary. * is all."""
    only: str = ""
    """The names to show, if not all but `without`."""
    without: str = ""
    having: str = ""
    """Show only the cases that hold this text."""
    commonest: str = ""
    """Names whose other cases are only what their commonest one comes to in the first years."""
    remark: Callable[[str], str] = lambda name: ""

    def shows(self, name: str) -> bool:
        return name in self.only.split() if self.only else name not in self.without.split()

    def is_written(self, name: str) -> bool:
        return self.written == "*" or name in self.written.split()


def _built(package: Any, example: str, *changes: str, **options: Any) -> Callable[[], Model]:
    return lambda: package.build(package.load(package.example(example), changes=changes), **options)


def _submodel_alone() -> Model:
    inputs = bergman_por.load(bergman_por.example("sweden_power"))
    prices = np.ones((len(inputs.sets["external"]), len(inputs.sets["sectors"])))
    return alone(inputs, prices, *map(inputs.filled, ("output", "S0", "input_factor")))


def _nessy_control() -> Model:
    model = nessy.solve(_built(nessy, "tiny")()).model
    control_rules.declare(model)
    return model.control


def _nessy_modes(name: str) -> str:
    return f"(mode: {', '.join(HOLDS_IN[name])})" if name in HOLDS_IN else ""


def _nessy_variant(title: str, names: str, *changes: str, having: str = "", intro: str = "") -> Section:
    return Section(title, _built(nessy, "tiny", *changes), intro, only=names, having=having, commonest=names)


_KELLER_LINEAR = """\
The paper's tilde is left out: every variable is a change from the base year, and 0.01 is one per cent.
`a`, `h` and `f` are an agent, a household and a firm, `n` a good, `k` a nest and `j` an instrument.
Of a `trade` in the base year, `q` is the quantity; `c`, `c_star` and `m` are its real, virtual and marginal
budget shares; `marginal` is its net price at the margin, made of `ad_valorem` and `excise`; and `sign` is 1
for a purchase and -1 for a supply. `nu` is a household's income, `rho` the tax yield, `above` the nest
above a good or nest, and `UNIT` 0.01."""
_KELLER_LEVELS = """\
From [keller/exact](../keller/exact). `trade.virtual` is the base year's virtual price, and `trade.origin`
the shifted origin. A scheme's `Pi` is scaled so that its largest is 1. At `s = spent` those households
have no virtual tax left, and at `s = cleared` nobody has."""
_TERMS = "deliveries source_load"

SECTIONS: dict[str, list[Section]] = {
    "teb4": [
        Section(
            "",
            _built(teb4, "netherlands"),
            written="sector_imports eta labour_demand segment_ceiling abatement_ceiling net_emission "
            "own_goal_definition goal_floor goal_ceiling",
        )
    ],
    "dimitri": [
        Section(
            "With a prescribed choice",
            _built(dimitri, "netherlands"),
            "`i` and `j` are sectors, `k` a kind of capital and `n` a technology. `db` gives a technology's "
            "`sector`, and a sector's `installed` technology and all its `options`. `first` is the first "
            "simulated year.",
            written="domestic_cost margin prescribed_choice vintage bearing technology_mix wanted_capacity "
            "output_growth",
        ),
        Section(
            "With the choice at least cost",
            _built(dimitri, "tiny", "choice=least cost"),
            written="*",
            only="expected_cost least_cost_choice",
        ),
    ],
    "bergman_por": [
        Section(
            "The optimisation form",
            _built(bergman_por, "sweden"),
            "The multipliers of (30), (31)-(34), (35), (36) and (37) are the prices `P_star`, `PD`, `P_I`, "
            "`Q` and `W`, and `v`.",
        ),
        Section(
            "With a submodel",
            _built(bergman_por, "sweden_power"),
            "These stand in place of the sector's (30). `submodel_input` joins `use`, `capital_use`, "
            "`labour_use`, `depreciation` and `import_bill`.",
            written="rest_input submodel_input",
            without="use capital_use labour_use depreciation import_bill production",
        ),
        Section(
            "A submodel alone",
            _submodel_alone,
            "Under (56) to (58), at a given output and given prices `omega`.",
            written="cost",
            only="cost total_cost",
        ),
        Section(
            "The equation form",
            _built(bergman_por, "sweden", form="equations"),
            "The definitions from `home_sales` to `import_bill` are as above. Each quantity equation is "
            "divided by its size in the base year.",
            written="price_level",
        ),
    ],
    "keller": [
        Section("The linear model", _built(keller, "tiny"), _KELLER_LINEAR, written="*"),
        Section("In levels", _built(keller, "tiny", exact=True), _KELLER_LEVELS, written="*"),
    ],
    "nessy": [
        Section(
            "All blocks",
            _built(nessy, "tiny", "form=Cobb-Douglas", "omega=0.01", "omega_z=0.01"),
            "`d` is a district, `i` a sector, `j` a restoration sector, `g` a group, `p` an indicator and "
            "`t` a year. An equation holds in all three modes unless it names some.",
            written="district_imports district_exports net_migration nature_stock "
            "given_restoration_investment",
            without=_TERMS,
            commonest="production_function output_ceiling restoration_function restoration_ceiling",
            remark=_nessy_modes,
        ),
        Section(
            "Terms of the nature-economy model",
            _built(nessy, "russia"),
            only=_TERMS,
        ),
        Section("Terms of the air-pollution model", _built(nessy, "germany"), only=_TERMS),
        _nessy_variant(
            "Inputs under RAS", "deliveries", "r_A=0.99", having="s_A", intro="In 2021 the powers are 1."
        ),
        _nessy_variant("Linear capacity", "production_function", "form=linear"),
        _nessy_variant("CES capacity", "production_function", "form=CES", "es=0.5", "es[North,Goods]=0.6"),
        _nessy_variant("Capacity in fixed proportions", "production_function", "form=fixed proportions"),
        Section(
            "Optimal control",
            _nessy_control,
            "The block `control`, which [`optimise`](nessy-optimise.md) adds. A `.value` is that on the path "
            "of `run`.",
            written="*",
        ),
    ],
}
