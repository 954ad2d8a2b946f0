"""The parameter table."""

from multisector.inputs.schema import SHARE, IndexSet, Parameter, Schema, Table, matrix

DEMAND = Parameter("y", ("sectors",), "Final demand", "{money}")
COEFFICIENTS = Parameter("a", ("sectors", "sectors"), "Input per unit of output", "share", SHARE)

SCHEMA = Schema(
    model="toy",
    title="Toy",
    paper="The static Leontief model",
    units={"money": "million EUR"},
    sets=(IndexSet("sectors", "sector"),),
    tables=(
        Table("demand", "Demand", "Sectors and their final demand", (DEMAND,), defines=("sectors",)),
        matrix("Technology", COEFFICIENTS),
    ),
)
