"""Sweden in 2010 in 3 sectors: fuels, electricity and all the rest."""

from pathlib import Path

from multisector.inputs import Inputs
from workbooks.recipes.bergman_por_sweden import ELASTICITIES, ELECTRICITY, FUELS, GROUPS, sweden

ENERGY, REST = [FUELS, ELECTRICITY], "Other sectors"


def build(data: Path) -> Inputs:
    rest = [code for sector, codes in GROUPS.items() if sector not in ENERGY for code in codes]
    elasticities = ELASTICITIES.loc[ENERGY].copy()
    elasticities.loc[REST] = {"sigma": 0.5, "sigma_E": 0.6, "sigma_M": 2.0, "eps": -3.5}
    return sweden(data, {**{sector: GROUPS[sector] for sector in ENERGY}, REST: rest}, elasticities)
