"""python -m workbooks.recipes.german_air [--data FOLDER]"""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from multisector.support.errors import InputError
from workbooks.recipes.german_air.back_test import errors, paths
from workbooks.recipes.sources import default_data_folder


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        "python -m workbooks.recipes.german_air", description="Back-test NESSY on Germany, 2008-2012."
    )
    parser.add_argument(
        "--data", type=Path, default=default_data_folder(), metavar="FOLDER", help="the published statistics"
    )
    try:
        table = errors(paths(parser.parse_args(arguments).data))
    except InputError as error:
        print(error, file=sys.stderr)
        return 2
    print("Errors in per cent: the mean of their sizes in 2008-2012, and the error in 2012")
    print(table.to_string(float_format="{:.1f}".format))
    return 0


if __name__ == "__main__":
    sys.exit(main())
