"""Comparing a shipped workbook with its recipe."""

import numpy as np

from workbooks.recipes import build


def assert_recipe_rebuilds(package, name, data, folder):
    rebuilt = package.load(build(name, data).to_excel(folder / f"{name}.xlsx"))
    shipped = package.load(package.example(name))
    for part in ("sets", "about", "sources", "scenarios", "records"):
        assert getattr(rebuilt, part) == getattr(shipped, part), part
    assert rebuilt.values.keys() == shipped.values.keys()
    for symbol, values in shipped.values.items():
        if values.dtype == float:
            np.testing.assert_allclose(rebuilt.array(symbol), values, rtol=1e-9, atol=1e-12, err_msg=symbol)
        else:
            assert rebuilt.array(symbol).tolist() == values.tolist(), symbol
