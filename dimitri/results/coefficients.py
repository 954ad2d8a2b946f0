"""The coefficients that a run uses, as arrays, from the model's present parameter values."""

from __future__ import annotations

import numpy as np

from dimitri.inputs.technologies import Database
from multisector.inputs import Array
from multisector.modelling import Model, array


class Coefficients:
    """A, V, B and B_M have the run's technologies last. Shares and flows are by label and year."""

    def __init__(self, m: Model) -> None:
        db, place = Database(m.inputs), {n: at for at, n in enumerate(m.technologies)}
        usable, sectors = list(m.usable), list(m.sectors)
        columns = [place[db.column(n)] for n in usable]
        self.A, self.B, self.B_M = (array(p)[..., columns] for p in (m.A, m.B, m.B_M))
        self.V = np.array(
            [V[[place[db.column(n, row)] for n in usable]] for row, V in zip(m.rows, array(m.V), strict=True)]
        )
        self.owner = np.array([sectors.index(db.sector[n]) for n in usable])
        self.installed = np.array([usable.index(db.installed[i]) for i in sectors])
        self.belongs = np.eye(len(sectors))[:, self.owner]
        """Sectors by technologies: sums figures by technology to their sectors."""
        self.roles = np.array([m.role[row] for row in m.rows])

    def mix(self, coefficients: Array, share: Array) -> Array:
        """One year's coefficients by sector, as in (9)."""
        return (coefficients * share) @ self.belongs.T

    def flows(self, coefficients: Array, share: Array, x: Array) -> Array:
        """Coefficients times the output made with each technology, by sector and year."""
        return self.belongs @ (coefficients[..., None] * share * x[self.owner])

    def leontief(self, share: Array) -> Array:
        """The inverse of I - A(t), by year; NaN in a year that has none."""
        identity, inverses = np.eye(len(self.belongs)), []
        for mix in share.T:
            try:
                inverses.append(np.linalg.inv(identity - self.mix(self.A, mix)))
            except np.linalg.LinAlgError:
                inverses.append(identity * np.nan)
        return np.array(inverses)
