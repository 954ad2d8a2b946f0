"""python -m workbooks.recipes [NAME...] [--data FOLDER] [-o FOLDER]"""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from multisector.support.errors import InputError
from multisector.support.labels import unknown
from workbooks.recipes import WORKBOOKS, build, names
from workbooks.recipes.sources import default_data_folder


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser("python -m workbooks.recipes", description="Rebuild example workbooks.")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"{', '.join(names())} (default: all)")
    parser.add_argument(
        "--data", type=Path, default=default_data_folder(), metavar="FOLDER", help="the published statistics"
    )
    parser.add_argument("-o", type=Path, default=WORKBOOKS, metavar="FOLDER", help="where to write them")
    options = parser.parse_args(arguments)
    for name in options.names:
        if name not in names():
            parser.error(unknown("recipe", name, names()))
    try:
        books = {name: build(name, options.data) for name in options.names or names()}
        for name, inputs in books.items():
            print(inputs.to_excel(options.o / f"{name}.xlsx"))
    except InputError as error:
        print(error, file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
