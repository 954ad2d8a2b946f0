"""Economies with observed series, for the tests of `fit`."""

from multisector.inputs import Inputs
from nessy.inputs import SCHEMA
from tests.nessy.economies import basic
from workbooks.recipes.sources import nessy_table4


def observing(inputs, series, values, curves=(), restrictions=(), sources=None):
    """The inputs with series, and with `values` in place of their own."""
    fit_sets = {"series", "curves"}
    own = {s: inputs.array(s) for s, p in SCHEMA.parameters.items() if not fit_sets & set(p.index)}
    sets = {**inputs.sets, "series": series, "curves": curves}
    return Inputs.create(SCHEMA, sets, own | values, records={"restrictions": restrictions}, sources=sources)


def table_4(restrictions=(), **values):
    given = {"observed_from": 1978, "observed_to": 1990, "series_kind": "sector"}
    given |= nessy_table4.observations() | values
    sources = dict.fromkeys(nessy_table4.observations(), nessy_table4.SOURCE)
    return observing(basic(), [nessy_table4.NAME], given, restrictions=restrictions, sources=sources)
