"""What DIMITRI asks of its technology database."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from dimitri.inputs.technologies import INSTALLED, MONEY_ROLES, PRESCRIBED
from multisector.inputs import Array, Inputs
from multisector.inputs.checks import Faulty, offenders
from multisector.inputs.schema import CheckWarning
from multisector.support.errors import Problem
from multisector.support.labels import listing
from multisector.support.numbers import show

ROUNDING = 1e-9


def _owned(inputs: Inputs) -> Array:
    """By sector and technology: is it the sector's?"""
    return np.array(inputs.sets["sectors"], dtype=object)[:, None] == inputs.array("sector_of")


def installed_columns(inputs: Inputs) -> Array:
    """By sector, the position of its installed technology. A check that asks waits until each has one."""
    installed = _owned(inputs) & (inputs.array("status") == INSTALLED)
    if (installed.sum(axis=1) != 1).any():
        raise Faulty("status")
    return installed.argmax(axis=1)


def _name(inputs: Inputs, n: int) -> str:
    return f'technology "{inputs.sets["technologies"][n]}" of {inputs.array("sector_of")[n]}'


def one_installed_technology(inputs: Inputs) -> Iterator[Problem]:
    installed = inputs["sector_of"][inputs["status"] == INSTALLED]
    for sector in inputs.sets["sectors"]:
        own = list(installed.index[installed == sector])
        if not own:
            text = f"{sector} has no installed technology. Give it one in table technologies."
            yield Problem(inputs.place("x0", sector), text)
        elif len(own) > 1:
            text = f"{sector} has {len(own)} installed technologies: {listing(own)}."
            yield Problem(inputs.place("status", own[1]), f"{text} Keep the base year's; change the others.")


def first_years_make_sense(inputs: Inputs) -> Iterator[Problem]:
    year, status, owner = inputs.filled("first_year"), inputs.array("status"), inputs.array("sector_of")
    base = inputs["base_year"]
    for place, what, at in offenders(inputs, "first_year", (status == INSTALLED) & (year > base)):
        text = f"{what} is {year[at]:.0f}, but an installed technology is in use in {base}."
        yield Problem(place, f"{text} Leave the year blank, or change the status.")
    if inputs["choice"] != "prescribed":
        return
    seen: dict[tuple[str, float], int] = {}
    for n in map(int, np.flatnonzero(status == PRESCRIBED)):
        if (other := seen.setdefault((owner[n], year[n]), n)) != n:
            rival = inputs.sets["technologies"][other]
            text = f'{_name(inputs, n)} is prescribed from the same year as "{rival}".'
            yield Problem(
                inputs.places_of("first_year")[n], f"{text} Change a year, or make one a candidate."
            )


def technologies_make_more_than_they_use(inputs: Inputs) -> Iterator[Problem]:
    """With every column of A below 1, (1) has a solution whatever the mix."""
    A, sectors = inputs.array("A"), inputs.sets["sectors"]
    for n in map(int, np.flatnonzero(A.sum(axis=0) > 1 - ROUNDING)):
        largest = [j for j in np.argsort(-A[:, n], kind="stable")[:3] if A[j, n] > 0]
        suppliers = ", ".join(f"{sectors[j]} ({show(A[j, n])})" for j in largest)
        yield Problem(
            inputs.places_of("A")[largest[0], n],
            f"{_name(inputs, n)} uses {show(A[:, n].sum())} per unit that it makes, most of it from "
            f"{suppliers}. Lower its column of table A to a sum below 1.",
        )


def primary_inputs_are_plausible(inputs: Inputs) -> Iterator[Problem]:
    V, role = inputs.array("V"), inputs.array("role")
    signed = np.isin(role, ("taxes", "other cost", "emission"))[:, None]
    for place, what, at in offenders(inputs, "V", ~signed & (V < 0)):
        text = f"{what} is {show(V[at])}. Make it at least 0, or check the row's role."
        yield Problem(place, text)
    money, used = np.isin(role, MONEY_ROLES), inputs.array("A").sum(axis=0)
    cost = used + V[money].sum(axis=0)
    for n in map(int, np.flatnonzero((cost > 1 + ROUNDING) & (used < 1))):
        yield CheckWarning(
            inputs.places_of("V")[np.where(money, V[:, n], -np.inf).argmax(), n],
            f"{_name(inputs, n)} costs {show(cost[n])} per unit of output, a loss that stops investment "
            "wherever alpha limits it. Check its columns of A and V, and the roles of the rows.",
        )


def new_technologies_need_capital(inputs: Inputs) -> Iterator[Problem]:
    """Blanks in B and B_M are 0, so a forgotten column would make a technology free to install."""
    capital = inputs.array("B").sum(axis=(0, 1)) + inputs.array("B_M").sum(axis=0)
    before = capital[installed_columns(inputs)] @ _owned(inputs)
    for n in map(int, np.flatnonzero((capital == 0) & (before > 0))):
        text = f"{_name(inputs, n)} needs no capital goods, unlike the installed one."
        yield CheckWarning(inputs.places_of("B")[0, 0, n], f"{text} Check its columns of B and B_M.")


def prices_exist(inputs: Inputs) -> Iterator[Problem]:
    """No mix of technologies may use up more than it makes once capital's annuity is counted."""
    owned, mix, A = _owned(inputs), installed_columns(inputs), inputs.array("A")
    if (A.sum(axis=0) > 1 - ROUNDING).any():
        return
    rho, dep = inputs["rho"], inputs.array("dep")[owned.argmax(axis=0)]
    annuity = rho / -np.expm1(-dep * np.log1p(rho)) if rho else 1 / dep
    goods = A + np.einsum("nk,kjn->jn", annuity, inputs.array("B"))
    if (goods.sum(axis=0) < 1 - ROUNDING).all():
        return
    for _ in range(owned.shape[1]):  # move to the most demanding mix
        roots, vectors = np.linalg.eig(goods[:, mix].T)
        if roots.real.max() > 1 - ROUNDING:
            break
        prices = np.linalg.solve(np.eye(len(mix)) - goods[:, mix].T, np.ones(len(mix)))
        dearest = np.where(owned, prices @ goods, -1).argmax(axis=1)
        if (dearest == mix).all():
            return
        mix = dearest
    else:
        return
    involved = np.abs(vectors[:, roots.real.argmax()]) > ROUNDING
    culprits = sorted(mix[involved], key=lambda n: -goods[:, n].sum())
    names = [_name(inputs, n) for n in culprits if goods[:, n].sum() > 1 - ROUNDING]
    k, j = np.unravel_index(inputs.array("B")[:, :, culprits[0]].argmax(), inputs.shape("B")[:2])
    yield Problem(
        inputs.places_of("B")[k, j, culprits[0]],
        f"with interest and depreciation on its capital, {listing(names, 3)} uses more than it makes, and no "
        "prices cover that. Lower its columns of B or A, lower rho, or lengthen its life dep.",
    )


def settings_have_an_effect(inputs: Inputs) -> Iterator[Problem]:
    if inputs["choice"] == "prescribed" and inputs.array("levy").any():
        text = "choice is prescribed, so the levies change prices but no technology, output or emission."
        yield CheckWarning(inputs.place("choice"), f"{text} Choose least cost to let them steer investment.")


TECHNOLOGY_CHECKS = (
    one_installed_technology,
    first_years_make_sense,
    technologies_make_more_than_they_use,
    primary_inputs_are_plausible,
    new_technologies_need_capital,
    prices_exist,
    settings_have_an_effect,
)
