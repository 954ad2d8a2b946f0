"""Table 4 of the NESSY paper: West Germany, 1978-1990, from the Statistisches Bundesamt."""

from __future__ import annotations

import pandas as pd

NAME = "West Germany (Table 4)"
SOURCE = "paper: Table 4 for West Germany, in million DM of 1990 and thousand persons"

TABLE_4 = pd.DataFrame(
    [
        (3468251, 1983831, 1216297, 350709, 7564306, 26130),
        (3571311, 2042365, 1240210, 368004, 7812729, 26568),
        (3674370, 2100899, 1264122, 385298, 8081297, 26980),
        (3634406, 2089702, 1262038, 365572, 8354423, 26951),
        (3594442, 2078506, 1259955, 345845, 8603353, 26630),
        (3671648, 2120273, 1277517, 349750, 8827250, 26251),
        (3748853, 2162040, 1295080, 353655, 9059682, 26293),
        (3858392, 2219620, 1324406, 350573, 9283508, 26489),
        (3980132, 2267716, 1368656, 355180, 9502710, 26856),
        (4020761, 2317876, 1409934, 364841, 9729473, 27050),
        (4229138, 2380897, 1437263, 375644, 9960007, 27261),
        (4443074, 2498283, 1483329, 400410, 10203815, 27658),
        (4657010, 2615669, 1529395, 425176, 10466882, 28479),
    ],
    index=pd.RangeIndex(1978, 1991, name="year"),
    columns=["X", "Y", "C", "I", "K", "L"],
    dtype=float,
)


def observations() -> dict[str, dict[tuple[str, int], float]]:
    """The table as the series NAME, by parameter, for `Inputs.create`."""
    return {f"{v}_observed": {(NAME, year): x for year, x in TABLE_4[v].items()} for v in "XKIL"}
