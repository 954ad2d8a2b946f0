"""The equations of a path, worked out again from its reported tables.

They use the model's present parameter values, and evaluate none of its equations. A row that a user has
deactivated is left out, and so are the years before `since`, which may rest on other parameter values.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from multisector.inputs import Array
from multisector.modelling import Model, array, in_force, relative_gap, worst
from nessy.equations.extensions.damage import STEEPNESS
from nessy.inputs.symbols import RESOURCE
from nessy.results.tables import Tables, part

# The stock, its equation, its investment, and the parameters for its wear and its additions.
ASSETS = (
    ("K", "fixed_assets", "I", "mu", "eta"),
    ("Kz", "restoration_assets", "Iz", "mu_z", "eta_z"),
    ("Ka", "cleaning_assets", "Ia", "mu_a", "eta_a"),
)


def residuals(m: Model, tables: Tables, since: int | None = None) -> dict[str, tuple[float, str]]:
    """By name, each identity's largest relative residual and its meaning."""
    path = _Path(m, tables, since)
    checks = {
        "balance": ("delivered", path.balance, "(1), (4) Output equals its uses"),
        "deliveries": ("delivered", path.deliveries, "(4), (10) Each use follows from its matrix"),
        "assets": ("K", path.assets, "(2), (5), (6) Assets are what is left, plus investment"),
        "loads": ("load_of", path.loads, "(7), (11) Loads follow from output, investment and consumption"),
        "nature": ("load_of", path.nature, "(7), (11) Nature follows from its loads and self-restoration"),
        "trade": ("X_ex", path.trade, "Districts import what districts export"),
        "migration": ("r_net", path.migration, "Migration conserves the total"),
    }
    return {name: (check(), meaning) for name, (needs, check, meaning) in checks.items() if needs in tables}


class _Path:
    """The tables as arrays by district, label and year."""

    def __init__(self, m: Model, tables: Tables, since: int | None) -> None:
        self.m, self.tables, self.years = m, tables, tables["X"].columns.to_numpy()
        self.n, self.counts = len(self.years), self.years >= (since or 0)
        self.X = self.now("X")
        self.size = np.abs(self.X).max(axis=(0, 1))
        self.progress = np.zeros((len(m.districts), 1, self.n))
        if "progress" in tables:
            self.progress[:, 0] = tables["progress"].reindex(list(m.districts), fill_value=0)

    def now(self, name: str, level: str = "", label: str = "") -> Array:
        table = part(self.tables[name], level, label) if level else self.tables[name]
        return table.to_numpy().reshape(len(self.m.districts), -1, table.shape[1])

    def given(self, symbol: str) -> Array:
        """A parameter with the years last, whether it changes over them or not."""
        values = array(self.m.component(symbol))
        return values[..., : self.n] if self.m.inputs.schema.parameters[symbol].by_year else values[..., None]

    def kept(self, equation: str) -> Any:
        rows = self.m.component(equation)
        return np.array([False]) if rows is None else in_force(rows)[..., : self.n]

    def gap(self, left: Array, right: Any, kept: Any, scale: Array) -> float:
        counts = kept & self.counts
        return relative_gap(np.where(counts, left, 0), np.where(counts, right, 0), scale)

    def times(self, matrix: str, levels: str) -> Array:
        return (self.given(matrix) * self.now(levels)[:, None]).sum(axis=2)

    def fallen(self, fall: str) -> Array:
        return 1 - self.given(fall)[:, None] * self.progress

    def projected(self, matrix: str, levels: str) -> Array:
        """A structural matrix (10) times its levels. Az and Dz share the row factors of A and D."""
        age, family = np.arange(self.n), matrix[0]
        columns = self.given(f"s_{matrix}") ** age if matrix == family else 1
        typed = (self.given(matrix) * (columns * self.now(levels))[:, None]).sum(axis=2)
        return self.fallen(f"fall_{family}") * self.given(f"r_{family}") ** age * typed

    def balance(self) -> float:
        used = self.now("delivered").reshape(len(self.X), -1, *self.X.shape[1:]).sum(axis=1)
        shipped = self.now("X_ex") - self.now("X_im") if "X_ex" in self.tables else 0
        uses = used + self.now("C") + self.now("S") + shipped
        return self.gap(self.X, uses, self.kept("output_balance"), self.size)

    def deliveries(self) -> float:
        terms = {
            "intermediate inputs": (self.projected, "A", "X"),
            "investment": (self.projected, "D", "I"),
            "restoration inputs": (self.projected, "Az", "z"),
            "restoration investment": (self.projected, "Dz", "Iz"),
            "air cleaning": (self.times, "Da", "Ia"),
        }
        kept, gaps = self.kept("deliveries"), []
        for n, use in enumerate(self.m.uses):
            if use in terms:
                work_out, matrix, levels = terms[use]
                reported = self.now("delivered", "use", use)
                gaps.append(self.gap(reported, work_out(matrix, levels), kept[:, n], self.size))
        return worst(*gaps)

    def assets(self) -> float:
        gaps = []
        for name, equation, investment, mu, eta in ASSETS:
            if name in self.tables:
                K, added = self.now(name), self.given(eta) * self.now(investment)
                left = (1 - self.given(mu)) * K[..., :-1]
                scale = np.maximum(np.abs(K).max(), 1e-3 * self.size)
                gaps.append(self.gap(K[..., 1:], left + added, self.kept(equation), scale))
        return worst(*gaps)

    def by_source(self) -> Array:
        return self.now("load_of").reshape(len(self.X), len(self.m.sources), -1, self.n)

    def natural_size(self) -> Array:
        """By indicator, since each has its own unit."""
        loads = np.abs(self.by_source()).max(axis=(0, 1, 3))
        return np.fmax(np.nanmax(np.abs(self.now("R")), axis=(0, 2)), loads)[:, None]

    def of_groups(self) -> Array:
        m = self.m
        members = m.inputs.array("group_of") == np.array(list(m.groups), dtype=object)[:, None]
        assets = self.now("Ka")[:, None, :, :-1]
        curves = self.given("a1") / (assets ** self.given("a2") + self.given("a3"))
        return self.fallen("fall_E") * (curves * (members @ self.X)[:, None]).sum(axis=2)

    def of_households(self) -> Array:
        curves = self.given("g1") / ((self.years - self.given("t_EC")) ** self.given("g2") + self.given("g3"))
        return (curves * self.now("C")[:, None]).sum(axis=2)

    def of_restoration(self) -> Array:
        served = self.m.inputs.array("restores") == np.array(list(self.m.indicators), dtype=object)[:, None]
        return -(served @ self.now("z"))

    def loads(self) -> float:
        terms = {
            "output": lambda: self.fallen("fall_E") * self.times("E", "X"),
            "investment": lambda: self.times("EI", "I"),
            "consumption": lambda: self.times("EC", "C"),
            "restoration investment": lambda: self.times("Ez", "Iz"),
            "restoration": self.of_restoration,
            "output of groups": self.of_groups,
            "households": self.of_households,
        }
        reported, kept, scale = self.by_source(), self.kept("source_load"), self.natural_size()
        curves = self.kept("emission_curve").all() if "EX" in self.tables else True
        return worst(
            *[
                self.gap(reported[:, n], terms[source](), kept[:, n], scale)
                for n, source in enumerate(self.m.sources)
                if source in terms and (curves or source != "output of groups")
            ]
        )

    def nature(self) -> float:
        m, R, scale = self.m, self.now("R"), self.natural_size()
        stock = np.array([p in m.stocks for p in m.indicators])
        harm = np.where(m.inputs.array("kind") == RESOURCE, -1, 1)[:, None]
        added = harm * self.by_source().sum(axis=1) + self.given("r_im") - self.given("r_ex")
        added += self.now("r_net") if "r_net" in self.tables else 0
        summed, gaps = self.kept("total_load"), []
        if not stock.all():
            kept = self.kept("nature_flow") & summed[:, ~stock]
            gaps.append(self.gap(R[:, ~stock, : self.n], added[:, ~stock], kept, scale[~stock]))
        if stock.any():
            away, Q = (R[..., :-1] - self.given("Rbar"))[:, stock], array(m.Q)[:, stock][:, :, stock]
            lost = 1 - 1 / (1 + (away / self.given("R_crit")[:, stock]) ** STEEPNESS)
            healed = Q @ away - lost * np.einsum("dpp->dp", Q)[..., None] * away
            kept = self.kept("nature_stock") & summed[:, stock]
            gaps.append(self.gap(np.diff(R[:, stock]), healed + added[:, stock], kept, scale[stock]))
        return worst(*gaps)

    def trade(self) -> float:
        kept = (self.kept("district_imports") & self.kept("district_exports")).all(axis=0)
        return self.gap(self.now("X_im").sum(axis=0), self.now("X_ex").sum(axis=0), kept, self.size)

    def migration(self) -> float:
        scale = np.nanmax(np.abs(self.now("R")), axis=(0, 2))[:, None]
        return self.gap(self.now("r_net").sum(axis=0), 0, self.kept("net_migration").all(axis=0), scale)
