"""`python -m tests.formats.freeze`: keep each model's tiny workbook and its results in a folder per format.

Run it when FORMAT_VERSION goes up. Once a version is released its folder never changes: it stands for
the workbooks that users hold. `--replace` is for a version that is not yet released.
"""

import argparse
import importlib
import json
from pathlib import Path

from multisector.workbook.layout import FORMAT_VERSION
from tests.multisector.editing import MODELS, tiny

FORMATS = Path(__file__).parent


def figures(model, book):
    """The headline figures, the tables on screen, and the changes of each scenario."""
    package = importlib.import_module(model)
    results = package.run(book)
    found = results.to_dict()
    scenarios = results.inputs.scenarios
    return {
        "summary": found["summary"],
        "tables": {name: found["tables"][name] for name in results.on_screen},
        "scenarios": {name: list(map(str, changes)) for name, changes in scenarios.items()},
    }


def main():
    parser = argparse.ArgumentParser("python -m tests.formats.freeze", description=__doc__)
    parser.add_argument("--replace", action="store_true", help="freeze this version again")
    replace, folder = parser.parse_args().replace, FORMATS / str(FORMAT_VERSION)
    if folder.exists() and not replace:
        parser.error(f"format {FORMAT_VERSION} is frozen. If it is not yet released, add --replace.")
    folder.mkdir(exist_ok=True)
    for model in MODELS:
        book = tiny(model).to_excel(folder / f"{model}_tiny.xlsx")
        book.with_suffix(".json").write_text(json.dumps(figures(model, book), indent=1) + "\n")
        print(book)


if __name__ == "__main__":
    main()
